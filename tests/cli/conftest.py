import pytest

import texsynth as ts
from texsynth.cli import main
from texsynth.gallery.exhibits import gallery_pixels


@pytest.fixture
def texsynth(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds in.png, and returns all that it printed."""
    monkeypatch.chdir(tmp_path)
    ts.save_image("in.png", gallery_pixels("pebbles")[:40, :48])

    def run(line, *more, code=0):
        assert main([*line.split(), *more]) == code
        return "".join(capsys.readouterr())

    return run
