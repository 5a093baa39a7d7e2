"""Prepares the lower bound that screen.py sums: which cells, in what order, and in what integers."""

import cv2
import numpy as np

from texsynth.core.images import Array
from texsynth.matching import state
from texsynth.matching.lanes import LANE_COLUMNS, LANE_ROWS, LANES, WEIGHT_UNIT, aligned_zeros

# The bound leaves out its lightest terms, which make up this share of a typical score.
_DROPPED_SHARE = 0.01
_LARGEST_VALUE = 2**14 - 1  # so that the difference of two fits 16 bits
_LARGEST_WEIGHT = 2**15 - 1


def prepare_screen(
    sample: state.Sample, cells: Array, spreads: Array, extents: Array, squared: bool
) -> state.Screen:
    """`cells` are the (planes, window, window) cells of the sample's last planes, on which the bound is summed.

    Each of those planes has a standard deviation in `spreads`, and its greatest magnitude in `extents`.
    """
    power, unit = (2, WEIGHT_UNIT) if squared else (1, 1)
    gains = (_LARGEST_VALUE / np.maximum(extents, 1e-6)).astype(np.float32)
    planes = sample.values.reshape(-1, sample.plane_size)
    levels = (planes[-len(cells) :] * gains[:, None]).astype(np.int16).reshape(-1, sample.stride)

    # A term is two cells side by side. The window's width is odd, so its last cell pairs with a weightless one.
    weights = np.pad(cells["weight"].astype(np.float64), ((0, 0), (0, 0), (0, 1))).reshape(len(cells), -1, 2)
    shares = weights.sum(axis=2) * spreads[:, None] ** power
    order = _heaviest_first(shares)
    # The score is the sum of |factor × difference in levels| ^ power.
    factors = (weights ** (1 / power) * (extents > 0)[:, None, None] / gains[:, None, None]).reshape(-1, 2)[
        order
    ]
    scale = _largest_scale(factors, power, unit)

    terms = np.zeros(len(order), state.TERM)
    for name in ("sample", "output", "known"):
        terms[name] = cells[name][..., ::2].ravel()[order]
    terms["sample"] -= (len(planes) - len(cells)) * sample.plane_size
    terms["gain"] = gains[order // weights.shape[1]]
    terms["left"], terms["right"] = np.floor(scale * factors * unit).T
    # Each of a difference's two values is cut to a whole level, and then its product with the weight is.
    rounding = _norm(2.01 * scale * factors + 1, power)
    lows, highs = _ranges(levels, sample.groups, terms[: state.RANGED_TERMS])
    starts, lane_at = _open_candidates(sample)
    typical_term = max(1.0, scale**power * float(shares.max()))
    return state.Screen(_paired(levels), terms, lows, highs, starts, lane_at, scale, typical_term, rounding)


def _paired(levels: Array) -> Array:
    """Flattened, with each level in the same 32 bits as the next."""
    bits = levels.view(np.uint16).ravel()
    return bits | np.roll(bits, -1).astype(np.uint32) << 16


def _ranges(levels: Array, groups: Array, terms: Array) -> tuple[Array, Array]:
    """Screen.lows and Screen.highs. Each row has room for a vector that starts at its last group."""
    positions = np.add.outer(terms["sample"], np.pad(groups, (0, LANES), "edge"))
    group = np.ones((LANE_ROWS, LANE_COLUMNS), np.uint8)
    lows, highs = (extreme(levels, group, anchor=(0, 0)) for extreme in (cv2.erode, cv2.dilate))
    return _paired(lows)[positions], _paired(highs)[positions]


def _heaviest_first(shares: Array) -> Array:
    """Flat indices of terms, by what they typically add to a score, so that poor candidates fail early."""
    order = np.argsort(-shares, axis=None, kind="stable")
    sums = np.cumsum(shares.ravel()[order])
    return order[: np.searchsorted(sums, (1 - _DROPPED_SHARE) * sums[-1]) + 1]


def _largest_scale(factors: Array, power: int, unit: int) -> float:
    """At which every weight fits 16 bits, and no bound reaches CLOSED however much the windows differ."""
    if not factors.any():
        return 0.0
    room = state.CLOSED ** (1 / power) / 1.001 - _norm(np.ones_like(factors), power)
    return min(
        _LARGEST_WEIGHT / unit / float(factors.max()), room / _norm(2 * _LARGEST_VALUE * factors, power)
    )


def _norm(values: Array, power: int) -> float:
    return float((values**power).sum() ** (1 / power))


def _open_candidates(sample: state.Sample) -> tuple[Array, Array]:
    """Screen.starts and Screen.lane_at."""
    rows, columns = np.indices((LANE_ROWS, LANE_COLUMNS))
    positions = np.add.outer(sample.groups, rows * sample.stride + columns).ravel()
    starts, lane_at = aligned_zeros(len(positions)), np.zeros(sample.plane_size, np.int32)
    starts[~sample.is_candidate[positions]] = state.CLOSED
    lane_at[positions] = np.arange(len(positions))
    return starts, lane_at
