"""A sweep as one web page, with its pictures inside, that needs no server and no network.

All words reach the page through `escape`, and the script reads only the page, so a file's name stays text.
"""

import base64
import hashlib
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from texsynth.core.images import Array, shrink_to_fit, size_from_text, to_8_bit
from texsynth.files.imagefiles import encode
from texsynth.recipes.recipe import Recipe
from texsynth.sweeps.layout import Grid, Place, arrange
from texsynth.sweeps.plan import Cell
from texsynth.sweeps.running import Outcome
from texsynth.sweeps.table import MEANINGS, measures_in_words
from texsynth.sweeps.wording import Wording, axis_label

_MARK = b'<meta name="generator" content="texsynth">'
_MOST_PIXELS = 4_000_000  # of all the cells, so that the page can still be mailed
_SMALLEST_SIDE = 32
_WIDEST_ROW = 5


def web_page(sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome], wording: Wording) -> bytes:
    size, grid = size_from_text(sweep.size), arrange(sweep, cells, _WIDEST_ROW)
    longest = max(_SMALLEST_SIDE, int((_MOST_PIXELS / len(cells) * max(size) / min(size)) ** 0.5))
    shrunk = f" The pictures here are shrunk to {longest} pixels a side." if max(size) > longest else ""
    script = _read("page.js")
    page = Template(_read("page.html")).substitute(
        style=_read("page.css"),
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        question=escape(wording.question),
        caption=escape(wording.caption),
        details=escape(f"{wording.details}.{shrunk}"),
        sliders="\n".join(_slider(sweep, cells, axis) for axis in range(len(sweep.vary))),
        grid=_grid(grid, cells, outcomes, longest),
        table=_table(cells, outcomes),
        meanings=" ".join(f"<b>{escape(name)}:</b> {escape(text)}" for name, text in MEANINGS.items()),
    )
    return page.encode("utf-8", "replace")


def is_someone_elses(path: Path) -> bool:
    """Whether a page that no sweep wrote is at this path."""
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        return _MARK not in file.read(1000)


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _slider(sweep: Recipe, cells: Sequence[Cell], axis: int) -> str:
    name, stride = list(sweep.vary)[axis], 1
    for later in list(sweep.vary.values())[axis + 1 :]:
        stride *= len(later)
    labels = [cells[at * stride].labels[axis] for at in range(len(sweep.vary[name]))]
    options = "".join(f'<option value="{at}" label="{escape(label)}">' for at, label in enumerate(labels))
    return (
        f'<label><output></output><input type="range" max="{len(labels) - 1}" value="0" list="axis-{axis}" '
        f'data-stride="{stride}" aria-label="{escape(axis_label(sweep, name))}">'
        f'<datalist id="axis-{axis}">{options}</datalist></label>'
    )


def _grid(grid: Grid, cells: Sequence[Cell], outcomes: Sequence[Outcome], longest: int) -> str:
    """Columns are as wide as their pictures, in proportion, so that everything is at one scale."""
    widths = [max(place.size[1] for place in grid.places[at :: grid.columns]) for at in range(grid.columns)]
    samples = {id(place.sample): at for at, place in enumerate(grid.places) if place.sample is not None}
    figures = []
    for at, place in enumerate(grid.places):
        image, caption, data = place.sample, "Shown smaller" * place.is_shrunk, ""
        if place.cell is not None:
            outcome, request = outcomes[place.cell], cells[place.cell].request
            image, caption = outcome.image, outcome.note * (outcome.image is None)
            data = (
                f' data-cell="{place.cell}" data-sample="{samples.get(id(request and request.sample), "")}"'
            )
        picture = "" if image is None else _picture(image, place, widths[at % grid.columns], longest)
        figures.append(
            f'<figure id="place-{at}"{data}><figcaption>{escape(place.title)}</figcaption>'
            f"{picture}<small>{escape(caption)}</small></figure>"
        )
    columns = " ".join(f"minmax(4.5rem, {width}fr)" for width in widths)
    style = f"grid-template-columns: {columns}; max-width: {max(4 * sum(widths), 200 * len(widths))}px"
    return "\n".join([f'<div id="grid" style="{style}">', *figures, "</div>"])


def _picture(image: Array, place: Place, column_width: int, longest: int) -> str:
    side = longest if place.sample is None else max(place.size)
    png = base64.b64encode(encode(to_8_bit(shrink_to_fit(image, side)))).decode()
    height, width = place.size
    return (
        f'<img alt="{escape(place.title)}" width="{width}" height="{height}" '
        f'style="width: {100 * width / column_width:.2f}%" src="data:image/png;base64,{png}">'
    )


def _table(cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> str:
    columns = measures_in_words(cells, outcomes)
    head = "".join(f"<th>{escape(title)}</th>" for title in columns)
    rows = [
        "".join(f"<td>{escape(text)}</td>" for text in row) for row in zip(*columns.values(), strict=True)
    ]
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"
