import importlib.util
import itertools
import sys

import pytest

SOURCE = """
from texsynth.matching.compiling import kernel

@kernel
def shift(number):
    return number + 0x12345678
"""


def load_kernel(path, monkeypatch):
    """As a new process would: with nothing compiled, and the cache as it is on disk."""
    spec = importlib.util.spec_from_file_location(path.stem, path)
    monkeypatch.setitem(sys.modules, path.stem, module := importlib.util.module_from_spec(spec))
    spec.loader.exec_module(module)
    return module.shift


DAMAGE = {
    "emptied": lambda data: b"",
    "cut off": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "another constant": lambda data: data.replace(b"\x78\x56\x34\x12", bytes(4)),  # it still unpickles
}


@pytest.mark.parametrize(
    ("ending", "damage"),
    [*itertools.product(["nbi", "nbc"], ["emptied", "cut off", "zeroed"]), ("nbc", "another constant")],
)
def test_a_damaged_cache_file_is_compiled_again_and_mended(tmp_path, monkeypatch, ending, damage):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    (path := tmp_path / "shifting.py").write_text(SOURCE)
    load_kernel(path, monkeypatch)(1)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    for hits in (0, 1):
        shift = load_kernel(path, monkeypatch)
        assert shift(1) == 0x12345679 and shift.stats.cache_hits.total() == hits
