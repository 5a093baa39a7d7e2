import numpy as np
import pytest

from texsynth.matching.axes import principal_axes


@pytest.mark.parametrize("features", [3, 36])
def test_planted_axes_are_found_largest_first(random, features):
    planted, spreads = np.linalg.qr(random.normal(size=(features, features)))[0], np.arange(features, 0, -1)
    unrelated = np.linalg.qr(random.normal(size=(200, features)))[0]
    squares, axes = principal_axes(unrelated * spreads @ planted)
    np.testing.assert_allclose(squares, spreads**2)
    np.testing.assert_allclose(abs(axes @ planted.T), np.eye(features), atol=1e-8)
