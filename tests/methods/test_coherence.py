"""Ashikhmin's search, and image analogies, which sets it against the best match."""

import cv2
import numpy as np
import pytest

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.analogy import algorithm
from texsynth.methods.analogy.features import Features
from texsynth.methods.ashikhmin import algorithm as ashikhmin
from texsynth.methods.shared.levels import Level

PEBBLES = gallery_pixels("pebbles")[:48, :48]


def choice_at(result, pixel, sigma=np.inf):
    """Every place's distance from the neighbourhood that this pixel had, and the places that continue a neighbour."""
    sample, radius = result.sample.astype(float), result.settings["window"] // 2
    inner = np.s_[radius:-radius, radius:-radius]
    distances, offered = np.full(sample.shape, np.inf), set()
    distances[inner] = 0
    for offset in np.argwhere(np.ones((2 * radius + 1,) * 2)) - radius:
        cell = pixel + offset
        if result.settings["tileable"]:
            cell %= result.step.shape
        if (cell >= 0).all() and (cell < result.step.shape).all() and result.step[*cell] < result.step[pixel]:
            weight = np.exp(-(offset**2).sum() / (2 * sigma**2))
            distances += weight * (np.roll(sample, -offset, (0, 1)) - result.image[*cell]) ** 2
            offered.add(tuple(result.source[*cell] - offset))
    return distances, [place for place in offered if distances[place] < np.inf]


@pytest.mark.parametrize("tileable", [False, True])
def test_ashikhmin_takes_the_best_continuation_and_looks_nowhere_else(random, tileable):
    sample = random.integers(256, size=(16, 18), dtype=np.uint8)
    result = ts.synthesize(sample, (20, 24), "ashikhmin", tileable, window=5)
    contested = missed_better = 0
    for pixel in np.ndindex(20, 24):
        distances, offered = choice_at(result, pixel)
        if offered:
            taken = tuple(result.source[pixel])
            assert taken in offered and distances[taken] == min(distances[place] for place in offered)
            contested += len(offered) > 1
            missed_better += distances[taken] > distances.min()
    assert contested > 30 and missed_better > 30


def test_ashikhmin_follows_a_colour_target_from_a_grey_sample():
    target = np.zeros((20, 30, 3), np.uint8)
    target[:, 15:] = 255, 240, 250
    image = ts.synthesize(PEBBLES[..., 1], 48, "ashikhmin", target=target).image
    assert image[:, 28:].mean() > image[:, :20].mean() + 40


@pytest.mark.parametrize("kappa", [0, 0.5, 3])
def test_an_analogy_keeps_the_coherent_match_within_kappa_of_the_best(random, kappa):
    sample = random.integers(2**16, size=(16, 18), dtype=np.uint16)
    result = ts.synthesize(sample, (16, 24), "analogy", window=5, levels=1, kappa=kappa)
    for pixel in np.ndindex(16, 24):
        distances, offered = choice_at(result, pixel, sigma=5 / 4)
        coherent = min((distances[place] for place in offered), default=np.inf)
        wins = coherent <= distances.min() * (1 + kappa)
        assert result._workings[pixel] == wins
        assert distances[*result.source[pixel]] == pytest.approx(coherent if wins else distances.min(), 1e-4)
    assert 0 < result._workings.mean() < 1


def test_kappa_is_halved_for_each_level_up(monkeypatch):
    allowances, work = [], algorithm._copy_best_matches
    monkeypatch.setattr(
        algorithm, "_copy_best_matches", lambda *given: allowances.append(given[4]) or work(*given)
    )
    ts.synthesize(PEBBLES, 8, "analogy", window=3, levels=3, kappa=8)
    assert list(dict.fromkeys(allowances)) == [3, 5, 9]


@pytest.mark.parametrize("features", ["colour", "brightness"])
@pytest.mark.parametrize(
    "apply",
    [lambda image: 255 - image, lambda image: cv2.GaussianBlur(image, (0, 0), 1.5)],
    ids=["negative", "blur"],
)
def test_an_analogy_learns_a_filter_and_applies_it_to_another_picture(apply, features):
    gravel = gallery_pixels("gravel")
    a, b = gravel[:56], gravel[56:, :48]
    given = np.dstack([b // 2 + 100] * 3) if features == "brightness" else b  # another range, and channels
    settings = {"unfiltered": a, "target": given, "features": features, "window": 3, "kappa": 0}
    image = ts.synthesize(apply(a), b.shape, "analogy", **settings).image.astype(float)
    assert abs(image - apply(b)).mean() < 0.6 * abs(b.astype(float) - apply(b)).mean()
    assert np.corrcoef(image.ravel(), apply(b).ravel())[0, 1] > 0.9


def test_the_level_above_keeps_shapes_larger_than_the_window():
    bars = np.tile(np.repeat(np.uint8([0, 255]), 8), (64, 4))
    widths = []
    for levels in (1, 3):
        row = ts.synthesize(bars, (8, 128), "analogy", window=5, levels=levels, kappa=0).image[4]
        widths.append(set(np.diff(np.flatnonzero(np.diff(row)))))
    assert widths[0] != {8} == widths[1]


def test_the_level_above_counts_half_in_the_feature_vector(random):
    a_filtered, a, b = random.integers(256, size=(3, 16, 16), dtype=np.uint8)
    settings = {"window": 3, "unfiltered": a, "target": b, "features": "colour"}
    above = random.integers(64, size=(8, 8))
    guide = Features(a_filtered, (16, 16), settings).on(Level(0, (16, 16), np.ones((16, 16), bool)), above)[1]
    blurred = [cv2.pyrUp(cv2.pyrDown(each / 255)) for each in (a_filtered, a, b)]
    under = blurred[0].reshape(8, 2, 8, 2).swapaxes(1, 2).reshape(64, 2, 2)[above].swapaxes(1, 2)
    # Each output pixel against the sample's pixel at the same place. Grey counts as three channels.
    plain = (a / 255 - b / 255) ** 2
    plain += ((blurred[0] - under.reshape(16, 16)) ** 2 + (blurred[1] - blurred[2]) ** 2) / 2
    assert ((guide[0].planes - guide[1]) ** 2).sum(axis=0) == pytest.approx(3 * plain, abs=1e-4)


def test_half_an_analogy_is_refused():
    with pytest.raises(ts.InputError, match="both the unfiltered sample and a target"):
        ts.synthesize(PEBBLES, 8, "analogy", target=PEBBLES)
    with pytest.raises(ts.InputError, match="9 × 8 pixels, but the sample is 48 × 48"):
        ts.synthesize(PEBBLES, 8, "analogy", target=PEBBLES, unfiltered=PEBBLES[:8, :9])


def test_ashikhmins_target_is_compared_only_where_the_l_is_not():
    guide = ashikhmin._target_guide(PEBBLES, (8, 8), {"target": PEBBLES, "window": 3})
    assert guide.sample.cell_weights.tolist() == [[0, 0, 0], [0, 1, 1], [1, 1, 1]]
