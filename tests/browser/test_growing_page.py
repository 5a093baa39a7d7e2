import io
import re

import numpy as np
from PIL import Image
from playwright.sync_api import expect
from skimage import data

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels

PHOTO = data.coffee()[300:364, 520:584]


def test_upload_change_the_window_inspect_and_download(tab):
    tab.open("/growing").upload("table.png", encode(PHOTO))
    tab.nudge("Window size")
    expect(tab.page).to_have_url(re.compile("window=13"))
    expected = ts.grow(PHOTO, (192, 192), window=13)

    tab.frame("Output").click(position={"x": 41, "y": 61})
    row, column = expected.source[30, 20]
    tab.says(re.compile(f"x 20, y 30 was number {expected.step[30, 20]:,} .*x {column}, y {row}"))
    steps = tab.stage("inspector").locator(".title", has_text=re.compile(r"^\d"))
    expect(steps).to_have_text([re.compile(f"^{number}\\. ") for number in range(1, 7)])
    tab.shows_whole(tab.stage("inspector"), tab.page.get_by_text("x 20, y 30 was number"))

    assert np.array_equal(ts.load_image(tab.download("Picture")), expected.image)
    assert Image.open(io.BytesIO(tab.download("Animation"))).n_frames > 20


def test_it_opens_on_three_pictures_at_one_scale_on_the_first_screen(tab):
    tab.open("/growing")
    sample, output, sources = (
        tab.frame(title).bounding_box() for title in ("Sample", "Output", "Source map")
    )
    assert sample["y"] == output["y"] == sources["y"]
    assert sample["width"] / 96 == output["width"] / 192 == sources["width"] / 192 == 2
    assert sources["x"] + sources["width"] <= 1366 and sources["y"] + sources["height"] <= 768
    expect(tab.frame("Output").locator("canvas")).to_have_css("image-rendering", "pixelated")


def test_the_scrubber_shows_exactly_the_pixels_placed_so_far(tab):
    tab.open("/growing?sample=pebbles&size=40x30&window=7")
    expected = ts.grow(gallery_pixels("pebbles"), (30, 40), 7)
    tab.page.get_by_role("slider", name="Step of the replay").fill("300")
    shown = tab.pixels("Output")
    assert np.array_equal(shown[..., 3] > 0, expected.step <= 300)
    assert np.array_equal(shown[expected.step <= 300, :3], expected.image[expected.step <= 300])


def test_a_long_run_waits_for_a_go_ahead_shows_growth_and_can_be_cancelled(tab):
    tab.open("/growing?size=1400x1400").says("This is a long run")
    tab.page.get_by_role("button", name="Start", exact=True).click()
    tab.says(re.compile(r"Working: [1-9]"))
    assert 0 < (tab.pixels("Output")[..., 3] > 0).mean() < 1
    tab.press("Cancel").says("Cancelled")


def test_dragging_the_box_crops_an_upload(tab):
    photo = data.coffee()
    tab.open("/growing?size=32x32").upload("IMG.JPG", encode(photo))
    tab.drag(tab.page.locator(".cropper"), (0.8, 0.7), (0.95, 0.95))
    x, y, width, height = map(int, re.search(r"crop=(\d+)%2C(\d+)%2C(\d+)%2C(\d+)", tab.page.url).groups())
    assert np.allclose((x, y, width, height), (480, 280, 90, 100), atol=4)
    assert np.array_equal(
        tab.pixels("Sample")[..., :3], ts.flatten(photo[y : y + height, x : x + width]).image
    )


def test_a_bad_file_is_named_as_plain_text_and_the_page_goes_on(tab):
    name = "é <b>*[x](y) :smile: www.a.bc.png"
    tab.open("/growing?size=32x32").upload(name, encode(PHOTO)[:200])
    assert tab.alerts() == [f"{name} is damaged or cut off. Save or download the picture again."]
    assert tab.page.get_by_test_id("stAlert").locator("a, b, em").count() == 0
    assert ts.load_image(tab.download("Picture")).shape == (32, 32, 3)
