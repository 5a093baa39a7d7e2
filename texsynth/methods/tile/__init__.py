"""Best self-similar tile repetition: section 4.1 of López Recas's thesis."""

from dataclasses import dataclass

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, cross, reduce_basis
from texsynth.analysis.lattice.survey import DETECTOR
from texsynth.analysis.lattice.wrapping import describe_misfit, wrap_stretch
from texsynth.core.images import Array, Size, overlap_slices, size_of
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Pacer, Progress, Run, finish
from texsynth.core.settings import SEED, TILEABLE, Choice, Values
from texsynth.matching.planes import comparable_planes
from texsynth.methods.shared.lattice_setting import LATTICE, lattice_for, refuse_if_given

_BORDER = 4  # the width of the strips that are compared at a tile's opposite sides
_NEIGHBOURS = np.array(sorted(np.ndindex(5, 5), key=lambda step: abs(step[0] - 2) + abs(step[1] - 2))) - 2

SETTINGS = (
    Choice(
        name="tile",
        label="Tile",
        effect="The best tile's opposite sides match most closely. The worst, and the whole sample, show the seams.",
        default="best",
        options={"best": "Best tile", "worst": "Worst tile", "whole": "Whole sample"},
    ),
    LATTICE,
    DETECTOR,
    TILEABLE,
    SEED,  # unused, but a sweep or a recipe may give every method one
)


def repeat_tile(
    sample: Array,
    size: int | Size,
    lattice: Lattice | None = None,
    *,
    tile: str = "best",
    detector: str = "refined",
    tileable: bool = False,
) -> Result:
    """Repeat one tile of a pattern (López Recas, Hilsmann and Eisert, 2011).

    Args:
        sample: (H, W), (H, W, 3) or (H, W, 4) pixels, uint8 or uint16.
        size: The output's (rows, columns), or one number for a square.
        lattice: The pattern's lattice. None detects it. If there is none, the tile is a rectangle.
        tile: "best" or "worst", by how well opposite sides match; or "whole", for plain copies of the sample.
        detector: "refined" or "paper": see detect_lattice.
        tileable: Make the output's opposite edges join like any two tiles.

    Raises:
        InputError: An argument is out of range, or doesn't fit the sample.
    """
    return finish(TILE.start(sample, size, lattice=lattice, tile=tile, detector=detector, tileable=tileable))


@dataclass(frozen=True)
class Workings:
    lattice: Lattice | None
    basis: Array  # the tile's sides
    corner: Array
    mismatch: Array  # by corner, with NaN where the tile doesn't fit


def _run(sample: Array, size: Size, settings: Values) -> Run:
    lattice = None if settings["tile"] == "whole" else lattice_for(sample, settings)
    basis, notes = _tile_shape(lattice, size_of(sample), size, settings)
    mismatch, corner = np.full(size_of(sample), np.nan), np.zeros(2, int)
    if settings["tile"] != "whole":
        mismatch, corner = _choose_corner(sample, basis, settings["tile"])
    spacing = basis
    if settings["tileable"]:
        spacing = basis @ np.linalg.inv(wrap_stretch(basis, size))
        notes += describe_misfit(lattice, size) if lattice else ()

    source, step = np.zeros((*size, 2), np.int32), np.full(size, -1, np.int32)
    image = np.zeros(size + sample.shape[2:], sample.dtype)
    result = Result(
        image=image,
        source=source,
        step=step,
        sample=sample,
        method=TILE.name,
        settings=settings,
        notes=notes,
        _workings=Workings(lattice, basis, corner, mismatch),
    )
    inverse = np.linalg.inv(spacing)
    reached = np.floor((np.array([(0, 0), (size[0], 0), (0, size[1]), size]) - corner) @ inverse + 1e-9)
    first, span = reached.min(axis=0), np.ptp(reached, axis=0) + 1
    pacer = Pacer()
    for rows in pacer.batches(size[0]):
        pixels = np.moveaxis(np.mgrid[rows, : size[1]], 0, -1)
        cells = np.floor(np.einsum("yxi,ij->yxj", pixels - corner, inverse) + 1e-9)
        # Each copy is placed from the real-valued lattice and rounded once, so no error builds up.
        places = pixels - np.floor(np.einsum("yxi,ij->yxj", cells, spacing) + 0.5).astype(int)
        source[rows] = _brought_inside(places, basis, size_of(sample))
        image[rows] = sample[source[rows, :, 0], source[rows, :, 1]]
        step[rows] = 1 + ((cells - first) * (span[1], 1)).sum(axis=2)
        if pacer.slice_is_over():
            yield Progress(rows.stop / size[0], lambda: result)
    return result


