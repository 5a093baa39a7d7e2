import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from texsynth.photos.geometry.rectangles import best_rectangle


def merit(part):
    return part.sum() * min(1, 1.6 * min(part.shape) / max(part.shape)) ** 0.5 if part.all() else 0


@given(st.integers(0, 999))
def test_it_is_the_best_of_all_rectangles(seed):
    random = np.random.default_rng(seed)
    weights = random.random((6, 7)) * (random.random((6, 7)) < 0.8)
    spans = (itertools.combinations(range(side + 1), 2) for side in weights.shape)
    best = max(merit(weights[slice(*rows), slice(*columns)]) for rows, columns in itertools.product(*spans))
    assert merit(weights[best_rectangle(weights)]) == pytest.approx(best)


def test_an_empty_region_has_none():
    assert best_rectangle(np.zeros((3, 3))) is None
