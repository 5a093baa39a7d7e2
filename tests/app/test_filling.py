import io

import numpy as np
from PIL import Image

import texsynth as ts
from tests.files import planted
from texsynth.core.images import shrink_to_fit
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.recipes.recipe import find_recipe

WALL = gallery_pixels("brick_wall")


def test_fill_opens_on_a_worked_example(visitor):
    changed = (visitor.open("/fill").picture() != gallery_pixels("rocket")).any(axis=2)
    assert changed[150:390, 318:326].mean() > 0.95 and not changed[:, :300].any()


def test_a_mask_is_checked_and_can_be_inverted_and_transparency_is_a_hole(visitor):
    hole = np.pad(np.ones((20, 20), bool), 38)
    visitor.open("/fill?method=growing").upload(
        "erased.png", encode(np.dstack([WALL, ~hole * np.uint8(255)]))
    )
    expected = ts.fill(WALL, hole, "growing").image
    assert np.array_equal(visitor.picture(), np.dstack([expected, np.full((96, 96), 255)]))
    visitor.upload("wall.png", encode(WALL)).upload("m.png", encode(WALL[:50]), "A mask")
    assert "96 × 50 pixels, but the picture is 96 × 96" in visitor.alerts()[0]
    visitor.upload("m.jpg", encode(~hole * np.uint8(255), "JPEG"), "A mask")
    visitor.switch("Invert", True)
    assert np.array_equal(visitor.picture(), expected)


def test_the_coffee_loses_its_handle_and_keeps_its_rim(visitor):
    coffee, filled = gallery_pixels("coffee"), visitor.open("/fill?sample=coffee").picture()
    handle = np.s_[235:300, 205:250]
    assert filled[handle].max() < 160 < coffee[handle].max()
    assert np.array_equal(filled[:210], coffee[:210])


def test_a_long_fill_asks_first_and_says_to_reduce_the_hole(visitor):
    photo = np.full((600, 600, 4), 255, np.uint8)
    photo[100:500, 100:500] = 0
    visitor.open("/fill?method=growing").upload("erased.png", encode(photo)).says(
        "A smaller hole is quicker."
    )


def test_a_masks_reading_is_told_and_a_download_holds_neither_the_place_nor_a_preview(visitor):
    visitor.open("/fill?tileable=true").upload("photo.jpg", planted.planted("JPEG"))
    erased = np.dstack([planted.PHOTO, ~planted.HOLE * np.uint8(255)])
    visitor.upload("erased.png", encode(erased), "A mask").says("its erased part is the hole")
    png = visitor.download("Picture")
    exif = Image.open(io.BytesIO(png)).getexif()
    assert exif[planted.TAG.Make] and planted.IFD.GPSInfo not in exif and not planted.shows_the_preview(png)
    assert np.array_equal(find_recipe(png, "").values()["hole"] > 0, planted.HOLE)


def test_photos_that_differ_only_far_from_the_hole_each_get_their_own_fill(visitor):
    photo = np.dstack([np.tile(WALL, (2, 1, 1)), np.full((192, 96), 255, np.uint8)])
    photo[20:30, 40:50, 3] = 0
    for level in (0, 200):
        photo[-1, -1, 0] = level
        assert visitor.open("/fill").upload("wall.png", encode(photo)).pixels("After")[-1, -1, 0] == level


def test_only_a_picture_too_large_to_show_is_not_sent_exactly(visitor):
    for copies in (10, 24):
        photo = np.tile(WALL, (1, copies, 1))
        shown = visitor.open("/fill").upload("wall.png", encode(photo)).pixels("After")
        if copies == 10:
            assert np.array_equal(shown, photo)
        else:
            assert (
                shown.shape == (43, 1024, 3)
                and abs(shown - shrink_to_fit(photo, 1024).astype(int)).mean() < 5
            )


def test_undoing_back_to_a_links_wrong_mask_names_it_again(visitor):
    stroke = {"id": 1, "type": "stroke", "brush": "Paint", "radius": 3, "points": [[10, 10], [20, 20]]}
    assert not visitor.open("/fill?sample=rings&hole=oops").tell("painter.hole", actions=[stroke]).alerts()
    (alert,) = visitor.tell("painter.hole", actions=[{"id": 2, "type": "Undo"}]).alerts()
    assert "hole can't be 'oops'" in alert
