"""Imports point one way."""

import ast
from pathlib import Path

import pytest

import texsynth

PACKAGE = Path(texsynth.__file__).parent
# Each may import its own line and those above. Modules that aren't named are the ground that all stand on.
LAYERS = [
    ["matching"],
    ["analysis"],
    ["methods"],
    ["recipes", "requests", "drawing"],
    ["figures"],
    ["sweeps"],
    ["ui", "cli", "__init__", "__main__"],
]
LEVELS = {name: level for level, names in enumerate(LAYERS, 1) for name in names}


@pytest.mark.parametrize(
    "part", sorted({path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")})
)
def test_a_part_imports_nothing_from_above_it(part):
    name = part.removesuffix(".py")
    for path in [PACKAGE / part] if part != name else (PACKAGE / part).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    top, below, *_ = [
                        *filter(None, f"{getattr(node, 'module', '')}.{alias.name}".split(".")),
                        "",
                    ]
                    assert top != "streamlit" or name == "ui", path
                    assert top != "texsynth" or LEVELS.get(below, 0) <= LEVELS.get(name, 0), (path, below)
