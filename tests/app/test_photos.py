import io
import zipfile

import numpy as np

import texsynth as ts
from tests.photographs import brick_wall, photograph, seen_at_an_angle, uneven_light
from tests.tools.photo.test_photo import with_a_leaf
from texsynth.files.imagefiles import encode

RANDOM, SIZE = np.random.default_rng(0), (300, 400)
PHOTO = photograph(
    brick_wall((800, 800), RANDOM), seen_at_an_angle(SIZE, 30, 75, 5), uneven_light(SIZE, RANDOM)
).image


def test_a_photos_steps_travel_in_a_link_and_a_png(new_visitor):
    visitor = new_visitor().open("/").upload("wall.png", encode(PHOTO)).says("perspective was removed")
    assert visitor.picture().shape == (256, 256, 3) and ts.detect_lattice(visitor.picture()).confidence > 0.9
    visitor.tell("corners", corners="40,30,360,40,350,270,50,260").says("four corners").switch(
        "Even the light", False
    )
    assert visitor.link()["relight"] == "false" and visitor.link()["corners"] == "40,30,360,40,350,270,50,260"
    png = visitor.download("Picture")
    other = (
        new_visitor().open("/quilting?size=16x16").upload("saved.png", png).upload("wall.png", encode(PHOTO))
    )
    other.says("four corners")
    assert other.link()["corners"] == visitor.link()["corners"] and other.download("Picture") == png

    visitor.press("Find the corners for me").says("perspective was removed")
    sample = visitor.open("/quilting").pixels("Sample")
    assert max(sample.shape) <= 128 and ts.detect_lattice(sample).confidence > 0.9


def test_a_picture_is_made_tileable_and_downloads_with_its_maps(visitor):
    picture = PHOTO[:90, :120]
    visitor.open("/?method=tileable&direction=horizontal").upload("wall.png", encode(picture))
    visitor.upload("small.png", encode(picture[:9]), "Maps that go").says("120 × 9 pixels")
    visitor.upload("<b>normal.png", encode(255 - picture), "Maps that go")
    archive = zipfile.ZipFile(io.BytesIO(visitor.download("With its maps")))
    texture, normal = (ts.load_image(archive.read(name)) for name in archive.namelist())
    assert np.array_equal(texture, ts.make_tileable(picture, "horizontal").image)
    assert abs(255 - normal.astype(int) - texture).max() <= 1 and "<" not in archive.namelist()[1]


def test_showing_more_surface_extends_the_photo(visitor):
    visitor.open("/?size=128x128").upload("leaf.png", encode(with_a_leaf((256, 180))[0])).says("was kept")
    assert visitor.slide("Surface shown", 1.5).says("extended").link()["surface"] == "1.5"