def _tile_shape(
    lattice: Lattice | None, sample_size: Size, size: Size, settings: Values
) -> tuple[Array, tuple[str, ...]]:
    if lattice is not None and abs(cross(lattice.v1, lattice.v2)) > sample_size[0] * sample_size[1]:
        refuse_if_given(settings, sample_size)
    if lattice is None:
        is_whole = settings["tile"] == "whole"
        sides = np.array(sample_size) if is_whole else np.maximum(1, np.array(sample_size) * 2 // 3)
        if settings["tileable"]:
            sides = size / np.ceil(size / sides)
        return np.diag(sides).astype(float), () if is_whole else (
            "With no lattice, the tile is a rectangle.",
        )
    if lattice.kind == "stripes":  # any length will do along them
        length = max(1, int(0.6 / (abs(lattice.v2) / sample_size).sum()))
        return np.array([lattice.v1, lattice.v2 * length]), ()
    return reduce_basis(basis_of(lattice)), ()


def _choose_corner(sample: Array, basis: Array, which: str) -> tuple[Array, Array]:
    for border in (_BORDER, 1):
        mismatch = side_mismatch(sample, basis, border)
        if not np.isnan(mismatch).all():
            best = np.nanargmin(mismatch) if which == "best" else np.nanargmax(mismatch)
            return mismatch, np.array(np.unravel_index(best, mismatch.shape))
    return mismatch, np.rint((size_of(sample) - basis.sum(axis=0)) / 2).astype(int)


def side_mismatch(sample: Array, basis: Array, border: int) -> Array:
    """For a tile with its corner at each pixel, the squared differences between its opposite borders."""
    planes, channels = comparable_planes(sample)
    total = np.zeros(size_of(sample))
    for shift, side in (np.rint(basis).astype(int), np.rint(basis[::-1]).astype(int)):
        here, there = overlap_slices(total.shape, *shift)
        differences, is_defined = np.zeros(total.shape), np.zeros(total.shape)
        differences[here] = np.einsum(
            "c,cij->ij", channels, (planes[:, *here] - planes[:, *there]) ** 2
        )  # 4.2
        is_defined[here] = 1
        strip, anchor = _border_strip(side, shift, border)
        summed, covered = (
            cv2.filter2D(each, -1, strip, anchor=anchor, borderType=cv2.BORDER_CONSTANT)
            for each in (differences, is_defined)
        )
        total += np.where(covered > strip.sum() - 0.5, np.round(summed, 3).clip(0), np.nan)
    return total


def _border_strip(side: Array, shift: Array, border: int) -> tuple[Array, tuple[int, int]]:
    """A mask of the pixels along one side of the tile, and the (x, y) of the tile's corner in it."""
    low, high = np.minimum(side, 0) - border, np.maximum(side, 0) + border
    offsets = np.moveaxis(np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1], 0, -1)
    length = max(np.hypot(*side), 1)
    along, across = offsets @ side / length, cross(side, offsets) / length * np.sign(cross(side, shift))
    strip = (along >= 0) & (along < length) & (across >= -border / 2) & (across < border / 2)
    return strip.astype(np.float64), (int(-low[1]), int(-low[0]))


def _brought_inside(places: Array, basis: Array, sample_size: Size) -> Array:
    """Where a tile sticks out of the sample, take the same point of a neighbouring tile."""
    outside = ((places < 0) | (places >= sample_size)).any(axis=2)
    strays = places[outside]
    homes = strays.clip(0, np.array(sample_size) - 1)
    for shift in np.rint(_NEIGHBOURS[::-1] @ basis).astype(int):
        fits = ((strays + shift >= 0) & (strays + shift < sample_size)).all(axis=1)
        homes[fits] = strays[fits] + shift
    places[outside] = homes
    return places


TILE = Method(
    name="tile",
    title="Repeated tile",
    settings=SETTINGS,
    run=_run,
    estimate_seconds=lambda sample, size, settings: 4e-7 * sample.size + 1.5e-7 * size[0] * size[1],
)
