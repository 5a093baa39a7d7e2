import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.block_references import kept_by_cuts
from texsynth.matching.seams import inside_cuts, past_cut


@given(st.integers(1, 5), st.integers(1, 4), st.integers(0, 999))
def test_the_cut_is_the_cheapest_of_all_paths(height, width, seed):
    cost = np.random.default_rng(seed).integers(0, 9, (height, width))
    paths = [
        path for path in itertools.product(range(width), repeat=height) if (abs(np.diff(path)) <= 1).all()
    ]
    cut = past_cut(cost).argmax(axis=1)
    assert tuple(cut) in paths
    assert cost[range(height), cut].sum() == min(cost[range(height), path].sum() for path in paths)


def test_with_nothing_to_choose_the_cut_runs_straight_down_the_middle():
    assert np.array_equal(past_cut(np.zeros((4, 5))), np.tile([0, 0, 1, 1, 1], (4, 1)))


@pytest.mark.parametrize("overlaps", [(4, 0, 0, 0), (0, 4, 0, 0), (0, 0, 4, 0), (0, 0, 0, 4), (3, 4, 5, 2)])
def test_each_overlap_is_cut_from_its_own_side(overlaps, random):
    cost = random.random((12, 15))
    assert np.array_equal(inside_cuts(cost.copy(), overlaps), kept_by_cuts(cost, *overlaps))


def test_straight_cuts_halve_each_overlap(random):
    expected = np.zeros((12, 15), bool)
    expected[2:-1, 1:-3] = True
    assert np.array_equal(inside_cuts(random.random((12, 15)), (2, 4, 6, 3), straight=True), expected)
