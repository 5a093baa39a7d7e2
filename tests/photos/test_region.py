"""Which part of a flat picture is used, and by which lattice, on pictures with a planted answer."""

import cv2
import numpy as np
import pytest

from tests.block_references import clouds
from tests.photographs import brick_wall, photograph, seen_at_an_angle
from texsynth.analysis.lattice.basis import Lattice
from texsynth.photos.flattening import as_it_is, find_geometry
from texsynth.photos.scale import Region

SIZE = (360, 480)


@pytest.mark.parametrize("is_blurred", [False, True])
def test_the_end_of_a_wall_that_is_out_of_focus_is_left_out(random, is_blurred):
    photo = photograph(brick_wall((900, 900), random), seen_at_an_angle(SIZE, 20, 0)).image
    if is_blurred:
        photo[:, :150] = cv2.GaussianBlur(photo, (0, 0), 2.5)[:, :150]
    region = Region.of(find_geometry(photo), photo)
    top, left, height, width = region.box
    columns = region.flat.mesh.source(SIZE)[top : top + height, left : left + width, 1]
    assert columns.max() > 400 and (100 < columns.min() < 200 if is_blurred else columns.min() < 60)
    assert ("out of focus" in region.flat.notes[-1]) == is_blurred


@pytest.mark.parametrize("aside", [0, 20])
def test_a_band_that_repeats_one_way_is_stacked_where_its_top_meets_its_bottom(aside):
    band = np.tile(clouds((300, 40), blur=2), (1, 7))
    band[190:] = np.roll(band[:110], aside, axis=1)
    lattice = Region.of(as_it_is(band.shape[:2], "", Lattice((0, 40), (300, 0))), band).flat.lattice
    assert np.allclose(lattice.v1, (0, 40)) and np.allclose(abs(lattice.v2), (190, aside), atol=1)
