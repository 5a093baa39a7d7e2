"""Starts the app on loopback."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Making a slider's next notch ahead uses idle cores, and beside other tests there are none.
_WITHOUT_WORKING_AHEAD = """
import texsynth.cli, texsynth.ui.jobs.pool
texsynth.ui.jobs.pool.PAUSE_BEFORE_GUESSING = 3600
texsynth.cli.main()
"""


@contextmanager
def running_app(log_path, works_ahead=True):
    """Yields the app's address and its process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    start = ["-m", "texsynth"] if works_ahead else ["-c", _WITHOUT_WORKING_AHEAD]
    command = [sys.executable, *start, "--port", str(port), "--no-browser"]
    one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    address = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with open(log_path, "w") as log:
        process = subprocess.Popen(command, cwd=ROOT, env=one_thread, stdout=log, stderr=log)
    try:
        for _ in range(600):
            assert process.poll() is None, Path(log_path).read_text()
            try:
                direct.open(address + "/_stcore/health").close()
                break
            except OSError:
                time.sleep(0.1)
        yield address, process
    finally:
        process.kill()
        process.wait()
