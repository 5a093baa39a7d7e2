import numpy as np

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.drawing import winding_path_map
from texsynth.gallery.exhibits import gallery_pixels


def test_guided_opens_on_a_path_of_pebbles_through_grass(visitor):
    red, green, _ = np.moveaxis(visitor.open("/guided").picture().astype(int), 2, 0)
    is_grass, is_path = green > 1.4 * red, winding_path_map((160, 160))[..., 0] > 128
    assert is_grass[~is_path].mean() > 0.9 and is_grass[is_path].mean() < 0.1


def test_texture_transfer_redraws_an_uploaded_target(visitor):
    ramp = np.tile(np.linspace(0, 255, 200).astype(np.uint8), (100, 1))
    visitor.open("/guided?method=quilting&size=96x96").upload("ramp.png", encode(ramp), "to redraw")
    image = visitor.picture()
    assert image.shape == (48, 96, 3) and image[:, -24:].mean() > image[:, :24].mean() + 40


def test_guided_learns_a_filter_from_an_uploaded_pair(visitor):
    gravel = gallery_pixels("gravel")
    visitor.open("/guided?sample=gravel&method=analogy&size=32x32")
    visitor.upload("a.png", encode(255 - gravel), "A: the sample").upload(
        "b.png", encode(gravel[:32, :32]), "B: a picture"
    )
    pair = {"unfiltered": 255 - gravel, "target": gravel[:32, :32], "features": "brightness"}
    assert np.array_equal(visitor.picture(), ts.synthesize(gravel, 32, "analogy", **pair).image)
    assert not visitor.alerts()
