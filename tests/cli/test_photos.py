"""A photograph in, a texture out, on the command line."""

import json
from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image
from skimage import data

import texsynth as ts
from tests import lattices
from tests.photographs import brick_wall, photograph, seam_ratio, seen_at_an_angle, slow_spread, uneven_light
from tests.references import noise
from texsynth.analysis.lattice.basis import basis_of, same_lattice
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.recipes.recipe import find_recipe

SIZE = (300, 400)


@pytest.fixture
def wall(texsynth, random):
    flat = brick_wall((800, 800), random)
    photo = photograph(flat, seen_at_an_angle(SIZE, 30, 75, 5), uneven_light(SIZE, random))
    ts.save_image("wall.png", photo.image)
    return photo


def test_an_angled_wall_gives_level_courses_that_wrap(texsynth, wall):
    said = texsynth("run auto wall.png --size 250x200 --tileable -o out.png")
    texture = ts.load_image("out.png")
    lattice = ts.detect_lattice(texture)
    assert "perspective was removed" in said and "light was evened" in said
    assert texture.shape == (200, 250, 3) and seam_ratio(texture) < 1.2 and slow_spread(texture) < 0.15
    assert lattice.confidence > 0.9 and abs(lattice.v1[0]) == pytest.approx(abs(lattice.v2[0]), abs=0.1)
    assert "extended" in texsynth("run --recipe out.png --surface 3 -o more.png")
    texsynth("run --recipe out.png -o again.png")
    assert Path("again.png").read_bytes() == Path("out.png").read_bytes()


def test_each_step_can_be_switched_off_and_a_scale_takes_the_picture_as_it_is(texsynth, wall):
    assert (
        "perspective" not in (said := texsynth("run auto wall.png --size 64 --no-straighten"))
        and "evened" in said
    )
    assert (
        "perspective" in (said := texsynth("run auto wall.png --size 64 --no-relight"))
        and "light" not in said
    )
    assert "four corners" in texsynth(
        "run quilting wall.png --size 64 --corners 9,9,300,20,290,200,20,250 -o q.png"
    )
    assert find_recipe(Path("q.png").read_bytes(), "").sample.preparation.corners[1] == (300, 20)
    assert "x 900, y 20 lies outside" in texsynth(
        "run auto wall.png --corners 9,9,900,20,290,200,20,250", code=2
    )
    texsynth("run auto wall.png --size 64 --crop 0,0,90,80 -o out.png")
    assert np.array_equal(ts.load_image("out.png"), ts.synthesize(wall.image[:80, :90], 64).image)


def test_a_version_1_recipe_still_takes_its_photo_as_it_is(texsynth, wall):
    texsynth("run auto wall.png --size 64 --scale 1 -o out.png")
    content = json.loads(find_recipe(Path("out.png").read_bytes(), "").to_json()) | {"version": 1}
    assert content["sample"].keys() == {"file", "sha256", "crop", "scale"}
    Path("old.json").write_text(json.dumps(content))
    texsynth("run --recipe old.json -o old.png")
    assert np.array_equal(ts.load_image("old.png"), ts.synthesize(wall.image, 64).image)


def test_the_last_of_the_light_leaves_no_bands_in_the_texture(texsynth, random):
    blotches = cv2.resize(random.uniform(0.75, 1.25, (12, 14)), (560, 480), interpolation=cv2.INTER_CUBIC)
    lit = random.uniform(60, 160, (480, 560)) * blotches * np.linspace(1.2, 0.5, 560)
    ts.save_image("lit.png", lit.clip(0, 255).astype(np.uint8))
    texsynth("run auto lit.png --size 400 --tileable -o out.png")
    texture = ts.load_image("out.png")
    assert slow_spread(texture) < 0.065 and seam_ratio(texture) < 1.2


def test_a_tidy_sample_is_left_alone(texsynth):
    ts.save_image("tidy.png", gravel := data.gravel()[:200, :180])
    texsynth("run auto tidy.png --size 100 -o out.png")
    assert np.array_equal(ts.load_image("out.png"), ts.synthesize(gravel, 100).image)


def test_a_slope_of_light_leaves_no_bands(texsynth):
    def spread(light, flags="", seeds=4):
        """A mean, since one output's spread varies by a third with the seed."""
        ts.save_image("gravel.png", (data.gravel()[:128, :128] * light).clip(0, 255).astype(np.uint8))
        for seed in range(seeds):
            texsynth(f"run auto gravel.png --size 256 --tileable --seed {seed} -o {seed}.png {flags}")
        return np.mean([slow_spread(ts.load_image(f"{seed}.png")) for seed in range(seeds)])

    slope = np.linspace(1.15, 0.65, 128)
    even, evened, as_it_is = spread(1), spread(slope), spread(slope, "--no-relight", seeds=1)
    assert evened < 1.3 * even and evened < 0.6 * as_it_is


