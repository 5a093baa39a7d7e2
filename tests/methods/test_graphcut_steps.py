"""The steps of graph cuts around the cut itself, each against a plain reference or a planted answer."""

import numpy as np
import pytest

from tests.block_references import clouds, positions
from texsynth.methods.graphcut import GRAPHCUT
from texsynth.methods.graphcut.blending import blend_seams
from texsynth.methods.graphcut.canvas import Canvas, Source, Window
from texsynth.methods.graphcut.coarse import BandedCutter, Cut, coarse_spacing
from texsynth.methods.graphcut.layers import with_layers
from texsynth.methods.graphcut.placement import ErrorRegion, draw_offsets

SAMPLE = clouds((24, 24, 3))


def begun(sample, size, columns, offset, **given):
    """A canvas whose first columns are copied from the sample, and the layered method that goes on with it."""
    settings = GRAPHCUT.resolve(sample, given)
    source = Source(sample, np.ones(sample.shape[:2], bool), coarse_spacing(min(sample.shape[:2])))
    canvas = Canvas(sample, source, size, settings)
    canvas.paste(Window(np.arange(size[0]), np.arange(columns)), offset, np.ones((size[0], columns), bool))
    return canvas, with_layers(canvas, settings, None)


def rough_cut(method, offset):
    region = method.regions.first_gap()
    window = region.window(method.level.spacing)
    return method.cutter.rough(region, window, method.canvas.under(window), offset, None)


def exact_cut(method, rough):
    return method.cutter.exact(method.regions.first_gap(), rough, None)


@pytest.mark.parametrize(
    ("costs", "covered", "chosen"),
    [
        ([3, 4, 5], [10, 40, 45], 1),  # the least for each new pixel, which is not the least in all
        ([-1, -3, 2], [0, 0, 0], 1),
        ([1, 0, 2], [0, 0, 0], None),  # nothing is mended
    ],
)
def test_of_several_tries_the_cheapest_for_what_it_covers_is_pasted(costs, covered, chosen):
    canvas, method = begun(SAMPLE, (8, 16), 8, (0, 0))
    window, mask = Window(np.arange(8), np.arange(8, 16)), np.ones((8, 8), bool)
    method.offsets = lambda _: [(0, 0), (1, 0), (2, 0)]
    method.cutter.rough = lambda region, _, old, offset, data_cost: Cut(window, offset, mask)
    method._cost_and_cover = lambda rough, *_: (costs[rough.offset[0]], covered[rough.offset[0]])
    method.lay_patch(method.regions.first_gap())
    assert [piece.offset[0] for piece in canvas.pieces[1:]] == ([] if chosen is None else [chosen])


def test_an_offset_is_drawn_with_the_papers_probability(random):
    """P(t) ∝ exp(−C(t) / kσ²). One known pixel beside the gap makes C(t) a single squared difference."""
    sample = np.tile(np.uint8([0, 40, 80, 120, 160, 200]), (6, 1))
    matcher = begun(sample, (1, 2), 1, (0, 1))[1].matcher
    region = ErrorRegion((0, 1), (range(1), range(2)), (range(1), range(2)))
    costs, covers = matcher.costs(region), matcher.covers(region)
    drawn = [next(draw_offsets(region, costs, covers, 0.5, random))[1] for _ in range(1500)]
    chances = np.exp(-((sample[0, :5] - 40.0) ** 2) / (0.5 * sample.var()))
    assert np.bincount(drawn, minlength=5) / 1500 == pytest.approx(chances / chances.sum(), abs=0.04)


def test_tries_are_not_beside_each_other():
    _, method = begun(SAMPLE, (8, 16), 8, (5, 5), tries=6)
    offsets = np.array(list(method.offsets(method.regions.first_gap())))
    apart = abs(offsets[:, None] - offsets).max(axis=2)
    assert offsets[0].tolist() == [5, 5] and len(offsets) == 6 and np.sort(apart)[:, 1].min() > 2


@pytest.mark.parametrize("miss", [(1, 0), (-1, 1), (0, -1)])
def test_an_offset_from_the_coarse_grid_is_moved_to_the_exact_fit(miss):
    canvas, method = begun(clouds((150, 150), blur=2), (40, 80), 40, (31, 17))
    assert canvas.source.spacing > 1
    assert exact_cut(method, rough_cut(method, (31 + miss[0], 17 + miss[1]))).offset == (31, 17)


