import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.matching.planes import gaussian_weights
from texsynth.methods.jump_map.analysis import Descriptor, landing_places, spacing
from texsynth.methods.jump_map.orders import hilbert_order

GRAVEL = gallery_pixels("gravel")[:36, :40]
STEPS = (0, 1), (1, 0), (0, -1), (-1, 0)


def test_jumps_are_the_nearest_matches_that_lie_apart():
    """A 3 × 3 window has fewer values than there are components, so nothing is approximated."""
    jump_map = ts.synthesize(GRAVEL, 4, "jump-map", window=3)._workings.jump_map
    landings, apart = np.stack(np.divmod(landing_places(jump_map), 40), axis=1), spacing(jump_map)
    weights = np.exp(-(np.array([1, 0, 1])[:, None] + [1, 0, 1]) / (2 * 0.75**2))
    windows = np.lib.stride_tricks.sliding_window_view(GRAVEL.astype(float), (3, 3))
    assert apart >= 3
    for y, x in np.argwhere(jump_map.room)[::7]:
        distances = (weights * (windows[*(landings - 1).T] - windows[y - 1, x - 1]) ** 2).sum(axis=(1, 2))
        last, found = (y, x), []
        for destination in jump_map.destinations[y * 40 + x]:
            distances[abs(landings - last).max(axis=1) <= apart] = np.inf
            last = divmod(destination, 40)
            found.append(distances[(landings == last).all(axis=1)][0])
            assert found[-1] == pytest.approx(distances.min(), abs=0.1)
        likelihoods = 1 / np.square(found)
        assert jump_map.odds[y * 40 + x] == pytest.approx(likelihoods.cumsum() / likelihoods.sum(), abs=0.01)


def test_a_planted_twin_is_the_first_jump_at_the_usual_window(random):
    sample = random.integers(256, size=(64, 64, 3), dtype=np.uint8)
    sample[30:47, 28:45] = sample[2:19, 3:20]
    assert (
        ts.synthesize(sample, 4, "jump-map")._workings.jump_map.destinations[10 * 64 + 11, 0] == 38 * 64 + 36
    )


@pytest.mark.parametrize("order", ["hilbert", "rows"])
def test_every_pixel_extends_a_neighbours_source_or_a_jump_from_it(order):
    result = ts.synthesize(GRAVEL, (30, 45), "jump-map", order=order, interval=50)
    walk, ranks = result._workings, set()
    for y, x in np.argwhere(result.step > 1):
        earlier = [
            (walk.source[y - down, x - right], walk.source[y, x] - down * 40 - right)
            for down, right in STEPS
            if 0 <= y - down < 30
            and 0 <= x - right < 45
            and result.step[y - down, x - right] < result.step[y, x]
        ]
        if walk.has_jumped[y, x]:
            jumps = [list(walk.jump_map.destinations[theirs]) for theirs, _ in earlier]
            taken = [each.index(ours) for each, (_, ours) in zip(jumps, earlier, strict=True) if ours in each]
            ranks.add(taken[0])
        else:
            assert any(theirs == ours for theirs, ours in earlier)
    assert ranks == {0, 1, 2}


def test_each_jump_is_taken_as_often_as_its_odds_say():
    """In a single row, a pixel has only its left neighbour to jump from."""
    walk = ts.synthesize(GRAVEL, (1, 4000), "jump-map", order="rows", interval=50)._workings
    columns = np.flatnonzero(walk.has_jumped[0, 1:])
    origins, landings = walk.source[0, columns], walk.source[0, columns + 1] - 1
    taken = walk.jump_map.destinations[origins] == landings[:, None]
    due = np.diff(walk.jump_map.odds[origins], prepend=0)
    assert taken.mean(axis=0) == pytest.approx(due.mean(axis=0), abs=0.08)


def test_it_jumps_as_often_as_asked_and_the_map_ignores_the_seed():
    one, other = (
        ts.synthesize(
            gallery_pixels("gravel")[:64, :64], 128, "jump-map", seed=seed, interval=interval
        )._workings
        for seed, interval in ((0, 50), (1, 1e6))
    )
    assert one.has_jumped.mean() == pytest.approx(1 / 50, rel=0.3) and other.has_jumped.mean() < 0.01
    assert np.array_equal(one.jump_map.destinations, other.jump_map.destinations)


@given(st.integers(1, 70), st.integers(1, 70))
def test_the_curve_visits_each_pixel_once_and_beside_an_earlier_one(height, width):
    order = hilbert_order((height, width))
    assert sorted(order) == list(range(height * width))
    when = np.pad(np.argsort(order).reshape(height, width), 1, constant_values=10**6)
    earliest = np.min([np.roll(when, step, (0, 1)) for step in STEPS], axis=0)
    assert (earliest > when)[1:-1, 1:-1].sum() == 1


def test_on_a_power_of_two_it_is_hilberts_curve():
    pixels = np.stack(np.divmod(hilbert_order((16, 16)), 16), axis=1)
    assert all(abs(one - other).sum() == 1 for one, other in itertools.pairwise(pixels))
    assert (np.ptp(pixels.reshape(16, 16, 2), axis=1) == 3).all()


def test_a_windows_short_vector_keeps_nearly_as_much_as_its_true_main_components():
    sample = gallery_pixels("gravel")[:64, :64]
    places = np.arange(64 * 64).reshape(64, 64)[7:-7, 7:-7].ravel()
    bell = np.exp(-((np.arange(15) - 7) ** 2) / (4 * 3.75**2))
    windows = (np.lib.stride_tricks.sliding_window_view(sample, (15, 15)) * np.outer(bell, bell)).reshape(
        -1, 225
    )
    found = Descriptor(sample, places, 15)(places)
    scale = 3 * gaussian_weights(15, 3.75).max() / 255**2  # grey counts as three channels
    best = scale * np.linalg.eigvalsh(np.cov(windows.T))[-found.shape[1] :].sum()
    assert found.var(axis=0).sum() == pytest.approx(best, rel=0.05)
