"""Figures for Wang tiles."""

import numpy as np

from texsynth.core.images import Array, Position, Size, copy_from, describe_size, size_of, to_rgba
from texsynth.core.result import Result
from texsynth.figures.panels import BLUE, ORANGE, WHITE, Figure, Marks, Panel

_EDGE_COLOURS = ORANGE, BLUE, WHITE, "#c0007a"
_MOST_MARKED_TILES = 900
_GAP = 4
# North, east, south and west, as x, y, x, y in a tile of side 1. They stop short of the corners.
_EDGES = np.array([(0.2, 0, 0.8, 0), (1, 0.2, 1, 0.8), (0.2, 1, 0.8, 1), (0, 0.2, 0, 0.8)])


def atlas(result: Result) -> Array:
    """Every tile, edge to edge, in the sample's depth. The row is a tile's east; the column its north, then west."""
    tiles = result._workings.tiles
    return copy_from(result.sample, tiles.assemble(tiles.edges))


def laid_tiles(result: Result) -> Panel:
    layout, shape = result._workings.layout, result._workings.tiles.shape
    if result.settings["tileable"]:
        shape = np.divide(size_of(result.image), layout.shape[:2])
    if layout[..., 0].size > _MOST_MARKED_TILES:
        return Panel("", result.image, "There are too many tiles to mark.")
    return Panel("", result.image, "Edges that meet have one colour.", marks=_edge_marks(layout, shape, 0))


def tile_set(result: Result, pixel: Position) -> tuple[str, Figure]:
    tiles, errors = result._workings.tiles, result._workings.errors
    (height, width), packed = tiles.shape, to_rgba(atlas(result))
    rows, columns = tiles.edges.shape[:2]
    apart = np.pad(packed.reshape(rows, height, columns, width, 4), [(0, 0), (_GAP, _GAP)] * 2 + [(0, 0)])
    corners = np.array([(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0)]) * (width, height)
    diamonds = [
        Marks("line", [(corners + kind[colour, ::-1]).ravel().tolist() for kind in tiles.diamonds], ink)
        for colour, ink in enumerate(_EDGE_COLOURS[:rows])
    ]
    panels = [
        Panel(
            "The diamonds", result.sample, "Two of each colour: for level edges, and upright", marks=diamonds
        ),
        Panel(
            "The tiles",
            apart.reshape(rows * (height + 2 * _GAP), -1, 4),
            marks=_edge_marks(tiles.edges, tiles.shape, _GAP),
        ),
    ]
    sentence = (
        f"There are {rows * columns} tiles of {describe_size(tiles.shape)} pixels. Sets tried: {len(errors)}. "
        f"The first had an error of {errors[0]:.2f} along its cuts, and this one has {tiles.error:.2f}."
    )
    return sentence, Figure(panels, height=300)


def _edge_marks(layout: Array, shape: Size, gap: int) -> list[Marks]:
    """For (rows, columns, 4) edge colours, on tiles with `gap` pixels around each."""
    marks, extent = [], np.tile(shape[::-1], 2)
    for colour, ink in enumerate(_EDGE_COLOURS):
        row, column, side = np.nonzero(layout == colour)
        corners = np.tile(np.stack([column, row], axis=1), 2) * (extent + 2 * gap) + gap
        marks.append(Marks("line", (corners + _EDGES[side] * extent).tolist(), ink))
    return marks
