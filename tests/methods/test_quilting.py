"""Quilting, replayed block by block from Efros and Freeman's paper. Only the random picks are read back."""

import itertools
import math

import numpy as np
import pytest
from scipy import ndimage

import texsynth as ts
from tests.block_references import clouds, kept_by_cuts, positions, shifts_of, windows_of
from texsynth.figures.quilting import explain_pixel
from texsynth.gallery.exhibits import gallery_pixels

PEBBLES = gallery_pixels("pebbles")
CLOUDS = clouds((23, 26, 3))
HEIGHTS = clouds((25, 22), 1) * np.uint16(256) + clouds((25, 22), 2, blur=0)


def spans(side, block, overlap, wraps):
    """Along one side: each block's pixels, and its overlap with earlier blocks at its two ends."""
    if wraps:
        count = math.ceil(side / (block - overlap))
        edges = [at * side // count for at in range(count + 1)]
        return [
            (np.arange(start, end + overlap) % side, overlap * (start > 0), overlap * (end == side))
            for start, end in itertools.pairwise(edges)
        ]
    found = [(np.arange(min(block, side)), 0, 0)]
    while (end := found[-1][0][-1] + 1) < side:
        found.append((np.arange(end - overlap, min(end - overlap + block, side)), overlap, 0))
    return found


def replay(result, block, overlap, wraps=False, straight=False, earlier=None, weigh=None):
    """Lay the blocks again, and check the picture. Returns each block's error, with those of every place."""
    values, size = np.atleast_3d(result.sample).astype(float), result.step.shape
    source = np.full((*size, 2), -1) if earlier is None else earlier.source.copy()
    number, choices = 0 if earlier is None else earlier.step.max(), []
    for (rows, top, bottom), (columns, left, right) in itertools.product(
        *(spans(side, block, overlap, wraps) for side in size)
    ):
        number, there = number + 1, np.ix_(rows, columns)
        known = source[there][..., 0] >= 0
        corner = tuple((result.source[there] - positions(known.shape))[result.step[there] == number][0])
        lying = values[source[there][..., 0], source[there][..., 1]]
        squares = ((windows_of(values, known.shape) - lying) ** 2).sum(axis=4) * known
        errors = squares.sum(axis=(2, 3)) / max(known.sum(), 1)
        errors = errors if weigh is None else weigh(errors, there)
        choices.append((errors[corner], errors))
        keep = kept_by_cuts(squares[corner], left, top, right, bottom)
        if straight:
            keep = (positions(known.shape) >= (top // 2, left // 2)).all(axis=2)
        source[there] = np.where((keep | ~known)[..., None], positions(known.shape) + corner, source[there])
    assert number == result.step.max()
    assert np.array_equal(result.source, source)
    assert np.array_equal(result.image, result.sample[source[..., 0], source[..., 1]])
    return choices


@pytest.mark.parametrize("sample", [CLOUDS, HEIGHTS], ids=["rgb", "grey"])
@pytest.mark.parametrize(("size", "tileable"), [((37, 49), False), ((43, 34), True), ((32, 24), True)])
def test_each_block_is_the_best_match_and_is_cut_where_it_agrees(sample, size, tileable):
    result = ts.quilt(sample, size, 13, 5, tolerance=0, tileable=tileable)
    for chosen, errors in replay(result, 13, 5, tileable):
        assert chosen == pytest.approx(errors.min(), rel=1e-5)


def test_matched_blocks_join_straight_down_the_middle_of_the_overlap():
    result = ts.quilt(CLOUDS, (37, 49), 13, 5, tolerance=0, stage="matched")
    for chosen, errors in replay(result, 13, 5, straight=True):
        assert chosen == pytest.approx(errors.min(), rel=1e-5)


@pytest.mark.parametrize(("given", "tolerance"), [({}, 0.1), ({"tolerance": 0.6}, 0.6)])
def test_a_block_is_drawn_evenly_from_those_within_the_tolerance(given, tolerance):
    choices = replay(ts.quilt(clouds((20, 21, 3), blur=0.6), 125, 14, 4, **given), 14, 4)
    choices = [(chosen, errors) for chosen, errors in choices if errors.min() > 0]
    assert 0.9 * tolerance < max(chosen / errors.min() - 1 for chosen, errors in choices) <= tolerance + 1e-5
    by_error, by_place = [], []
    for chosen, errors in choices:
        if len(good := errors[errors <= (1 + tolerance) * errors.min()]) > 1:
            by_error.append((good < chosen).sum() / (len(good) - 1))
            by_place.append((good == chosen).argmax() / (len(good) - 1))
    assert 0.35 < np.mean(by_error) < 0.65 and 0.35 < np.mean(by_place) < 0.65


def test_random_blocks_lie_edge_to_edge():
    step = ts.quilt(PEBBLES, (40, 50), 20, stage="random").step
    assert np.array_equal(step, np.kron([[1, 2, 3], [4, 5, 6]], np.ones((20, 20)))[:, :50])


def test_random_blocks_and_the_first_block_come_from_anywhere():
    sample, everywhere = CLOUDS[:6, :7], set(np.ndindex(3, 4))
    corners = ts.quilt(sample, 48, 4, stage="random").source[::4, ::4]
    assert set(map(tuple, corners.reshape(-1, 2))) == everywhere
    assert {tuple(ts.quilt(sample, 4, 4, seed=seed).source[0, 0]) for seed in range(60)} == everywhere


def test_each_stage_hides_the_joins_better():
    def join_strength(stage):
        result = ts.quilt(PEBBLES, 200, 30, 8, stage=stage)
        return abs(np.diff(result.image.astype(float), axis=1))[np.diff(result.step, axis=1) != 0].mean()

    assert join_strength("random") / 1.5 > join_strength("matched") > join_strength("cut")


@pytest.mark.parametrize(
    ("side", "block", "overlap", "narrowed"), [(30, 12, 9, 6), (14, 13, 6, 3), (20, 13, 5, 5), (9, 13, 2, 2)]
)
def test_a_tileable_overlap_is_at_most_half_a_block_and_a_quarter_of_the_side(side, block, overlap, narrowed):
    wide, narrow = (ts.quilt(CLOUDS, side, block, each, tileable=True) for each in (overlap, narrowed))
    assert np.array_equal(wide.source, narrow.source) and wide.step.max() >= 4
    assert not np.array_equal(wide.source, ts.quilt(CLOUDS, side, block, narrowed - 1, tileable=True).source)


@pytest.mark.parametrize("tileable", [False, True])
def test_the_inspector_marks_where_each_block_came_from(tileable):
    result = ts.quilt(PEBBLES, (52, 70), 24, 6, tileable=tileable)
    places = itertools.product(*(spans(side, 24, 6, tileable) for side in (52, 70)))
    for number, ((rows, *_), (columns, *_)) in list(enumerate(places, 1))[1:]:
        down, across = np.argwhere(result.step[np.ix_(rows, columns)] == number)[0]
        top, left = result.source[rows[down], columns[across]] - (down, across)
        _, figure = explain_pixel(result, (rows[down], columns[across]))
        assert [left + 0.5, top + 0.5] in figure.panels[1].marks[1].items


def test_defaults_shrink_to_a_small_sample_and_explicit_values_do_not():
    usual, small = (ts.quilt(sample, 20).settings for sample in (PEBBLES, CLOUDS[:20]))
    assert (usual["block"], usual["overlap"], small["block"], small["overlap"]) == (50, 10, 12, 4)
    with pytest.raises(ts.InputError, match=r"block can't be 50.*2 to 20"):
        ts.quilt(CLOUDS[:20], 64, block=50)
    with pytest.raises(ts.InputError, match=r"overlap can't be 12.*1 to 11, or a larger block"):
        ts.quilt(PEBBLES, 64, block=12, overlap=12)


def transfer_error(sample, target, fidelity, stretched=True):
    """Section 3's sum of the overlap error and the correspondence error, each as a mean over pixels."""
    texture = ndimage.gaussian_filter(sample @ (0.299, 0.587, 0.114), 1, mode="mirror")
    target = target.astype(float)
    if stretched:
        (low, high), (darkest, brightest) = (np.percentile(each, (2, 98)) for each in (texture, target))
        target = low + (target - darkest) / (brightest - darkest) * (high - low)

    def weigh(overlap_errors, there):
        blocks = np.lib.stride_tricks.sliding_window_view(texture, target[there].shape)
        in_three_channels = 3 * ((blocks - target[there]) ** 2).mean(axis=(2, 3))
        return fidelity * in_three_channels + (1 - fidelity) * overlap_errors

    return weigh


@pytest.mark.parametrize(("fidelity", "tileable"), [(0.7, False), (0.9, False), (0.4, True)])
def test_each_pass_of_a_transfer_weighs_the_target_against_what_lies_there(fidelity, tileable):
    target, earlier = clouds((45, 52), 3, blur=3) // 4 + 20, None
    weigh = transfer_error(CLOUDS, target, fidelity)
    given = {"target": target, "fidelity": fidelity, "tolerance": 0, "tileable": tileable}
    for passes, (block, overlap) in enumerate([(15, 5), (10, 3), (6, 2)], 1):
        result = ts.quilt(CLOUDS, target.shape, 15, 5, passes=passes, **given)
        for chosen, errors in replay(result, block, overlap, tileable, earlier=earlier, weigh=weigh):
            assert chosen <= errors.min() + 0.5
        earlier = result


def test_a_transfer_draws_within_the_tolerance():
    target = clouds((70, 70), 3, blur=3)
    result = ts.quilt(CLOUDS, 70, 12, 4, target=target, passes=1, tolerance=0.3)
    choices = replay(result, 12, 4, weigh=transfer_error(CLOUDS, target, 0.7))
    assert 1.27 < max(chosen / errors.min() for chosen, errors in choices) < 1.301


def test_a_flat_target_keeps_its_own_brightness_at_either_depth():
    target = np.full((30, 30), 150, np.uint8)
    result = ts.quilt(CLOUDS, 30, 8, 2, target=target, passes=1, tolerance=0)
    for chosen, errors in replay(result, 8, 2, weigh=transfer_error(CLOUDS, target, 0.7, stretched=False)):
        assert chosen <= errors.min() + 0.5
    deep = ts.quilt(CLOUDS * np.uint16(257), 30, 8, 2, target=target, passes=1, tolerance=0)
    assert np.array_equal(deep.source, result.source)


def test_passes_stop_shrinking_at_blocks_of_four_with_an_overlap_of_one():
    steps = [ts.quilt(CLOUDS, 13, 5, 1, target=CLOUDS, passes=each).step.max() for each in (1, 2, 3)]
    assert steps == [3 * 3, 3 * 3 + 4 * 4, 3 * 3 + 2 * 4 * 4]


def test_without_a_target_its_settings_do_nothing():
    plain, other = ts.quilt(CLOUDS, 30), ts.quilt(CLOUDS, 30, passes=5, fidelity=0.1)
    assert np.array_equal(shifts_of(plain), shifts_of(other))


@pytest.mark.parametrize("depth", [np.uint8(1), np.uint16(257)])
def test_transfer_follows_a_colour_targets_brightness_with_a_grey_sample(depth):
    target = np.full((30, 30, 3), (90, 0, 255), np.uint8)
    target[:, 15:] = 0, 200, 0
    image = ts.quilt(gallery_pixels("clouds")[..., 0] * depth, 60, 18, target=target).image / depth
    assert image.shape == (60, 60)
    assert image[:, 34:].mean() > image[:, :26].mean() + 80


def test_a_tileable_overlap_never_reaches_past_the_next_block():
    # Five blocks go round, so they lie as little as five pixels apart.
    replay(ts.quilt(CLOUDS, 26, 12, 6, tileable=True), block=11, overlap=5, wraps=True)


def test_random_blocks_match_nothing_even_in_a_transfers_later_passes():
    target = clouds((30, 30), 3, blur=3)
    given = {"target": target, "tolerance": 0, "stage": "random", "passes": 2}
    weak, strong = (ts.quilt(CLOUDS, 30, 9, fidelity=each, **given) for each in (0.3, 1))
    assert np.array_equal(weak.source, strong.source)


def test_a_great_many_perfect_matches_all_get_their_turn():
    lefts = ts.quilt(np.zeros((4, 600), np.uint8), (4, 400), 4, 2).source[0, 2::2, 1]
    assert np.bincount(lefts % 3).min() > 40


def test_a_later_pass_keeps_its_overlap_narrower_than_its_block():
    steps = [ts.quilt(CLOUDS, 13, 10, 9, target=CLOUDS, passes=each).step.max() for each in (1, 2)]
    assert steps == [4 * 4, 4 * 4 + 8 * 8]  # blocks of 10 and then of 6, each a pixel from the last