def test_a_12_megapixel_photo_keeps_its_shapes_at_a_sensible_size_and_its_detail_when_large(texsynth):
    shapes = cv2.resize(data.gravel()[:378, :504], None, fx=8, fy=8, interpolation=cv2.INTER_LINEAR)
    grain = np.tile(noise((378, 504)) // 8, (8, 8))
    ts.save_image("photo.bmp", photo := shapes // 4 * 3 + grain)

    def roughness(image, sigma):
        return (image - cv2.GaussianBlur(image.astype(np.float32), (0, 0), sigma)).std()

    texsynth("run auto photo.bmp -o small.bmp")
    small = ts.load_image("small.bmp")
    # Stones about as large as in the gravel itself: neither a few huge ones, nor sand.
    assert 0.6 < roughness(small, 2) / roughness(data.gravel() * 0.75, 2) < 1.4
    assert "kept" in texsynth("run auto photo.bmp --size 3000x2900 -o large.bmp")
    assert roughness(ts.load_image("large.bmp"), 0.7) > 0.9 * roughness(photo[:999, :999], 0.7)


def test_feet_at_the_edge_of_an_irregular_texture_are_left_out(texsynth):
    photo = (data.gravel()[:300, :400, None] * (1, 0.9, 0.8)).astype(np.uint8)
    photo[240:, 60:] = (30, 60, 200)
    ts.save_image("feet.png", photo)
    assert "left out" in texsynth("run auto feet.png --size 200 -o out.png")
    texture = ts.load_image("out.png").astype(int)
    assert (texture[..., 2] - texture[..., 0]).max() < 20


def test_a_mask_on_the_photo_is_avoided(texsynth):
    photo, mask = (
        (data.gravel()[:300, :300, None] * np.ones(3)).astype(np.uint8).repeat(2, 0).repeat(2, 1),
        np.zeros((600, 600), np.uint8),
    )
    photo[280:330, 280:330], mask[280:330, 280:330] = (255, 0, 0), 255
    ts.save_image("stain.png", photo)
    ts.save_image("mask.png", mask)
    texsynth("run auto stain.png --size 500 --no-relight --avoid mask.png -o out.png")
    assert np.ptp(ts.load_image("out.png"), axis=2).max() < 10


@pytest.mark.parametrize(
    "line",
    ["run auto wall.png --size 200 --no-relight", "run quilting wall.png --scale 0.3", "tileable wall.png"],
)
def test_maps_follow_the_same_steps(texsynth, wall, line):
    ts.save_image("normal.png", 255 - wall.image)
    ts.save_image("height.png", wall.image[..., 1] * np.uint16(257))
    texsynth(f"{line} --map normal.png --map height.png -o out.png")
    texture, normal, height = (ts.load_image(f"out{each}.png") for each in ("", "-normal", "-height"))
    assert abs(255 - normal.astype(int) - texture).mean() < 0.7
    assert height.dtype == np.uint16 and abs(height / 257 - texture[..., 1]).mean() < 0.7


def test_a_map_of_another_size_is_refused_before_the_work(texsynth):
    ts.save_image("small.png", noise((9, 8)))
    assert "small.png is 8 × 9 pixels, but the picture is 48 × 40" in texsynth(
        "run auto in.png --map small.png", code=2
    )


def test_the_tileable_command_equals_the_library_and_its_png_remakes_itself(texsynth):
    texsynth("tileable clouds --direction vertical --seed 2 -o out.png")
    assert np.array_equal(
        ts.load_image("out.png"), ts.make_tileable(gallery_pixels("clouds"), "vertical", 2).image
    )
    texsynth("run --recipe out.png -o again.png")
    assert Path("again.png").read_bytes() == Path("out.png").read_bytes()


def test_a_whole_scan_gives_its_repeat_in_pixels_and_millimetres(texsynth, random):
    motif = cv2.resize(lattices.draw(np.diag([91, 122]), (91, 122), random)[..., 1], (610, 455))
    weave = np.tile(np.uint8([[0, 0, 30, 30], [0, 0, 30, 30], [30, 30, 0, 0], [30, 30, 0, 0]]), (877, 620))
    scan = np.tile(motif // 4 * 3, (8, 5))[:3508, :2480] + weave
    assert same_lattice(basis_of(ts.detect_lattice(scan)), np.diag([455, 610]), 0.5)
    assert same_lattice(basis_of(ts.detect_lattice(weave)), np.array([[2, 2], [2, -2]]), 0.1)
    Image.fromarray(scan).save("scan.tif", dpi=(300, 300))
    assert "or 51.6 x 38.5 mm" in texsynth("lattice scan.tif")
    assert "Repeat: 24.0 x 22.0 px\n" in texsynth("lattice brick_wall")
    assert "No repeat" in texsynth("lattice pebbles")
