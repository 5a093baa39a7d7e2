import cv2
import numpy as np
import pytest

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.matching.layout import Layer
from texsynth.methods.shared.neighbourhoods import l_shape, prepare_scan
from texsynth.methods.wei_levoy import algorithm
from texsynth.methods.wei_levoy.tree import LEAF, _two_means, build_tree

L_OF_5 = [(down, right) for down in (-2, -1, 0) for right in range(-2, 3) if (down, right) < (0, 0)]
SQUARE_OF_3 = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1)]


def cells(image, row, column, offsets):
    return [image[(row + down) % len(image), (column + right) % image.shape[1]] for down, right in offsets]


def plain_scan(sample, noise, parents=None, weights=1):
    """The paper's loop. Gives the colours, since places with the same neighbourhood may tie."""
    output = noise.astype(float)
    places = [(y, x) for y in range(2, len(sample) - 2) for x in range(2, sample.shape[1] - 2)]

    def neighbourhood(image, above, y, x):
        return cells(image, y, x, L_OF_5) + (
            [] if above is None else cells(above, y // 2, x // 2, SQUARE_OF_3)
        )

    ours, theirs = parents or (None, None)
    table = np.array([neighbourhood(sample, ours, *place) for place in places], float)
    for pixel in np.ndindex(output.shape):
        squares = (table - neighbourhood(output, theirs, *pixel)) ** 2
        output[pixel] = sample[places[(weights * squares).sum(axis=1).argmin()]]
    return output


@pytest.mark.parametrize("kind", ["even", "gaussian"])
def test_two_levels_are_the_papers_scan_from_noise_with_a_wrapping_l(kind, random, monkeypatch):
    """Gaussian weights have a deviation of a quarter of the window, and the two levels then count alike."""
    in_l = np.exp(-np.square(L_OF_5).sum(axis=1) / (2 * 1.25**2)) if kind == "gaussian" else np.ones(12)
    in_both = np.r_[in_l, np.full(9, in_l.sum() / 9 if kind == "gaussian" else 1)]
    noises, draw = [], algorithm.white_noise
    monkeypatch.setattr(
        algorithm, "white_noise", lambda *given: noises.append(draw(*given)) or noises[-1].copy()
    )
    monkeypatch.setattr(algorithm, "_near_the_edges", lambda *_: np.zeros(0, int))
    sample = random.integers(2**16, size=(28, 30), dtype=np.uint16)
    result = ts.synthesize(sample, (12, 16), "wei-levoy", window=5, levels=2, weights=kind, starts=1)
    half = cv2.pyrDown(sample.astype(np.float32))
    coarse = plain_scan(half, half.flat[noises[0]], weights=in_l)
    assert np.array_equal(half.flat[result._workings[0]], coarse)
    assert np.array_equal(result.image, plain_scan(sample, sample.flat[noises[1]], (half, coarse), in_both))
    assert np.array_equal(result.step.ravel(), np.arange(1, 193))


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("shades", [(0, 255), (255, 0)])
def test_of_several_noises_it_keeps_the_one_that_keeps_the_colours(count, shades, monkeypatch):
    """A noise that is all of one shade stays so, since the sample has room for either."""
    sample = np.tile(np.repeat(np.uint8(shades), [44, 20]), (64, 1))
    rare, common = 16 * 32 + 28, 16 * 32 + 5  # places in the halved sample
    starts = iter([rare, *[rare, common, rare][:count], 16 * 64 + 10])
    monkeypatch.setattr(
        algorithm, "white_noise", lambda level, *_: np.full(level.size, next(starts), np.int32)
    )
    result = ts.synthesize(sample, 16, "wei-levoy", window=5, levels=2, starts=count)
    assert abs(result.image.mean() - shades[0]) < 64
    assert (result._workings[0] % 32 < 22).all() and next(starts, None) is None


def test_the_pixels_matched_again_are_those_whose_window_wraps_and_one_more():
    again = np.zeros((12, 15), bool)
    again.flat[algorithm._near_the_edges((12, 15), 5)] = True
    assert np.array_equal(again, np.pad(np.zeros((7, 10), bool), (3, 2), constant_values=True))


def test_each_place_is_in_one_small_leaf_and_its_own_neighbourhood_leads_to_it(random):
    planes = random.random((3, 24, 24), np.float32)
    colour = Layer(planes, np.ones(3), l_shape(5) * random.uniform(0.1, 4, (5, 5)))
    scan = prepare_scan(colour, (24, 24), True, np.ones((24, 24), bool))
    tree = build_tree(scan, random)
    leaves = tree.spans[tree.first_child == 0]
    assert np.diff(leaves).max() <= LEAF and np.diff(leaves).sum() == 400
    assert sorted(tree.places) == list(scan.candidates)
    for place in scan.candidates:
        scan.source[:] = np.arange(576).reshape(24, 24)
        scan.source.flat[place] = 50
        algorithm._match_in_tree(scan, tree, np.array([place]))
        assert scan.source.flat[place] == place


def test_the_tree_search_takes_the_best_place_of_one_leaf_which_is_not_always_the_best_of_all(random):
    planes = random.random((1, 24, 24), np.float32)
    scan = prepare_scan(Layer(planes, np.ones(1), l_shape(5)), (12, 12), True, np.ones((24, 24), bool))
    tree, missed = build_tree(scan, random), 0
    table = np.array([cells(planes[0], *divmod(place, 24), L_OF_5) for place in tree.places])
    for _ in range(20):
        scan.source[:] = random.integers(576, size=(12, 12))
        distances = ((table - cells(planes.ravel()[scan.source], 6, 6, L_OF_5)) ** 2).sum(axis=1)
        algorithm._match_in_tree(scan, tree, np.array([6 * 12 + 6]))
        taken = list(tree.places).index(scan.source[6, 6])
        start, end = next(span for span in tree.spans[tree.first_child == 0] if span[0] <= taken < span[1])
        assert taken == start + distances[start:end].argmin()
        missed += taken != distances.argmin()
    assert missed > 2


def test_the_tree_is_another_search_with_a_like_result():
    sample = gallery_pixels("pebbles")[:48, :48]
    exact, tree = (ts.synthesize(sample, 48, "wei-levoy", search=each).image for each in ("exact", "tree"))
    assert not np.array_equal(exact, tree)
    assert (
        abs(np.diff(tree.astype(int), axis=1)).mean() < 1.3 * abs(np.diff(sample.astype(int), axis=1)).mean()
    )


def test_the_edges_are_matched_again_so_that_a_single_level_tiles():
    images = np.array(
        [
            ts.synthesize(gallery_pixels("clouds"), 40, "wei-levoy", seed=seed, levels=1).image
            for seed in range(4)
        ],
        float,
    )
    assert abs(images[:, 0] - images[:, -1]).mean() < 2 * abs(np.diff(images, axis=1)).mean()


@pytest.mark.parametrize("square", [1, 2, 3])
def test_a_chessboard_stays_one_but_for_faults_where_the_noise_began_it_twice(square):
    sample = (np.indices((36, 36)) // square).sum(axis=0).astype(np.uint8) % 2 * 255
    image = ts.synthesize(sample, (41, 50), "wei-levoy").image
    assert set(np.unique(image)) == {0, 255}
    assert (image[square:] != image[:-square]).mean() > 0.8 < (image[:, square:] != image[:, :-square]).mean()


def test_levels_that_the_sample_has_no_room_for_are_named():
    result = ts.synthesize(gallery_pixels("pebbles")[:40, :40], 16, "wei-levoy", levels=5)
    assert "only 2 of the 5 levels" in result.notes[0] and len(result._workings) == 2


def test_a_node_is_split_between_its_two_clusters_and_only_if_it_is_too_large_for_a_leaf(random):
    vectors = random.normal(size=(60, 4)) + np.where(np.arange(60)[:, None] % 3, 20, 30)
    assert np.array_equal(_two_means(vectors)[2], np.arange(60) % 3 > 0)
    colour = Layer(random.random((1, 24, 24), np.float32), np.ones(1), l_shape(5))
    tree = build_tree(prepare_scan(colour, (24, 24), True, np.ones((24, 24), bool)), random)
    assert np.diff(tree.spans[tree.first_child > 0]).min() > LEAF
