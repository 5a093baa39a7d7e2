"""The folders are the layers, and imports point down them."""

import ast
from pathlib import Path

import pytest

import texsynth
from texsynth.methods import PUBLISHED

PACKAGE = Path(texsynth.__file__).parent
# Each may import itself and those after it. The two faces don't import each other.
FACES = ["ui", "cli"]
LAYERS = [
    "course",
    "figures",
    "sweeps",
    "recipes",
    "gallery",
    "tools",
    "surfaces",
    "methods",
    "photos",
    "analysis",
    "matching",
    "files",
    "core",
]


def imports_of(path):
    """Each import as a list of names: ["texsynth", "core", "images", "Array"]."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                yield f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")


def contents(folder):
    return {path.stem for path in folder.iterdir() if path.suffix == ".py" or any(path.glob("*.py"))}


def test_the_package_holds_the_layers_and_two_loose_modules():
    assert contents(PACKAGE) == {"__init__", "__main__", *FACES, *LAYERS}
    assert all((PACKAGE / name).is_dir() for name in FACES + LAYERS)


def test_methods_holds_only_methods_and_what_they_share():
    named = {method.name.replace("-", "_") for method in PUBLISHED}
    assert contents(PACKAGE / "methods") == {"__init__", "shared", *named}


def test_the_app_is_grouped():
    assert contents(PACKAGE / "ui") == {"__init__", "shell", "controls", "views", "jobs"}


@pytest.mark.parametrize("layer", FACES + LAYERS)
def test_a_layer_imports_nothing_from_above_it(layer):
    allowed = [layer, *LAYERS] if layer in FACES else LAYERS[LAYERS.index(layer) :]
    for path in (PACKAGE / layer).rglob("*.py"):
        for top, *below in imports_of(path):
            assert top != "streamlit" or layer == "ui", path
            assert top != "texsynth" or (below and below[0] in allowed), (path, below)


def test_the_tests_mirror_the_package():
    tests = Path(__file__).parent
    for folder in {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}:
        assert folder in (Path("app"), Path("browser")) or (PACKAGE / folder).is_dir(), folder
