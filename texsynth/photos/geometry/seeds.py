"""Windows of a photograph in which a lattice shows, once the window's own perspective is taken out.

A flat pattern puts its energy into a few sharp frequencies, and perspective smears them. So the perspective is
whichever makes the spectrum sparsest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, cross
from texsynth.analysis.lattice.survey import survey
from texsynth.core.images import Array
from texsynth.photos.geometry.directions import STEPS, degrees_between, edge_strengths

_SEARCH_SIDE = 96  # a window is resampled to this for the search, and to the next for the detector
_SURVEY_SIDE = 128
_STEEPEST = 0.4  # how far the scale may change from a window's middle to its edge
_LEAST_CONFIDENCE = 0.6
# A window's side as a share of the photograph's shorter one, and how many there are each way.
_WINDOWS = ((1.0, 1), (0.6, 3), (0.33, 3), (0.17, 2))


@dataclass(frozen=True)
class Seed:
    homography: (
        Array  # from cells (a, b, 1) to the photograph's (row, column, 1), with cell (0, 0) mid-window
    )
    lattice: Lattice  # in pixels of the straightened window
    radius: float  # of the window, in cells along the first axis
    main_edges: Array  # the step, in cells, along which most edges run
    has_courses: bool  # few edges run any other way


def find_seeds(plane: Array) -> Iterator[list[Seed]]:
    """The seeds for each size of window in turn, clearest first. `plane` is float32, from 0 to 1."""
    # A picture that the detector sees at full size is a sample, and its parts are too small to be worth a search.
    for share, count in _WINDOWS if min(plane.shape) > _SURVEY_SIDE else _WINDOWS[:1]:
        side = share * min(plane.shape)
        if side < 48:
            return
        level, shrunk_by = _shrunk(plane, side / _SURVEY_SIDE)
        detail, detail_shrunk_by = _shrunk(plane, side / _SEARCH_SIDE)
        detail = _even_contrast(detail, side / detail_shrunk_by / 10)
        seeds = []
        for centre in _centres(plane.shape, side, count):
            window = np.array([[side / 2, 0, centre[0]], [0, side / 2, centre[1]], [0, 0, 1]])
            homography = window @ _sparsest_perspective(detail, _scaling(1 / detail_shrunk_by) @ window)
            if seed := _seed_in(level, shrunk_by, homography):
                seeds.append(seed)
        yield sorted(seeds, key=lambda seed: (seed.lattice.kind != "lattice", -seed.lattice.confidence))


def _centres(size: tuple[int, ...], side: float, count: int) -> list[tuple[float, float]]:
    margins = [max(side / 2, length / (count + 1)) for length in size]
    rows, columns = (
        np.linspace(margin, length - margin, count) for margin, length in zip(margins, size, strict=True)
    )
    return [(row, column) for row in rows for column in columns]


def _sparsest_perspective(detail: Array, window: Array) -> Array:
    """The homography of the square from -1 to 1 that has only perspective terms: a grid, then a compass search."""

    @cache
    def sparsity(down: float, across: float) -> float:
        if max(abs(down), abs(across)) > _STEEPEST:
            return 0.0
        view = _view(detail, window @ _perspective(down, across), _SEARCH_SIDE) * _taper()
        spectrum = cv2.dft(view, flags=cv2.DFT_COMPLEX_OUTPUT)
        power = cv2.mulSpectrums(spectrum, spectrum, 0, conjB=True)
        return cv2.norm(power, cv2.NORM_L2SQR) / (cv2.norm(power, cv2.NORM_L1) ** 2 + 1e-12)

    grid = (0, -0.12, 0.12, -0.24, 0.24)
    best, stride = (
        max(((down, across) for down in grid for across in grid), key=lambda at: sparsity(*at)),
        0.06,
    )
    while stride > 0.005:
        moves = [(round(best[0] + stride * y, 4), round(best[1] + stride * x, 4)) for y, x in _COMPASS]
        moved = max([best, *moves], key=lambda at: sparsity(*at))
        best, stride = moved, stride / 2 if moved == best else stride
    return _perspective(*best)


_COMPASS = ((1, 0), (-1, 0), (0, 1), (0, -1))


def _seed_in(level: Array, shrunk_by: float, homography: Array) -> Seed | None:
    on_level = _scaling(1 / shrunk_by) @ homography
    view, is_inside = (_view(each, on_level, _SURVEY_SIDE) for each in (level, np.ones_like(level)))
    usable = is_inside > 0.99
    lattice = survey(np.rint(view.clip(0, 1) * 65535).astype(np.uint16), usable=usable).lattice
    if lattice is None or lattice.confidence < _LEAST_CONFIDENCE:
        return None
    basis = basis_of(lattice)
    if lattice.kind == "stripes":  # square cells will do
        basis[1] *= np.hypot(*basis[0])
        main_edges, has_courses = np.array([0, 1]), True
    else:
        basis, main_edges, has_courses = _along_main_edges(view, usable, basis)
    cells = np.eye(3)
    cells[:2, :2] = basis.T / (_SURVEY_SIDE / 2)
    return Seed(homography @ cells, lattice, _SURVEY_SIDE / 2 / np.hypot(*basis[0]), main_edges, has_courses)


def _along_main_edges(view: Array, usable: Array, basis: Array) -> tuple[Array, Array, bool]:
    """The cell, the step along its main edges, and whether those are courses. If so, its second side runs that way.

    Joints wander along a course, but the courses are straight. With such a cell the two errors stay apart.
    """
    vectors = STEPS @ basis
    strengths = edge_strengths(view, usable, vectors)
    main = strengths.argmax()
    is_apart = degrees_between(vectors, vectors[main]) > 25
    if strengths[main] < 2 * strengths[is_apart].max(initial=0) or abs(STEPS[main]).sum() > 3:
        return basis, STEPS[main], False
    # The other side spans one course, or two if that makes it square to the first.
    courses = abs(cross(STEPS, STEPS[main]))
    skews = 90 - degrees_between(vectors, vectors[main])
    other = np.where((courses == 1) | (courses == 2), skews + 10 * courses, np.inf).argmin()
    return vectors[[other, main]], np.array([0, 1]), True


def _view(plane: Array, homography: Array, side: int) -> Array:
    """The square from -1 to 1 through a homography."""
    steps = (2 * np.arange(side, dtype=np.float32) + 1) / side - 1
    rows, columns, depths = (
        line[0] * steps[:, None] + (line[1] * steps + line[2]) for line in homography.astype(np.float32)
    )
    # Our positions count from a pixel's corner, and OpenCV's from its middle. pyproject.toml says why this is a remap.
    return cv2.remap(plane, columns / depths - 0.5, rows / depths - 0.5, cv2.INTER_LINEAR)


def _even_contrast(plane: Array, sigma: float) -> Array:
    """Detail of about the same strength everywhere, so that no bright part decides alone."""
    detail = plane - cv2.GaussianBlur(plane, (0, 0), sigma / 3)
    strength = cv2.GaussianBlur(abs(detail), (0, 0), sigma)
    return np.tanh(detail / (2 * strength + 0.5 * strength.mean() + 1e-4))


def _shrunk(plane: Array, factor: float) -> tuple[Array, float]:
    if factor <= 1:
        return plane, 1.0
    return cv2.resize(plane, None, fx=1 / factor, fy=1 / factor, interpolation=cv2.INTER_AREA), factor


def _perspective(down: float, across: float) -> Array:
    return np.array([[1, 0, 0], [0, 1, 0], [down, across, 1]])


def _scaling(factor: float) -> Array:
    return np.diag([factor, factor, 1])


@cache
def _taper() -> Array:
    edge = np.sin(np.pi * (np.arange(_SEARCH_SIDE) + 0.5) / _SEARCH_SIDE)
    return np.outer(edge, edge).astype(np.float32)
