"""What a command imports, since that is most of the time of a short one. benchmarks/starting.py times them."""

import os
import subprocess
import sys
from pathlib import Path

from skimage import data

import texsynth as ts

SCRIPT = """
import contextlib, sys
from texsynth.cli import main
for command in sys.argv[1:]:
    with contextlib.suppress(SystemExit):
        main(command.split())
print(*sys.modules)
"""


def imported_by(*commands):
    environment = {**os.environ, "PYTHONPATH": str(Path(ts.__file__).parents[1])}
    ran = subprocess.run(
        [sys.executable, "-c", SCRIPT, *commands], env=environment, capture_output=True, text=True, check=True
    )
    assert not ran.stderr
    return set(ran.stdout.splitlines()[-1].split())


def test_help_imports_no_large_library():
    imported = imported_by("--help", "--version")
    assert "texsynth.cli" in imported
    assert not imported & {"numpy", "cv2", "numba", "scipy", "PIL", "streamlit"}


def test_the_package_lists_its_names_before_they_are_used():
    assert {"grow", "Result", "__version__", "__doc__"} <= set(dir(ts))
    assert all(getattr(ts, name).__name__ == name for name in ts.__all__)


def test_a_plain_texture_is_made_without_scipy_or_the_compiler(texsynth):
    """Write `import scipy`, and then `scipy.ndimage.label`: that loads scipy.ndimage only when it is used."""
    commands, said = [], ""
    for name in ("grass", "gravel", "brick"):
        ts.save_image(f"{name}.png", getattr(data, name)()[:128, :128])
        commands.append(f"run auto {name}.png --size 136x136 -o out.png")
        said += texsynth(commands[-1])  # which leaves its kernels on disk
    assert "large shapes are laid out" in said and "cut to fit" in said and "stripes" in said
    parts_of_scipy = {
        f"scipy.{name}" for name in ("fft", "linalg", "ndimage", "sparse", "spatial", "special")
    }
    others = {"numba.np.arraymath", "trimesh", "streamlit", "latex2mathml", "distributed", "texsynth.course"}
    assert not imported_by(*commands) & (parts_of_scipy | others)
