"""Following a lattice outwards from a seed, for as far as the pattern goes.

Liu, Lin and Hays (2004) have a person mark a bent lattice. Here it grows by itself: straighten the photograph by the
warp so far, measure the blocks just beyond those that are trusted, trust those that look alike, and fit again.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import cross
from texsynth.core.images import Array
from texsynth.photos.geometry.nodes import largest_solid_part, widened, with_neighbours
from texsynth.photos.geometry.registration import Blocks, Measurement, register
from texsynth.photos.geometry.seeds import Seed
from texsynth.photos.geometry.warp import Warp, fit_to_lines, fit_warp, project

_BLOCKS_ACROSS = 8  # in the photograph's shorter side, unless its cells are larger than that
_MOST_SAMPLES = 20  # along a cell
_MOST_ROUNDS = 24
AMPLE_NODES = 50  # a pattern with more can spare some
_FARTHEST_NODE = 40
_SMALLEST_CELL = 3.0  # pixels
_MOST_SHRINKAGE = 4.5  # from the nearest block to the farthest that is worth following
_STRAIGHT = 1.5  # pixels: straight lines seem to bend by less
_EXACT_LIKENESS = 0.85  # from here on, cells are too much alike for their joints to wander
_LEAST_LIKENESS = 0.5  # as a share of what is usual among trusted blocks
_LEAST_CONTRAST = 0.15  # likewise


@dataclass(frozen=True)
class Pattern:
    warp: Warp
    blocks: Blocks
    first_node: Array
    trusted: Array  # by node
    is_foreign: Array  # by node: the block is on the photograph, but it doesn't show the pattern
    likeness: float  # the usual correlation of a block with the mean cell
    has_courses: bool

    @property
    def points(self) -> Array:
        return (np.argwhere(self.trusted) + self.first_node) / 2

    @property
    def strains(self) -> Array:
        """How steeply the bend changes along each axis, where it does so most."""
        steps = ((0.1, 0), (0, 0.1))
        changes = [self.warp.bend_at(self.points + step) - self.warp.bend_at(self.points) for step in steps]
        return np.percentile(np.abs(changes).max(axis=2), 97, axis=1) / 0.1

    @property
    def area(self) -> float:
        """In pixels of the photograph."""
        return float(block_areas(self.warp, self.points).sum() / 4)


def track(plane: Array, seed: Seed) -> Pattern | None:
    blocks, warp, start_radius = _blocks_for(seed, plane.shape)
    plane = _blurred_for(plane, warp, blocks)
    first_node = np.array([-start_radius] * 2)
    trusted, reach, idle_rounds = np.ones((2 * start_radius + 1,) * 2, bool), 0, 0
    for number in range(_MOST_ROUNDS):
        trusted, first_node = _with_margin(trusted, first_node, max(reach, 1))
        measured = register(plane, warp, blocks, first_node, trusted)
        within_reach = widened(trusted, reach)
        points = (np.moveaxis(np.indices(trusted.shape), 0, 2) + first_node) / 2
        is_alike = _looks_alike(measured, trusted)
        accepted = within_reach & is_alike & _is_resolved(warp, blocks, points, trusted)
        accepted = largest_solid_part(accepted)  # the rest may match by chance
        if accepted.sum() < 6:
            return None
        is_new, gain = accepted & ~trusted, int(accepted.sum()) - int(trusted.sum())
        idle_rounds = idle_rounds + 1 if number > 1 and gain <= 0.01 * accepted.sum() else 0
        trusted = accepted

        places = warp.at(points[trusted] + measured.shifts[trusted])
        warp = fit_warp(points[trusted], places, measured.errors[trusted])
        if idle_rounds == 2:
            break
        # Where the warp foresaw the new blocks well, it is believed further out.
        misses = abs(measured.shifts[is_new] * blocks.cells).max(axis=1, initial=0)
        is_foreseen = is_new.any() and np.percentile(misses, 80) < 0.08
        reach = 0 if number == 0 else min(reach + 1, 4) if is_foreseen else 1
    likeness = float(np.median(measured.likeness[trusted]))
    if likeness < _EXACT_LIKENESS:
        # Where the main lines are straight the surface is flat, and they alone tell its perspective.
        # What wanders along them is joints, which were laid that way, or slanting shadows.
        along = seed.main_edges / blocks.cells
        flat, bend = fit_to_lines(along, warp, points[trusted], places, measured.errors[trusted])
        warp = flat if bend < _STRAIGHT else warp
    is_foreign = measured.is_inside & within_reach & ~is_alike
    if trusted.sum() > AMPLE_NODES:
        # Beside something foreign, a block that only just passes holds some of it.
        is_foreign |= with_neighbours(is_foreign) & trusted & (measured.likeness < 0.85 * likeness)
    return Pattern(warp, blocks, first_node, trusted, is_foreign, likeness, seed.has_courses)


def block_areas(warp: Warp, points: Array) -> Array:
    """How many pixels of the photograph a block covers at each point, going by the perspective alone."""
    here, below, beside = (project(warp.homography, points + step) for step in ((0, 0), (0.01, 0), (0, 0.01)))
    return abs(cross(below - here, beside - here)) * 1e4


def _blocks_for(seed: Seed, size: tuple[int, ...]) -> tuple[Blocks, Warp, int]:
    """The blocks, a first warp in their units, and how many nodes each way from the middle the seed vouches for."""
    origin = project(seed.homography, np.zeros(2))
    lengths = np.hypot(*(project(seed.homography, np.eye(2) * 0.01) - origin).T) * 100
    window = seed.radius * lengths[0]
    side = max(
        lengths.max(), min(size) / (_BLOCKS_ACROSS if window > min(size) / 10 else 1.3 * _BLOCKS_ACROSS)
    )
    cells = np.maximum(1, np.rint(side / lengths)).astype(int)
    density = min(1.0, _MOST_SAMPLES / np.sqrt(lengths.prod()), 30 / side)
    samples = 2 * np.clip(np.rint(lengths * density / 2), 3, _MOST_SAMPLES).astype(int)
    blocks = Blocks(tuple(cells.tolist()), tuple(samples.tolist()), seed.lattice.kind == "stripes")
    return blocks, Warp(seed.homography @ np.diag([*cells, 1])), int(np.clip(1.2 * window / side - 1, 1, 4))


def _blurred_for(plane: Array, warp: Warp, blocks: Blocks) -> Array:
    """Detail finer than the samples would alias."""
    spacing = np.sqrt(block_areas(warp, np.zeros(2)) / np.prod(blocks.cells) / np.prod(blocks.samples))
    return cv2.GaussianBlur(plane, (0, 0), 0.45 * spacing) if spacing > 1.2 else plane


def _with_margin(trusted: Array, first_node: Array, margin: int) -> tuple[Array, Array]:
    """The map cut down to the trusted nodes, with a margin around them."""
    left, top, width, height = cv2.boundingRect(trusted.astype(np.uint8))
    cut = trusted[top : top + height, left : left + width]
    return np.pad(cut, margin), first_node + np.subtract((top, left), margin)


def _looks_alike(measured: Measurement, trusted: Array) -> Array:
    usual_likeness = np.percentile(measured.likeness[trusted], 70)
    has_contrast = measured.contrast > _LEAST_CONTRAST * np.median(measured.contrast[trusted])
    return has_contrast & (measured.likeness > max(0.1, _LEAST_LIKENESS * usual_likeness))


def _is_resolved(warp: Warp, blocks: Blocks, points: Array, trusted: Array) -> Array:
    """Towards the horizon, cells get too small to see."""
    cell_areas = block_areas(warp, points) / np.prod(blocks.cells)
    least = max(_SMALLEST_CELL**2, cell_areas[trusted].max() / _MOST_SHRINKAGE**2)
    return (cell_areas > least) & (abs(points).max(axis=-1) <= _FARTHEST_NODE / 2)
