"""Where a sweep's cells and samples stand in its grid, which the app, the sheet and the web page share."""

from collections.abc import Sequence
from dataclasses import dataclass

from texsynth.core.images import Array, Size, size_from_text, size_of
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps.plan import SAMPLE_AXIS, Cell, columns_for

_ROOMY_SAMPLE_SIDE = 128


@dataclass(frozen=True, eq=False)
class Place:
    """A cell, a sample, or, without a title, a gap."""

    title: str = ""
    size: Size = (1, 1)  # at the scale of the cells
    cell: int | None = None  # its number among the sweep's cells
    sample: Array | None = None

    @property
    def is_shrunk(self) -> bool:
        return self.sample is not None and self.size != size_of(self.sample)


@dataclass(frozen=True)
class Grid:
    places: Sequence[Place]  # row by row
    columns: int
    samples_on_top: bool  # or else at the left


def arrange(sweep: Recipe, cells: Sequence[Cell], widest: int) -> Grid:
    """Each sample stands once, at the head of the rows or the columns that were made from it."""
    columns, size = columns_for(sweep, widest), size_from_text(sweep.size)
    on_top = list(sweep.vary)[-1:] == [SAMPLE_AXIS]
    places: list[Place] = []
    heads_before: list[object] = []
    for first in range(0, len(cells), columns):
        row = cells[first : first + columns]
        gaps = [Place()] * (columns - len(row))
        heads: list[object] = [cell.values.get(SAMPLE_AXIS) for cell in (row if on_top else row[:1])]
        if heads == heads_before:
            places += [] if on_top else [Place()]
        elif on_top:
            places += [_sample_place([cell], size) for cell in row] + gaps
        else:
            places.append(_sample_place(row, size))
        places += [Place(_title(cell), size, at) for at, cell in enumerate(row, first)] + gaps
        heads_before = heads
    return Grid(places, columns + (not on_top), on_top)


def _sample_place(cells: Sequence[Cell], output_size: Size) -> Place:
    """A sample far larger than the outputs is shrunk, so that it doesn't leave them tiny."""
    origin = cells[0].values.get(SAMPLE_AXIS)
    title = origin.title if isinstance(origin, SampleRef) else "Sample"
    sample = next((cell.request.sample for cell in cells if cell.request is not None), None)
    if sample is None:
        return Place(title, output_size)
    scale = min(1.0, max(*output_size, _ROOMY_SAMPLE_SIDE) / max(size_of(sample)))
    rows, columns = (max(1, round(side * scale)) for side in size_of(sample))
    return Place(title, (rows, columns), sample=sample)


def _title(cell: Cell) -> str:
    labels = zip(cell.values, cell.labels, strict=True)
    return "\n".join(label for axis, label in labels if axis != SAMPLE_AXIS) or "Output"
