import numpy as np
import pytest

import texsynth as ts
from texsynth.analysis.measures import measure
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.multiscale.patchwork import Patchwork

PEBBLES = gallery_pixels("pebbles")


@pytest.mark.parametrize("wraps", [False, True])
def test_votes_equal_a_plain_loop(wraps, random):
    grid = Patchwork.cover((13, 18), 3, wraps, None)
    grid.matches[:] = random.integers(13, size=grid.matches.shape)
    values, weights = random.random((2, 20, 20), np.float32), random.random((8, 8), np.float32)
    sums, totals = np.zeros((2, 13, 18)), np.zeros((13, 18))
    for down, across, y, x in np.ndindex(*grid.matches.shape[:2], 8, 8):
        here = (grid.rows[down] + y) % 13, (grid.columns[across] + x) % 18
        sums[:, *here] += weights[y, x] * values[:, *(grid.matches[down, across] + (y, x))]
        totals[here] += weights[y, x]
    assert np.allclose(grid.gather_votes(values, weights.ravel(), grid.blank(2)), sums / totals, atol=1e-5)


@pytest.mark.parametrize("name", ["pebbles", "grass", "leopard"])
def test_it_keeps_contrast_and_variety_without_copying_the_sample_whole(name):
    sample = gallery_pixels(name)
    image = ts.synthesize(sample, 192, "multiscale").image
    measures = measure(sample, image)
    assert image.std() > 0.93 * sample.std()
    assert measures.likeness > 0.8 and measures.variety > 0.8 and measures.copied < 0.4


def test_variety_spreads_the_use_of_the_sample():
    def unevenness(variety):
        source = ts.synthesize(gallery_pixels("wood"), 256, "multiscale", variety=variety).source // 16
        return np.bincount((source @ (6, 1)).ravel(), minlength=36).std()

    assert unevenness(2) < 0.7 * unevenness(0)


def test_more_scales_keep_larger_pieces():
    def share_continued(scales):
        source = ts.synthesize(PEBBLES, 96, "multiscale", scales=scales).source
        return (np.diff(source, axis=1) == (0, 1)).all(axis=2).mean()

    assert share_continued(1) < share_continued(2) < share_continued(3)


def test_without_blending_every_pixel_is_its_source():
    result = ts.synthesize(PEBBLES, 50, "multiscale", smooth=False)
    assert np.array_equal(result.image, PEBBLES[result.source[..., 0], result.source[..., 1]])


@pytest.mark.parametrize(
    ("sample", "method", "words"),
    [
        (gallery_pixels("brick_wall"), "rsgf", "lattice"),
        (gallery_pixels("text"), "multiscale", "stripes 12 pixels"),
        (PEBBLES, "multiscale", "no repeating pattern"),
        (PEBBLES[:10, :10], "growing", "tiny"),
        (PEBBLES[:1], "tile", "too thin"),
    ],
)
def test_auto_picks_a_method_says_why_and_can_be_repeated(sample, method, words):
    result = ts.synthesize(sample, 64, seed=2)
    assert result.method == method and words in result.notes[0]
    assert np.array_equal(ts.synthesize(sample, 64, method, **result.settings).image, result.image)


def test_auto_offers_the_nearest_size_that_fits_a_lattice(random):
    wall = np.tile(random.integers(256, size=(20, 14, 3), dtype=np.uint8), (4, 6, 1))
    assert "nearest size that fits is 98 × 100" in ts.synthesize(wall, (103, 100), tileable=True).notes[1]
    fitting = ts.synthesize(wall, (100, 98), tileable=True)
    assert len(fitting.notes) == 1 and np.array_equal(np.roll(fitting.image, (20, 14), (0, 1)), fitting.image)


@pytest.mark.parametrize("synthesise", [ts.grow, ts.resynthesize])
def test_the_fast_search_is_nearly_as_good_as_the_exact(synthesise):
    exact, fast = (
        measure(PEBBLES, synthesise(PEBBLES, 128, search=each).image) for each in ("exact", "fast")
    )
    assert fast.likeness > exact.likeness - 0.1 and fast.variety > exact.variety - 0.15