def test_the_next_gap_is_the_first_in_reading_order_and_its_patch_reaches_back_over_the_old_pixels():
    canvas, method = begun(SAMPLE, (12, 60), 20, (0, 0), patch=20)
    canvas.paste(Window(np.arange(8), np.arange(20, 60)), (0, -36), np.ones((8, 40), bool))
    region = method.regions.first_gap()
    assert region.pixel == (8, 20) and region.patch_bounds == (range(1, 12), range(13, 33))


def test_a_part_that_is_used_already_costs_more_than_one_that_is_not():
    canvas, method = begun(SAMPLE, (8, 8), 0, (0, 0))
    used, fresh = canvas.source.position(*np.indices((24, 24))).reshape(2, -1)
    balance = method.balance
    balance.add(used[:0], used)
    again, swapped, other = (
        balance.cost_of(*each, 1) for each in ((used[:0], used), (used, used), (used[:0], fresh))
    )
    assert other < swapped == 0 < again
    costs = balance.placement_costs((1, 1), (0, 0))
    assert costs[:12].mean() > 0 > costs[12:].mean()


def blend(sample, places, wraps=(False, False), hole=None):
    flat = places[..., 0] * sample.shape[1] + places[..., 1]
    return blend_seams(flat, positions(sample.shape), wraps, np.ones(sample.shape, bool), hole, sample)


@pytest.mark.parametrize("wraps", [(False, False), (True, False), (True, True)])
def test_blending_is_the_least_squares_picture(wraps, random):
    """Each difference should be the mean of the two patches' own, and each pixel its copy, with a weight of 1 / 25."""
    sample = clouds((40, 40), blur=3).astype(np.uint16) * 200
    places = positions((7, 9)) + random.integers(2, 28, (3, 2))[random.integers(3, size=(7, 9))]
    unknown = np.eye(63).reshape(7, 9, 63)
    rows, wanted = list(np.eye(63) / 5), list(sample[*places.reshape(-1, 2).T] / 5)
    for axis, step in enumerate(np.eye(2, dtype=int)):
        for s in np.ndindex(7, 9):
            t = tuple(np.add(s, step) % (7, 9))
            if wraps[axis] or t[axis]:
                rows.append(unknown[t] - unknown[s])
                starts = np.array([places[s], places[t] - step])
                wanted.append(np.mean(sample[*(starts + step).T].astype(float) - sample[*starts.T]))
    plain = np.linalg.lstsq(np.array(rows), wanted, rcond=None)[0].reshape(7, 9)
    assert abs(blend(sample, places, wraps) - plain.clip(sample.min(), sample.max())).max() < 2


def test_a_fill_takes_the_whole_of_a_step_since_its_surroundings_cannot_change():
    sample = clouds((60, 120)) // 32 + np.repeat(np.uint8([100, 160]), 60)
    hole, places = np.zeros(sample.shape, bool), positions(sample.shape)
    hole[15:45, 15:45] = True
    places[hole] += (0, 60)
    filled = blend(sample, places, hole=hole).astype(int)
    assert np.array_equal(filled[~hole], sample[~hole])
    assert abs((filled[20:40, 15] - filled[20:40, 14]).mean()) < 15 and filled[30, 30] > 145


@pytest.mark.parametrize("column", [27, 28, 29])
def test_the_exact_cut_finds_a_narrow_valley_between_the_coarse_nodes(column, monkeypatch):
    """The old and the new pixels differ less and less towards two columns, on which they agree."""
    sample = clouds((150, 150), blur=2) // 2
    sample[60:100, :60] = sample[:40, :60] + (4 * abs(np.arange(60) - column - 0.5).astype(int)).clip(0, 100)
    _, method = begun(sample, (40, 80), 40, (0, 0), variety=0, patch=80)
    monkeypatch.setattr(BandedCutter, "_nudged", lambda _, offset, *__: offset)
    cut = exact_cut(method, rough_cut(method, (60, 0)))
    assert set(cut.window.columns[cut.is_new[cut.is_new.any(axis=1)].argmax(axis=1)]) == {column + 1}


def test_an_offset_is_nudged_by_the_pixels_along_its_seam_alone():
    """Most old pixels, on either side of the seam, would have it go the other way."""
    canvas, method = begun(clouds((150, 150), blur=2), (40, 100), 60, (31, 16), patch=140)
    canvas.paste(Window(np.arange(40), np.arange(25, 35)), (31, 18), np.ones((40, 10), bool))
    rough = rough_cut(method, (31, 17))
    rough = rough._replace(is_new=np.broadcast_to(rough.window.columns >= 30, rough.is_new.shape))
    assert exact_cut(method, rough).offset == (31, 18)
