"""RSGF against section 4.2 of López Recas's thesis, worked out slowly from where each block came from."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest

import texsynth as ts
from tests import lattices
from tests.block_references import (
    clouds,
    kept_by_cuts,
    off_lattice,
    periodic,
    positions,
    shifts_of,
    windows_of,
    worst_slip,
)
from texsynth.analysis.light import even_light
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.shared import lattice_setting

# The sample doesn't repeat, so only the given lattice can keep its blocks in step, and gaps gain by straying.
CLOUDS = clouds((44, 47, 3), blur=1.5)
BASIS = np.array([[9.37, 2.21], [-3.63, 11.45]])
LATTICE = ts.Lattice(*BASIS)
SIDES = {"left": (0, -1), "top": (-1, 0), "right": (0, 1), "bottom": (1, 0)}


class Blocks:
    """The grid of a result with straight joins. A tileable one has its edges where the step changes."""

    def __init__(self, result, block=None):
        self.size, self.wraps = result.step.shape, result.settings["tileable"]
        block = block or result.settings["block"]
        self.edges = [
            [0, *np.flatnonzero(np.diff(line)) + 1, len(line)]
            if self.wraps
            else list(range(0, len(line) + block, block))
            for line in (result.step[:, 0], result.step[0])
        ]
        self.sources = result.source[np.ix_(self.edges[0][:-1], self.edges[1][:-1])]
        self.count = self.sources.shape[:2]
        self.all = list(np.ndindex(self.count))
        self.gaps = [each for each in self.all if sum(each) % 2]

    def corner(self, block):
        return np.array([edges[at] for edges, at in zip(self.edges, block, strict=True)])

    def shape(self, block):
        return self.corner(np.add(block, 1)) - self.corner(block)

    def border(self, gap, width):
        """Figure 4.9: the sample positions that the neighbours give a gap's wedges, or -1; and its sides."""
        shape, given = self.shape(gap), {}
        for side, step in SIDES.items():
            near = np.add(gap, step)
            if self.wraps or ((near >= 0) & (near < self.count)).all():
                near = tuple(near % self.count)
                given[side] = self.sources[near] - np.where(np.less(step, 0), self.shape(near), shape) * step
        border = np.full((*shape + width, 2), -1)
        for y, x in np.ndindex(*shape + width):
            depths = {"left": x, "top": y, "right": len(border[0]) - 1 - x, "bottom": len(border) - 1 - y}
            side = min(depths, key=depths.get)
            if depths[side] < width and side in given:
                border[y, x] = given[side] + (y, x) - width // 2
        return border, list(given)


def in_step(corner, basis):
    """Equation 4.3: the whole pixels that are a multiple of the translation vectors away from a corner."""
    return np.rint(corner + (positions((41, 41)) - 20).reshape(-1, 2) @ basis).astype(int)


