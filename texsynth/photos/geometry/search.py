"""The whole search for a photograph's pattern."""

from texsynth.core.images import Array
from texsynth.photos.geometry.seeds import find_seeds
from texsynth.photos.geometry.tracking import Pattern, track

_MOST_TRACKED = 3  # once any has succeeded
_SUSPECT_STRAIN = 0.55
_ENOUGH = 0.62  # a merit that ends the search


def find_pattern(plane: Array) -> Pattern | None:
    """The lattice that best covers a small grey copy, if any does. Large windows are tried before small ones."""
    best, best_merit, tracked = None, 0.0, 0
    for seeds in find_seeds(plane):
        for seed in seeds[:2]:
            pattern, tracked = track(plane, seed), tracked + 1
            merit = 0.0 if pattern is None else _merit(pattern, plane, seed.lattice.confidence)
            if merit > 1.05 * best_merit:
                best, best_merit = pattern, merit
            if best_merit > _ENOUGH or (best is not None and tracked >= _MOST_TRACKED):
                return best
            if merit:
                break
    return best


def _merit(pattern: Pattern, plane: Array, confidence: float) -> float:
    """0 for what may be chance. With some bending, a heap of berries has a lattice too, for a few cells."""
    share = min(0.85, pattern.area / plane.size)
    if pattern.blocks.is_striped:
        stripes = (pattern.points[:, 0].max() - pattern.points[:, 0].min() + 1) * pattern.blocks.cells[0]
        return 0.3 * share * pattern.likeness if confidence > 0.85 and share > 0.5 and stripes >= 8 else 0.0
    if share < (0.2 if pattern.likeness > 0.6 else 0.5):
        return 0.0
    # A fit that has skipped a cell, or counted one twice, must bend sharply to do so.
    return share * pattern.likeness / (1 + (pattern.strain / _SUSPECT_STRAIN) ** 4)
