import numpy as np
import pytest

import texsynth as ts
from tests.references import noise
from texsynth.analysis.lattice.stripes import find_stripes
from texsynth.gallery.exhibits import gallery_pixels


@pytest.mark.parametrize(("degrees", "period"), [(36.87, 13.3), (-25.2, 7.6), (80.25, 19.4), (-60.3, 10.5)])
def test_stripes_give_their_period_and_direction(degrees, period, random):
    across = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    waves = np.sin(2 * np.pi * np.indices((90, 110)).T @ across / period).T
    found = ts.detect_lattice(
        (128 + 80 * np.tanh(2 * waves + 1) + random.normal(0, 8, waves.shape)).astype(np.uint8)
    )
    assert found.kind == "stripes"
    assert found.v1 == pytest.approx(period * across, abs=0.04)
    assert found.v2 == pytest.approx(np.sign(degrees) * np.array([across[1], -across[0]]), abs=0.003)


def test_lines_of_text_are_stripes():
    assert ts.detect_lattice(gallery_pixels("text")).v1 == pytest.approx([12, 0], abs=0.1)


def test_exact_stripes_have_a_whole_period():
    found = ts.detect_lattice(np.tile(noise((1, 7)), (50, 9)))
    assert (found.kind, found.v1.tolist(), found.v2.tolist()) == ("stripes", [0, 7], [1, 0])


def test_exact_diagonal_stripes_keep_a_unit_vector_along_them():
    found = ts.detect_lattice(((np.indices((80, 80)).sum(axis=0) % 20 < 10) * 200).astype(np.uint8))
    assert found.v1 == pytest.approx([10, 10], abs=0.05)
    assert found.v2 == pytest.approx([0.707, -0.707], abs=0.01)


def stripes_in(returns, swing=0.8, fading=0):
    """The stripes in a planted correlation of a 100 × 144 sample, with bumps of {row: height}."""
    rows = abs(np.arange(-72, 73))
    profile = sum(height * np.exp(-((rows - row) ** 2) / 4.5) for row, height in {0: 1, **returns}.items())
    along = np.maximum(1 - fading * abs(np.arange(-103, 104)), 0)
    return find_stripes((swing * np.outer(profile, along) - 0.1).astype(np.float32), (100, 144))


@pytest.mark.parametrize(
    ("returns", "period"),
    [
        ({12: 0.65, 24: 0.65}, 12),
        ({12: 0.55, 24: 0.55}, None),  # too little comes back
        ({12: 0.95}, None),  # it comes back only once
        ({12: 0.9, 26: 0.9}, None),  # the second return is out of step
        ({12: 0.9, 25: 0.9}, 12.4),  # least squares through both
        ({12: 0.9, 24: 0.9, 40: 0.9}, 12),  # a stray is left out
        ({10.3: 0.9, 20.6: 0.9}, 10.3),
        ({11: 0.9, 22: 1, 33: 0.9, 44: 1}, 11),
        ({11: 0.8, 22: 1, 33: 0.8, 44: 1}, 22),  # every other stripe differs
        ({35: 0.95}, 35),  # no room for a second return, so the first must be nearly perfect
        ({35: 0.85}, None),
        ({54: 0.95}, 54),
        ({4: 0.8, 16: 0.9, 32: 0.9}, 16),
    ],
)
def test_the_correlation_must_come_back_at_one_and_two_periods(returns, period):
    found = stripes_in(returns)
    assert found is None if period is None else found.v1 == pytest.approx([period, 0], abs=0.05)


@pytest.mark.parametrize(
    ("period", "swing", "margin"),
    [(10, 0.14, None), (10, 0.18, 0.18 / 0.15), (24, 0.28, None), (24, 0.45, 0.45 * 5 / 1.5)],
)
def test_belief_needs_a_swing_of_015_and_more_when_there_are_few_periods(period, swing, margin):
    found = stripes_in({period: 1, 2 * period: 1}, swing)
    assert (
        found is None
        if margin is None
        else found.confidence == pytest.approx(1 - 1 / (1 + margin**3), abs=0.01)
    )


def test_stripes_are_judged_from_a_tenth_to_a_quarter_of_the_side_along_them():
    margin = 0.3 * (1 - 0.02 * 17.3) / 0.15
    found = stripes_in({8: 1, 16: 1}, 0.3, fading=0.02)
    assert found.confidence == pytest.approx(1 - 1 / (1 + margin**3), abs=0.01)


def test_a_small_sample_can_show_stripes():
    found = ts.detect_lattice(np.tile(np.uint8([0, 0, 90, 200]), (12, 4)))
    assert (found.kind, found.v1.tolist()) == ("stripes", [0, 4])