def check_gaps(result, basis, border, margin, tolerance=3, block=None):
    """Section 4.2.2. Returns how far each gap's block lies from the lattice."""
    blocks, values, strays = Blocks(result, block), result.sample.astype(float), []
    largest = np.max([blocks.shape(each) for each in blocks.all], axis=0)
    places = positions(values.shape).reshape(-1, 2)
    places = places[((places >= margin) & (places + largest + margin <= values.shape[:2])).all(axis=1)]
    for gap in blocks.gaps:
        distances = np.zeros(len(places))
        if basis is not None:
            points = in_step(blocks.corner(gap), basis)
            points = points[((points > -10) & (points < 70)).all(axis=1)]
            distances = abs(places[:, None] - points).max(axis=2).min(axis=1)
        allowed, (wedges, _) = places[distances <= tolerance], blocks.border(gap, border)
        mask = wedges[..., 0] >= 0
        theirs = values[*wedges[mask].T]
        ours = windows_of(values, mask.shape)[*(allowed - border // 2).T][:, mask]
        if result.settings["match"] == "colour":
            costs = ((ours - theirs) ** 2).sum(axis=(1, 2))  # equation 4.4
        else:
            covariance = ((ours - ours.mean(1, keepdims=True)) * (theirs - theirs.mean(0))).mean(1).sum(1)
            costs = -covariance / (ours.std(1) * theirs.std(0)).sum(1)
        assert blocks.sources[gap].tolist() == allowed[costs.argmin()].tolist()
        strays.append(distances[distances <= tolerance][costs.argmin()])
    return strays


def blended(blocks, values, width):
    """Equations 4.6 to 4.9: each block fades in and out linearly, over a band centred on each shared edge."""
    image = np.zeros(blocks.size + values.shape[2:])
    for block in blocks.all:
        offsets, weights = [], []
        for axis, (at, length) in enumerate(zip(block, blocks.shape(block), strict=True)):
            offset = np.arange(-(width // 2), length + width - width // 2)
            rise, fall = (
                np.clip((offset - edge + width // 2 + 1) / (width + 1), 0, 1) for edge in (0, length)
            )
            rise = rise if blocks.wraps or at > 0 else 1
            fall = fall if blocks.wraps or at < blocks.count[axis] - 1 else 0
            offsets.append(offset)
            weights.append(np.broadcast_to(rise - fall, offset.shape))
        for (y, down), (x, across) in itertools.product(*map(zip, offsets, weights)):
            pixel = blocks.corner(block) + np.array((y, x))
            if blocks.wraps or ((pixel >= 0) & (pixel < blocks.size)).all():
                image[*pixel % blocks.size] += down * across * values[*blocks.sources[block] + (y, x)]
    return image


@pytest.mark.parametrize(
    ("basis", "side"), [([[12, 0], [0, 17]], 70), ([[9, 11], [10, -8]], 70), ([[20, 0], [0, 20]], 41)]
)
def test_a_strictly_periodic_sample_is_continued_exactly(basis, side):
    whole = periodic(np.array(basis), (200, 233))
    assert np.array_equal(ts.rsgf(whole[:side, :side], (200, 233)).image, whole)


def test_random_blocks_come_first_like_a_chessboard_and_each_is_one_piece_of_the_sample():
    result = ts.rsgf(CLOUDS, (25, 37), LATTICE, 10, blend=0)
    order = np.array([[1, 7, 2, 8], [9, 3, 10, 4], [5, 11, 6, 12]])
    assert np.array_equal(result.step, order.repeat(10, 0).repeat(10, 1)[:25, :37])
    assert np.array_equal(
        shifts_of(result), shifts_of(result)[::10, ::10].repeat(10, 0).repeat(10, 1)[:25, :37]
    )
    assert np.array_equal(result.image, CLOUDS[result.source[..., 0], result.source[..., 1]])


@pytest.mark.parametrize(("border", "blend", "margin"), [(4, 0, 2), (2, 5, 3)])
@pytest.mark.parametrize("period", [1, 3])
def test_random_blocks_come_evenly_from_every_place_that_is_in_step_and_has_room(
    period, border, blend, margin
):
    lattice = "none" if period == 1 else ts.Lattice((period, 0), (0, period))
    sample = CLOUDS[: 10 + 3 * period, : 11 + 3 * period]
    blocks = Blocks(ts.rsgf(sample, 180, lattice, 6, border, blend))
    drawn = [blocks.sources[each] for each in blocks.all if sum(each) % 2 == 0]
    places, counts = np.unique(drawn, axis=0, return_counts=True)
    ranges = (
        [at for at in range(margin, side - 6 - margin + 1) if at % period == 0] for side in sample.shape[:2]
    )
    assert list(map(tuple, places)) == list(itertools.product(*ranges))
    assert counts.max() < 2 * counts.mean()


def test_a_large_output_stays_in_phase_with_fractional_vectors():
    result = ts.rsgf(CLOUDS, (60, 2000), LATTICE, 20, blend=0)
    off = off_lattice(shifts_of(result)[::20, ::20], BASIS)
    is_gap = positions(off.shape).sum(axis=2) % 2 == 1
    assert off[~is_gap].max() <= 0.5 + 1e-6 and 2.5 < off[is_gap].max() <= 3.5 + 1e-6


@pytest.mark.parametrize("match", ["colour", "gncc"])
@pytest.mark.parametrize(("tolerance", "border"), [(0, 6), (1, 4), (3, 6)])
def test_each_gap_takes_the_best_match_for_its_wedges_within_the_tolerance(match, tolerance, border):
    result = ts.rsgf(CLOUDS, (50, 57), LATTICE, 12, border, 0, match=match, tolerance=tolerance)
    assert max(check_gaps(result, BASIS, border, border // 2, tolerance)) == tolerance


def test_a_tolerance_wider_than_the_tile_reaches_every_place():
    check_gaps(ts.rsgf(CLOUDS, 36, LATTICE, 12, 4, 0, tolerance=30), None, 4, 2)


@pytest.mark.parametrize("match", ["colour", "gncc"])
@pytest.mark.parametrize("tileable", [False, True])
def test_with_no_lattice_each_gap_takes_the_best_match_of_all(match, tileable):
    check_gaps(
        ts.rsgf(CLOUDS[:30, :33], (39, 45), "none", 12, 4, 7, match=match, tileable=tileable), None, 4, 4
    )


@pytest.mark.parametrize("match", ["colour", "gncc"])
def test_equal_matches_go_to_the_lattice_or_else_to_chance(match):
    flat = np.full((30, 30), 9, np.uint8)
    result = ts.rsgf(flat, 60, ts.Lattice((7, 0), (0, 9)), 10, match=match)
    assert not (shifts_of(result) % (7, 9)).any()
    blocks = Blocks(ts.rsgf(flat, 60, "none", 10, match=match))
    assert len({tuple(blocks.sources[gap]) for gap in blocks.gaps}) > 12


@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.parametrize("blend", [1, 4, 7])
def test_edges_and_corners_are_blended_linearly(blend, tileable):
    result = ts.rsgf(CLOUDS, (31, 38), LATTICE, 11, blend=blend, tileable=tileable)
    expected = blended(Blocks(result), CLOUDS.astype(float), blend)
    assert abs(result.image - expected).max() <= 0.501
    np.testing.assert_allclose(result.apply(CLOUDS / 255), expected / 255, atol=1e-5)


@pytest.mark.parametrize(("size", "tileable"), [((45, 57), False), ((46, 43), True)])
def test_seams_run_where_a_gap_and_its_neighbours_differ_least(size, tileable):
    sample = clouds((26, 27, 3), blur=0.8)
    straight = ts.rsgf(sample, size, "none", 12, 4, 0, tileable=tileable)
    blocks, source, values = Blocks(straight), straight.source.copy(), sample.astype(float)
    for gap in blocks.gaps:
        theirs, sides = blocks.border(gap, 4)
        offsets, mask = positions(theirs.shape) - 2, theirs[..., 0] >= 0
        ours = blocks.sources[gap] + offsets
        cost = ((values[*ours.T] - values[*theirs.T]) ** 2).sum(axis=2).T * mask
        keep = kept_by_cuts(cost, **dict.fromkeys(sides, 4))
        for at in map(tuple, np.argwhere(mask)):
            pixel = blocks.corner(gap) + offsets[at]
            axes_outside = ((offsets[at] < 0) | (offsets[at] >= blocks.shape(gap))).sum()
            if tileable or ((pixel >= 0) & (pixel < size)).all():
                if axes_outside == 0 and not keep[at]:
                    source[*pixel % size] = theirs[at]
                if axes_outside == 1 and keep[at]:
                    source[*pixel % size] = ours[at]
    seamed = ts.rsgf(sample, size, "none", 12, 4, 9, join="seam", tileable=tileable)
    assert np.array_equal(seamed.source, source)
    assert np.array_equal(seamed.image, sample[seamed.source[..., 0], seamed.source[..., 1]])
    assert np.array_equal(seamed.apply(sample), seamed.image)


@pytest.mark.parametrize(("side", "count"), [(24, 2), (25, 4), (36, 4), (50, 6), (8, 2)])
def test_a_tileable_side_has_an_even_count_of_nearly_equal_blocks(side, count):
    lengths = np.diff(Blocks(ts.rsgf(CLOUDS, (side, 20), "none", 12, tileable=True)).edges[0])
    assert len(lengths) == count and np.ptp(lengths) <= 1


def test_a_tileable_output_spreads_its_misfit_over_all_the_joins():
    basis = np.array([[0, 12], [8, 6]])
    result = ts.rsgf(CLOUDS, (99, 124), ts.Lattice(*basis), 12, tolerance=0, tileable=True)
    assert worst_slip(result, basis) <= 1


def test_a_misfit_is_reported_with_the_size_that_fits():
    lattice = ts.Lattice((11, 0), (0, 12))
    assert "48 × 55" in ts.rsgf(CLOUDS, (53, 50), lattice, 12, tileable=True).notes[0]
    assert not ts.rsgf(CLOUDS, (55, 48), lattice, 12, tileable=True).notes
    assert not ts.rsgf(CLOUDS, (53, 50), lattice, 12).notes


def test_with_no_lattice_it_says_why():
    assert "No lattice was found" in ts.rsgf(gallery_pixels("pebbles"), 50).notes[0]
    assert "There is no lattice" in ts.rsgf(gallery_pixels("brick_wall"), 50, "none").notes[0]


def test_a_block_with_no_room_shrinks_no_further_than_it_must_and_its_border_and_blend_with_it():
    basis, size = np.diag([16, 16]), (70, 90)
    result = ts.rsgf(CLOUDS, size, ts.Lattice(*basis), 40, 12, 10)
    block = int(re.search(r"shrank from 40 to (\d+) ", result.notes[0])[1])

    def widths(block):
        border, blend = round(12 * block / 40) // 2 * 2, round(10 * block / 40)
        return border, blend, (max(border, blend) + 1) // 2

    def fits(block):
        margin = widths(block)[2]
        return all(
            any((at - corner) % 16 == 0 for at in range(margin, room - block - margin + 1))
            for side, room in zip(size, CLOUDS.shape, strict=False)
            for corner in range(0, side, block)
        )

    assert block == max(filter(fits, range(2, 32)))
    border, blend, margin = widths(block)
    check_gaps(result, basis, border, margin, block=block)
    assert abs(result.image - blended(Blocks(result, block), CLOUDS.astype(float), blend)).max() <= 0.501


def test_the_defaults_are_the_documented_ones_and_shrink_to_a_small_sample():
    for sample, expected in ((gallery_pixels("pebbles"), [40, 10, 4, 3]), (CLOUDS[:19], [9, 2, 3, 3])):
        settings = ts.rsgf(sample, 20, "none").settings
        assert [settings[name] for name in ("block", "border", "blend", "tolerance")] == expected


def test_a_lattice_larger_than_the_sample_is_refused():
    with pytest.raises(ts.InputError, match="too coarse"):
        ts.rsgf(CLOUDS, 100, ts.Lattice((300, 0), (0, 300)))


def test_evening_the_light_removes_the_patchwork(random):
    lit = lattices.draw(np.diag([10, 10]), (100, 100), random) * np.linspace(0.5, 1, 100)[:, None]

    def patchiness(**settings):
        image = ts.rsgf(lit.astype(np.uint8), 200, **settings).image
        return image.reshape(20, 10, 20, -1).mean(axis=(1, 3)).std()

    assert patchiness(even_light=True) < 0.25 * patchiness()


@pytest.mark.parametrize("joining", [{}, {"blend": 0}, {"join": "seam"}])
@pytest.mark.parametrize(("lattice", "sigma"), [(ts.Lattice((7, 0), (0, 20)), 12), ("none", 47 / 8)])
def test_the_light_is_evened_before_all_else_and_more_widely_than_the_pattern(joining, lattice, sigma):
    lit = (CLOUDS * np.linspace(0.3, 1, 47)[:, None]).astype(np.uint8)
    expected = ts.rsgf(even_light(lit, sigma), 50, lattice, 12, **joining).image
    assert np.array_equal(ts.rsgf(lit, 50, lattice, 12, even_light=True, **joining).image, expected)


def test_a_gap_may_stray_in_from_a_lattice_point_outside_the_sample():
    basis = np.diag([12, 12])
    result = ts.rsgf(CLOUDS[:27, :28], 90, ts.Lattice(*basis), 9, 4, 0, tolerance=5)
    check_gaps(result, basis, 4, 2, tolerance=5)


@pytest.mark.parametrize("size", [26, (26, 28), (28, 26)])
def test_border_and_blend_are_no_wider_than_a_tileable_outputs_smaller_blocks(size):
    result = ts.rsgf(CLOUDS, size, "none", 12, 10, 9, tileable=True)
    check_gaps(result, None, 6, 3)
    assert abs(result.image - blended(Blocks(result), CLOUDS.astype(float), 6)).max() <= 0.501


def test_a_detected_lattice_that_is_too_coarse_is_dropped(monkeypatch):
    found = SimpleNamespace(lattice=ts.Lattice((300, 0), (0, 300)))
    monkeypatch.setattr(lattice_setting, "survey", lambda *_: found)
    result = ts.rsgf(CLOUDS, 60, block=12)
    assert np.array_equal(result.image, ts.rsgf(CLOUDS, 60, "none", 12).image)
    assert "unconstrained" in result.notes[0]


def test_a_gap_strays_only_along_the_axis_where_that_helps():
    bands = CLOUDS[:, :1].repeat(40, axis=1)
    shifts = shifts_of(ts.rsgf(bands, 60, ts.Lattice((7, 0), (0, 9)), 10))
    assert (shifts[..., 0] % 7).any() and not (shifts[..., 1] % 9).any()


def test_a_block_shrinks_when_the_tile_is_too_long_in_one_direction_only():
    result = ts.rsgf(CLOUDS, (40, 130), ts.Lattice((5, 0), (0, 30)), 22, tolerance=0)
    assert "shrank" in result.notes[0] and not (shifts_of(result) % (5, 30)).any()


def test_blocks_come_from_every_place_whose_border_is_clear_of_what_is_avoided():
    avoid = np.zeros((20, 22), bool)
    avoid[3, 4] = avoid[16, 15] = True
    given = {"lattice": "none", "block": 6, "border": 4, "blend": 0, "avoid": avoid}
    blocks = Blocks(ts.synthesize(CLOUDS[:20, :22], 300, "rsgf", **given))
    clear = np.argwhere(~windows_of(avoid[..., None], (10, 10)).any(axis=(2, 3, 4))) + 2
    assert np.array_equal(np.unique(blocks.sources.reshape(-1, 2), axis=0), clear)
