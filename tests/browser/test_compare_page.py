import io
import re
import zipfile

import numpy as np
from playwright.sync_api import expect

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.gallery.lessons import LESSONS

WALL = gallery_pixels("brick_wall")


def titles(tab):
    return tab.stage("grid").locator(".title").all_inner_texts()


def test_it_opens_finished_and_all_can_be_taken_away(tab):
    tab.open("/compare")
    assert titles(tab) == ["Sample", *(f"Window size {window}" for window in (5, 11, 17, 23))]
    expect(tab.page.get_by_test_id("stVegaLiteChart").locator(".mark-symbol path")).to_have_count(5 * 4)
    expect(tab.page.locator("table")).to_contain_text("Lattice kept")
    archive = zipfile.ZipFile(io.BytesIO(tab.download("Everything")))
    assert np.array_equal(ts.load_image(archive.read("window-17.png")), ts.grow(WALL, (192, 128), 17).image)
    assert len(archive.read("results.csv").splitlines()) == 5 and "recipe.json" in archive.namelist()
    assert tab.download("PDF").startswith(b"%PDF")
    assert tab.named_download("Web page")[0] == "brick_wall-growing-by-window.html"


def test_values_by_ticking_and_by_range_and_a_cell_opens_on_its_page(tab):
    tab.open("/compare?size=32x32&across_values=5,11").choose("Values", "7").page.keyboard.press("Escape")
    assert tab.link()["across_values"] == "5,7,11"
    tab.press("Range").press("Use this range").page.keyboard.press("Escape")
    assert titles(tab)[1:3] == ["Window size 3", "Window size 11"]
    tab.choose("And vary", "Seed").press("Wipe between two", "tab")
    assert (
        titles(tab)[:2] == ["Sample", "Seed 0\nWindow size 3"] and len(list(filter(None, titles(tab)))) == 21
    )
    expect(tab.page.locator(".wipe .title")).to_contain_text("Seed 3, Window size 35")
    tab.stage("grid").locator(".frame").nth(8).click()
    expect(tab.page).to_have_url(re.compile("/growing"))
    assert np.array_equal(tab.settle().picture(), ts.grow(WALL, 32, 11, seed=1).image) and not tab.alerts()


def test_every_lesson_opens_from_its_link_and_fills_one_screen(tab):
    tab.open("/compare?size=16x16").press("Wipe between two", "tab")  # the measures would take as long again
    grid, frames = tab.stage("grid"), tab.stage("grid").locator(".frame")
    for name, lesson in LESSONS.items():
        tab.follow(f"/compare?{lesson.query}&lesson={name}")
        expect(grid).to_have_attribute("data-state", "done")
        caption = tab.page.locator(".st-key-lesson p")
        expect(caption).to_have_text(lesson.look_for)
        expect(tab.page.get_by_role("link", name="See it in the course")).to_have_attribute(
            "href", f"learn#{name}"
        )
        assert ("Bright parts" in grid.inner_text()) == (name == "garbage")
        widths = []
        for screen in ((1920, 1080), (1366, 768)):
            tab.resize(*screen).shows_whole(caption, grid, tab.page.get_by_text("Garbage map", exact=True))
            widths.append(frames.last.bounding_box()["width"])
        assert widths[0] > 1.3 * widths[1] and not tab.alerts()
        if name == "garbage":
            assert widths[1] == 2 * 128  # so that a speck of one pixel shows
            worms = tab.settle().pixels("Window size 5", "grid")[..., 1]
            assert worms[-50:].mean() > worms[80:130, 20:70].mean() + 40
            tab.follow(f"/compare?{lesson.query}&lesson={name}&garbage_map=false")
            expect(grid).not_to_contain_text("Bright parts")
