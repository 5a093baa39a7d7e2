"""The paper's detector against the six steps of section 3.3 of López Recas's thesis, in plain loops."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

import texsynth as ts
from tests import lattices
from tests.references import noise, unit_values
from texsynth.analysis.lattice.survey import survey
from texsynth.gallery.exhibits import gallery_pixels


def thesis(sample):
    """The peaks, and (goodness, mean correlation, v1, v2) for each pair that is left, best first."""
    planes, (height, width) = np.moveaxis(unit_values(sample), 2, 0), sample.shape[:2]
    gamma = cache(lambda down, right: np.float32(lattices.gncc(planes, down, right)))

    def is_peak(down, right):
        return (
            0
            < gamma(down, right)
            == max(gamma(down + a, right + b) for a, b in product((-1, 0, 1), repeat=2))
        )

    rows, columns = np.mgrid[:height, 1 - width : width]

    def rate(v1, v2):
        area = tile_area(v1, v2)
        # Each pixel's place within its tile, as one number. It is 0 at the lattice's points.
        place = (rows * v1[1] - columns * v1[0]) % area * area + (rows * v2[1] - columns * v2[0]) % area

        def is_significant(down, right):
            return len(np.unique(place[abs(down) :, width - 1 + abs(right) :])) >= 0.85 * area

        if not (is_significant(*v1) and is_significant(*v2)):
            return 0, 0
        points = zip(rows[place == 0], columns[place == 0], strict=True)
        values = [gamma(*point) for point in points if point > (0, 0) and is_significant(*point)]
        return max(sum(values), 0) ** 1.12 / len(values), np.mean(values)

    peaks = [
        each
        for each in product(range(height - 1), range(2 - width, width - 1))
        if each > (0, 0) and is_peak(*each)
    ]
    # A departure: only the 40 highest peaks are paired, their heights weighted by their overlaps.
    peaks = sorted(peaks, key=lambda at: -gamma(*at) * (height - at[0]) * (width - abs(at[1])))[:40]
    pairs = set()
    for v1, v2 in combinations(np.array(sorted(peaks, key=lambda at: np.hypot(*at))), 2):
        v2 = v2 - round(v2 @ v1 / (v1 @ v1)) * v1
        if v2 @ v2 >= v1 @ v1:
            pairs.add((tuple(v1), max(tuple(v2), tuple(-v2))))
    return peaks, sorted(((*rate(*pair), *pair) for pair in pairs), reverse=True)


def tile_area(v1, v2):
    return abs(v1[0] * v2[1] - v1[1] * v2[0])


@pytest.mark.parametrize("name", ["gravel", "pebbles", "grass", "planted"])
def test_the_peaks_the_answer_and_the_runners_up_are_the_thesiss(name, random):
    if name == "planted":
        sample = lattices.draw(np.array([[2, 6], [7, -1]]), (24, 29), random, "tiles", noise=0.1)
    else:
        sample = gallery_pixels(name)[:52:2, :62:2]
    peaks, rated = thesis(sample)
    found = survey(sample, "paper")
    assert sorted(found.peaks.tolist()) == sorted(map(list, peaks))
    best = list({round(float(each[1]), 6): each for each in rated if each[0] > 0}.values())[:5]
    ranked = list({each.confidence: each for each in (found.lattice, *found.runners_up)}.values())
    assert len(found.runners_up) == 4 and found.lattice == ts.detect_lattice(sample, "paper")
    for lattice, (_, mean, v1, v2) in zip(ranked, best, strict=False):
        assert lattice.confidence == pytest.approx(mean, abs=1e-5)
        assert [np.hypot(*lattice.v1), tile_area(lattice.v1, lattice.v2)] == [
            np.hypot(*v1),
            tile_area(v1, v2),
        ]


@pytest.mark.parametrize("seed", range(6))
def test_a_pair_with_no_significant_multiples_is_never_offered(seed):
    sample = noise((6, 7), seed)
    found, count = survey(sample, "paper"), sum(goodness > 0 for goodness, *_ in thesis(sample)[1])
    assert (found.lattice is not None) + len(found.runners_up) == min(count, 5)
