import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import texsynth as ts
from texsynth.figures.wang import atlas
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.wang import WANG
from texsynth.methods.wang.algorithm import stochastic_layout
from texsynth.methods.wang.diamonds import _LEEWAY, EAST, NORTH, SOUTH, WEST, Cutter, diagonal_cut

PEBBLES = gallery_pixels("pebbles")[:48, :48]


def test_the_cut_is_the_cheapest_path_from_corner_to_corner(random):
    for _ in range(5):
        surface = random.random((7, 7))
        paths = [
            np.arange(7) + aside
            for middle in itertools.product(range(-2, 3), repeat=5)
            if abs(np.diff(aside := (0, *middle, 0))).max() <= 1
        ]
        best = min(
            (path for path in paths if path[1:].min() >= 1), key=lambda path: surface[range(7), path].sum()
        )
        cut, error = diagonal_cut(surface, 2)
        assert np.array_equal(cut.argmax(axis=1), best) and error == pytest.approx(
            surface[range(7), best].mean()
        )


@given(st.integers(1, 6), st.integers(1, 6), st.integers(2, 4), st.integers(0, 99))
def test_edges_match_all_round_and_every_tile_is_in_the_set(rows, columns, colours, seed):
    layout = stochastic_layout((rows, columns), colours, True, np.random.default_rng(seed))
    assert np.array_equal(layout[..., NORTH], np.roll(layout[..., SOUTH], 1, axis=0))
    assert np.array_equal(layout[..., WEST], np.roll(layout[..., EAST], 1, axis=1))
    assert not (layout @ (1, -1, -1, 1) % colours).any()


def test_the_tiling_has_no_period(random):
    tiles = stochastic_layout((40, 40), 2, False, random) @ (8, 4, 2, 1)
    assert len(np.unique(tiles)) == 8
    for shift in list(np.ndindex(20, 20))[1:]:
        assert (np.roll(tiles, shift, (0, 1)) == tiles).mean() < 0.25


@pytest.mark.parametrize("side", [16, 17])
def test_the_sample_runs_on_across_every_edge_and_the_atlas_rebuilds_the_output(side):
    result = ts.synthesize(
        PEBBLES.astype(np.uint16) * 257, 4 * side, "wang", tile_size=side, colours=3, tries=2
    )
    inner = np.arange(4 * side) % side % (side - 1) > 0  # four tiles meet at a corner
    for edge in range(side, 4 * side, side):
        assert (result.source[edge] - result.source[edge - 1] == (1, 0))[inner].all()
        assert (result.source[:, edge] - result.source[:, edge - 1] == (0, 1))[inner].all()
    tiles = atlas(result).reshape(3, side, 9, side, 3)
    laid = [np.hstack([tiles[e, :, 3 * n + w] for n, e, _, w in row]) for row in result._workings.layout]
    assert np.array_equal(np.vstack(laid), result.image)
    assert len({tiles[row, :, column].tobytes() for row, column in np.ndindex(3, 9)}) == 27


def test_it_tries_again_until_a_set_is_good_and_else_keeps_the_best():
    every = ts.synthesize(PEBBLES, 8, "wang", diamonds="random", tries=12, good_enough=0)._workings
    assert len(every.errors) == 12 and every.tiles.error == min(every.errors) < every.errors[0]
    early = ts.synthesize(PEBBLES, 8, "wang", diamonds="random", good_enough=min(every.errors))._workings
    assert early.errors == every.errors[: np.argmin(every.errors) + 1]


def test_tiles_hold_whole_repeats_so_a_pattern_stays_exact(random):
    pattern = np.tile(random.integers(256, size=(9, 13), dtype=np.uint8), (6, 5))
    image = ts.synthesize(pattern, 100, "wang").image
    assert np.array_equal(image[9:], image[:-9]) and np.array_equal(image[:, 13:], image[:, :-13])


def test_a_stretch_to_wrap_is_named():
    assert "40 × 40" in ts.synthesize(PEBBLES, 43, "wang", True, tile_size=20, tries=1).notes[0]
    assert not ts.synthesize(PEBBLES, 40, "wang", True, tile_size=20, tries=1).notes


def test_a_cut_strays_further_from_the_diagonal_in_a_larger_tile():
    def stray(side):
        tiles = ts.synthesize(gallery_pixels("pebbles"), 8, "wang", tile_size=side, tries=1)._workings.tiles
        cuts = np.reshape(tiles.cuts, (-1, side // 2, side // 2))
        return np.ptp(cuts.sum(axis=2), axis=0).max()

    assert stray(64) > stray(16) >= 1


def test_each_cut_runs_through_the_differences_of_the_two_diamonds_that_meet_there():
    tiles = ts.synthesize(PEBBLES, 8, "wang", tile_size=20, tries=1)._workings.tiles
    for quarter, cuts in zip(tiles.quarters, tiles.cuts, strict=True):
        for level, upright in np.ndindex(2, 2):
            one, other = (
                PEBBLES[*np.moveaxis(places, 2, 0)].astype(float)
                for places in (
                    quarter.in_level_box + tiles.diamonds.level[level],
                    quarter.in_upright_box + tiles.diamonds.upright[upright],
                )
            )
            plain, _ = diagonal_cut(((one - other) ** 2).sum(axis=2), round(_LEEWAY * 20))
            assert np.array_equal(cuts[level, upright], plain)


def test_diamonds_are_matched_along_all_four_sides_and_nowhere_else():
    compared = Cutter(PEBBLES, (40, 40), WANG.resolve(PEBBLES, {}))._overlap
    off_side = abs(abs(np.indices((40, 40)) - 19.5).sum(axis=0) - 20)
    assert compared[off_side < 1].all() and not compared[off_side > _LEEWAY * 40].any()
