"""Set texsynth up in a private environment, and start it. Needs nothing but Python 3.11 or later.

python launch.py            open the app
python launch.py test       run the tests; further arguments go to pytest
python launch.py ...        any other arguments go to the texsynth command: try --help
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def environment_works() -> bool:
    """False also if it was left half made, or the Python behind it has gone."""
    try:
        return subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


def set_up(requirements: str) -> None:
    """Install a requirements file, unless that was done since the files last changed."""
    if not environment_works():
        print(f"Making a private Python environment in {ENVIRONMENT}", flush=True)
        try:
            venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(
                f"The environment couldn't be made: {error}\nCheck that you can write to that folder. "
                "On Debian or Ubuntu, install the package python3-venv first."
            )
    wanted = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt"))))
    stamp = ENVIRONMENT / (requirements + ".installed")
    if stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    print("Installing what texsynth needs. This takes a minute or two, once.", flush=True)
    install = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--prefer-binary",
    ]
    if subprocess.run([*install, "-r", str(ROOT / requirements)]).returncode:
        sys.exit("The installation failed, as told above. Check your internet connection, and try again.")
    stamp.write_text(wanted.hexdigest())


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        sys.exit(
            f"texsynth needs Python 3.11 or later, and this is {sys.version.split()[0]}. Install a newer one."
        )
    if arguments[:1] == ["test"]:
        set_up("requirements-dev.txt")
        return subprocess.run([str(PYTHON), "-m", "pytest", *arguments[1:]], cwd=ROOT).returncode
    set_up("requirements.txt")
    # The working folder stays as it is, so that the user's own relative paths hold.
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-P", "-m", "texsynth", *arguments]
    return subprocess.run(command, env={**os.environ, "PYTHONPATH": paths}).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
