import numpy as np
import pytest

import texsynth as ts
from tests.references import known_window, noise, placed_pixels
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.entropy import colour_weights, noise_weight, random_terms
from texsynth.methods.entropy.explain import priorities_before, recall_decision

SAMPLE = gallery_pixels("lichen")[:26, :30]


def barcode(seed):
    widths = np.random.default_rng(seed).integers(1, 5, 40)
    return np.tile(np.repeat(np.arange(40) % 2 * 255, widths)[:48].astype(np.uint8), (32, 1))


def plain_priority(result, pixel, step):
    """Equation 7 with the border rule, just before a step."""
    information, radius = result._workings.information, result.settings["radius"]
    table, (height, width) = result._workings.table, result.step.shape
    total = 0
    for down in range(-radius, radius + 1):
        for right in range(-radius, radius + 1):
            row, column = pixel[0] + down, pixel[1] + right
            if result.settings["tileable"]:
                row, column = row % height, column % width
            back = table[:, radius - down, radius - right]
            if not (0 <= row < height and 0 <= column < width):
                total += result.settings["border_weight"] * back[information.classes].mean()
            elif result.step[row, column] < step:
                total += back[information.classes[*result.source[row, column]]]
    return total


@pytest.mark.parametrize(
    "settings", [{}, {"border_weight": 1}, {"order": "lowest-entropy"}, {"tileable": True}]
)
def test_every_pixel_had_the_highest_priority_at_its_step(settings):
    result = ts.resynthesize(SAMPLE, (9, 11), radius=2, **settings)
    pixels = placed_pixels(result)
    for at, pixel in enumerate(pixels):
        waiting = [plain_priority(result, each, at + 1) for each in pixels[at:]]
        assert waiting[0] == pytest.approx(max(waiting))
        assert result._workings.priorities[pixel] == pytest.approx(waiting[0])
        assert recall_decision(result, pixel).votes.sum() == pytest.approx(waiting[0])
        assert priorities_before(result, at + 1)[*np.transpose(pixels[at:])] == pytest.approx(waiting)


def test_filling_starts_in_a_corner():
    assert 1 in ts.resynthesize(SAMPLE, 20).step[[0, 0, -1, -1], [0, -1, 0, -1]]


@pytest.mark.parametrize("guide_window", [None, "whole", "filled"])
@pytest.mark.parametrize("sample", [SAMPLE, noise((15, 18, 3))], ids=["lichen", "noise"])
def test_the_search_equals_brute_force(sample, guide_window):
    maps = noise((*sample.shape[:2], 3), 1) // 64, noise((12, 14, 3), 2) // 64
    guide = {"guides": maps, "guide_window": guide_window} if guide_window else {}
    result = ts.resynthesize(sample, (12, 14), radius=2, randomness=5, **guide)
    information, values = result._workings.information, sample.astype(int)
    for pixel in placed_pixels(result, every=7):
        field, own = random_terms(sample, result.settings, int(pixel[0] * 14 + pixel[1]))
        distances = noise_weight(sample, result.settings, information) * abs(field[2:-2, 2:-2] - own).astype(
            float
        )
        known = dict(known_window(result, pixel, 2))
        for down, right in np.ndindex(5, 5):
            under = np.s_[down : down + len(distances), right : right + distances.shape[1]]
            near = pixel[0] + down - 2, pixel[1] + right - 2
            is_known = (down - 2, right - 2) in known
            if is_known:
                distances += colour_weights(information)[down, right] * abs(
                    values[under] - result.image[near]
                ).sum(2)
            if guide and (is_known or (guide_window == "whole" and 0 <= near[0] < 12 and 0 <= near[1] < 14)):
                difference = abs(maps[0][under].astype(int) - maps[1][near]).sum(2)
                distances += result._workings.guide_weights[down, right] * difference
        assert distances[*result.source[pixel] - 2] <= distances.min() * (1 + 1e-5) + 1e-4
        np.testing.assert_allclose(recall_decision(result, pixel).distances, distances, rtol=1e-4, atol=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_on_a_barcode_k_lies_along_the_bars_and_they_come_out_unbroken(seed):
    result = ts.resynthesize(barcode(seed), 64, seed=seed)
    weights = colour_weights(result._workings.information)
    assert np.delete(weights[:, 3], 3).min() > 10 * np.delete(weights, 3, axis=1).max()
    assert (result.image == result.image[0]).all()
    assert 0.2 < (result.image > 0).mean() < 0.8


@pytest.mark.parametrize(
    ("order", "turn"),
    [
        ("top-to-bottom", lambda step: step),
        ("bottom-to-top", np.flipud),
        ("left-to-right", np.transpose),
        ("right-to-left", lambda step: step.T[::-1]),
    ],
)
def test_raster_orders(order, turn):
    assert turn(ts.resynthesize(SAMPLE, (5, 7), order=order).step).ravel().tolist() == list(range(1, 36))


def test_the_random_order_depends_on_the_seed():
    steps = [ts.resynthesize(SAMPLE, 8, order="random", seed=seed).step for seed in (0, 1)]
    assert sorted(steps[0].ravel()) == list(range(1, 65))
    assert (steps[0] != steps[1]).mean() > 0.8


@pytest.mark.parametrize("other", ["gravel", "leopard"])
def test_a_two_region_guide_is_followed(other):
    right_half = np.atleast_3d(gallery_pixels(other)[:40, :30]) * np.ones(3, np.uint8)
    sample = np.hstack([gallery_pixels("pebbles")[:40, :30], right_half])
    sample_map = np.tile(np.arange(60) >= 30, (40, 1))
    output_map = (np.indices((64, 64)) // 32).sum(axis=0) % 2 == 1
    result = ts.resynthesize(sample, 64, guides=(sample_map, output_map))
    assert (result.apply(sample_map) == output_map).mean() >= 0.95


def test_a_grey_sample_takes_colour_guides():
    red, blue = np.array([[255, 0, 0], [0, 0, 255]], np.uint8)
    sample_map = np.where(np.arange(30)[:, None] < 15, red, blue) * np.ones((26, 1, 1), np.uint8)
    result = ts.resynthesize(SAMPLE[..., 0], 9, guides=(sample_map, np.tile(blue, (9, 9, 1))))
    assert result.image.shape == (9, 9)
    assert (result.source[..., 1] >= 15).all()


@pytest.mark.parametrize(
    ("guides", "words"),
    [
        ((noise((5, 6)), noise((9, 9))), "sample map is 6 × 5 pixels, but the sample is 30 × 26"),
        ((noise((26, 30)), noise((4, 7))), "output map is 7 × 4 pixels, but the output is 9 × 9"),
        ((noise((26, 30)), None), "both a sample map and an output map"),
        (noise((26, 30)), "pair of images"),
    ],
)
def test_wrong_guides_are_named(guides, words):
    with pytest.raises(ts.InputError, match=words):
        ts.resynthesize(SAMPLE, 9, guides=guides)
