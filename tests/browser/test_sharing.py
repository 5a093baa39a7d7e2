import numpy as np

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels

PHOTO = gallery_pixels("leopard")[:60, :70]


def test_an_upload_follows_its_owner_and_nobody_else_gets_it(new_tab):
    owner = new_tab().open("/growing?size=32x32&window=7").upload("mine.png", encode(PHOTO))
    link, recipe = owner.page.url.removeprefix(owner.address), owner.download("Recipe")
    assert np.array_equal(owner.go("quilting").pixels("Sample")[..., :3], PHOTO)

    stranger = new_tab().open(link)
    stranger.says("Upload it in the sidebar")
    assert "Upload it in the sidebar" in stranger.settle().alerts()[0] and stranger.stage().count() == 0
    stranger.upload("recipe.json", recipe).says("the picture mine.png")
    stranger.upload("copy.png", encode(PHOTO))
    assert np.array_equal(stranger.picture(), ts.grow(PHOTO, 32, 7).image)


def test_back_returns_to_the_page_as_it_was(tab):
    tab.open("/growing?size=32x32&window=7").go("quilting")
    tab.nudge("Block size").page.go_back()
    tab.says("Window size")
    assert np.array_equal(tab.settle().picture(), ts.grow(gallery_pixels("brick_wall"), 32, 7).image)


def test_back_works_if_a_pages_settings_arrive_before_its_path(tab):
    address = tab.open("/growing?size=16x16&window=7").page.url
    tab.page.locator("h1").click()
    for path in ("/growing?block=9", "/quilting?block=9"):
        tab.page.evaluate("path => history.pushState({}, '', path)", path)
    tab.page.go_back()
    assert tab.page.url == address


def test_nothing_spills_off_a_phone(new_tab):
    tab = new_tab(390, 800)
    for path in ("/", "/near-regular", "/fill", "/compare"):
        main = (tab.open if path == "/" else tab.follow)(path).page.get_by_test_id("stMain")
        assert main.evaluate("main => main.scrollWidth <= main.clientWidth"), path
