import re

import numpy as np
from skimage import data

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels

PHOTO = data.coffee()[300:364, 520:584]


def test_the_start_page_says_why_previews_tiling_and_offers_a_size_that_fits(visitor):
    visitor.open("/?sample=floor_tiles&size=100x100&tileable=true").says("The sample repeats every 16 pixels")
    assert np.array_equal(visitor.pixels("2 × 2 copies"), np.tile(visitor.picture(), (2, 2, 1)))
    visitor.press("Use 96 × 96")
    assert np.array_equal(
        visitor.picture(), ts.synthesize(gallery_pixels("floor_tiles"), 96, tileable=True).image
    )


def test_sixteen_bits_reach_the_download(visitor):
    heights = PHOTO[..., 0].astype(np.uint16) * 250 + 7
    visitor.open("/growing?size=32x32").upload("heights.png", encode(heights))
    assert np.array_equal(ts.load_image(visitor.download("Picture")), ts.grow(heights, 32).image)


def test_the_three_parts_show_and_no_gain_gives_a_perfect_wall(visitor):
    visitor.open("/near-regular?method=deformation&size=96x96&geometry=0&light=0&colour=0")
    assert visitor.link()["sample"] == "hand_laid_wall"
    assert all(visitor.pixels(part).std() > 5 for part in ("Geometry", "Light", "Colour"))
    wall = visitor.picture().astype(int)
    assert abs(wall[24:] - wall[:-24]).mean() < 3


def test_the_window_strip_gives_times(visitor):
    panels = visitor.open("/growing?size=64x64").open_tab("Window sizes").stage("windows")["panels"]
    assert len(panels) == 5 and all(re.search(r"\d s$", panel["caption"]) for panel in panels)
