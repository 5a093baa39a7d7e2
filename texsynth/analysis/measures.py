"""How an output compares with its sample. No one number judges a texture, so there are several.

They look at pixels only, so they can judge any program's output. docs/measures.md defines them.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, points_within
from texsynth.analysis.lattice.refined import pattern_correlation
from texsynth.core.images import Array, full_scale, size_of
from texsynth.matching.compiling import kernel
from texsynth.matching.nearest import PATCH, nearest_patches
from texsynth.matching.planes import comparable_planes

_LARGEST_SIDE = 512  # of a larger picture, the middle is measured
_SEARCH_WORK = 6_000_000  # patch comparisons for one measure
_COPY_ERROR = 0.1  # a pixel that differs by less than this share of the sample's deviation is a copy


@dataclass(frozen=True)
class Measures:
    """Each runs from 0 to 1, or is None where it doesn't apply."""

    likeness: float | None = None
    variety: float | None = None
    copied: float | None = None
    lattice: float | None = None


MEASURE_NAMES = {
    "likeness": "Likeness to the sample",
    "variety": "Variety kept",
    "copied": "Copied whole",
    "lattice": "Lattice kept",
}


def measure(sample: Array, output: Array, lattice: Lattice | None = None) -> Measures:
    if min(*size_of(sample), *size_of(output)) < PATCH:
        return Measures()
    theirs, ours = _comparable(sample, _middle(output))
    corners = _grid(ours, _SEARCH_WORK // theirs[0].size).reshape(-1, 2)
    found, errors = nearest_patches(ours, corners, theirs)
    _, misses = nearest_patches(theirs, _grid(theirs, _SEARCH_WORK // ours[0].size).reshape(-1, 2), ours)
    side = max(PATCH, min(min(size_of(sample)) // 2, *ours.shape[1:]))
    is_copy, runs = np.zeros(len(corners), bool), np.zeros((2, 2 * side + 1), np.int64)
    _find_copies(ours, theirs, corners + PATCH // 2, found - corners, side, runs, is_copy)
    return Measures(
        likeness=max(0.0, 1 - float(errors.mean())),
        variety=max(0.0, 1 - float(misses.mean())),
        copied=float(is_copy.mean()),
        lattice=None if lattice is None else _lattice_kept(sample, _middle(output), lattice),
    )


def unlikeness_map(sample: Array, output: Array) -> Array | None:
    """On a coarse grid over the output: how far each part is from anything in the sample, in deviations."""
    if min(*size_of(sample), *size_of(output)) < PATCH:
        return None
    theirs, ours = _comparable(sample, output)
    shape = _grid(ours, 2 * _SEARCH_WORK // theirs[0].size).shape[:2]
    maps: list[Array] = []
    # Garbage is noise, which shows in small patches, or one bland part going on and on, which shows in large.
    while len(maps) < 3 and min(*theirs.shape[1:], *ours.shape[1:]) >= (2 * PATCH if maps else PATCH):
        centres = np.moveaxis(np.indices(shape) + 0.5, 0, 2) / shape * ours.shape[1:]
        corners = (centres - PATCH / 2).astype(int).clip(0, np.subtract(ours.shape[1:], PATCH))
        maps.append(nearest_patches(ours, corners.reshape(-1, 2), theirs)[1].reshape(shape))
        theirs, ours = (np.array([cv2.pyrDown(plane) for plane in each]) for each in (theirs, ours))
    return np.max(maps, axis=0)


def _middle(image: Array) -> Array:
    top, left = (max(0, (side - _LARGEST_SIDE) // 2) for side in size_of(image))
    return image[top : top + _LARGEST_SIDE, left : left + _LARGEST_SIDE]


def _comparable(sample: Array, output: Array) -> tuple[Array, Array]:
    """Both as like planes, in units of the sample's standard deviation."""
    count = sample.shape[0] * sample.shape[1]
    pixels = np.concatenate([each.reshape(-1, 1, *each.shape[2:]) for each in (sample, output)])
    planes = comparable_planes(pixels)[0][..., 0]
    planes /= max(float(planes[:, :count].var(axis=1).mean()) ** 0.5, full_scale(sample) / 255)
    # Copies, so that grey and colour are laid out alike, and need the same compiled code.
    theirs, ours = planes[:, :count].copy(), planes[:, count:].copy()
    return theirs.reshape(-1, *size_of(sample)), ours.reshape(-1, *size_of(output))


def _grid(planes: Array, count: int) -> Array:
    """About `count` patch corners, evenly spread, as (rows, columns, 2)."""
    room = np.subtract(planes.shape[1:], PATCH)
    spacing = max(3.0, (np.prod(room + 1) / np.clip(count, 144, 1600)) ** 0.5)
    axes = [np.linspace(0, each, int(each / spacing) + 1).round().astype(int) for each in room]
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


@kernel
def _find_copies(
    ours: Array, theirs: Array, pixels: Array, shifts: Array, side: int, runs: Array, is_copy: Array
) -> None:
    """Whether each pixel lies in a side × side square that equals the sample at its shift."""
    for at in range(len(pixels)):
        down, right = shifts[at, 0], shifts[at, 1]
        top, left = max(pixels[at, 0] - side + 1, 0, -down), max(pixels[at, 1] - side + 1, 0, -right)
        bottom = min(pixels[at, 0] + side, ours.shape[1], theirs.shape[1] - down)
        end = min(pixels[at, 1] + side, ours.shape[2], theirs.shape[2] - right)
        for column in range(runs.shape[1]):
            runs[0, column] = runs[1, column] = 0
        for row in range(top, bottom):
            # The side of the largest copied square that ends at each pixel, in this row and the last.
            above, level = runs[(row + 1) % 2], runs[row % 2]
            for column in range(left, end):
                error, x = 0.0, column - left + 1
                for plane in range(len(ours)):
                    error += (ours[plane, row, column] - theirs[plane, row + down, column + right]) ** 2
                level[x] = (
                    1 + min(level[x - 1], above[x - 1], above[x])
                    if error <= len(ours) * _COPY_ERROR**2
                    else 0
                )
                is_copy[at] |= level[x] >= side


def _lattice_kept(sample: Array, output: Array, lattice: Lattice) -> float | None:
    """How well the output matches itself at the lattice's shifts, near and far, against how well the sample does."""
    strengths = []
    for image in (sample, output):
        correlation = pattern_correlation(comparable_planes(image)[0] / np.float32(full_scale(image)), None)
        middle, basis = np.array(correlation.shape) // 2, basis_of(lattice)
        if lattice.kind == "stripes":
            basis = basis * [[1], [4 * max(size_of(image))]]
        shifts = np.rint(points_within(basis, 1 - middle, middle - 1)).astype(int)
        if len(shifts) < 2:
            return None
        near = cv2.dilate(correlation, np.ones((3, 3), np.uint8)) if np.hypot(*basis[0]) > 8 else correlation
        strengths.append(float(near[*(middle + shifts[shifts.any(axis=1)]).T].mean()))
    return float(np.clip(strengths[1] / max(strengths[0], 1e-6), 0, 1))
