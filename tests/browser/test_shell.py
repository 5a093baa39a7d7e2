"""The menu, the start page, and the ways into the course."""

import re

import numpy as np
from playwright.sync_api import expect

from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels

PHOTO = gallery_pixels("leopard")[:60, :70]


def test_the_start_page_offers_the_course_and_a_place_for_a_photo_above_a_result(tab):
    menu = tab.open("/").page.locator('[data-testid="stTopNavLink"], [data-testid="stTopNavSection"]')
    expect(menu.filter(visible=True)).to_have_text(["Learn", "Methods", "Make", "Compare"])
    main = tab.page.get_by_test_id("stMain")
    expect(main.get_by_role("link")).to_have_attribute("href", re.compile("learn$"))
    download = main.get_by_role("button", name="Download")
    tab.shows_whole(
        main.get_by_role("link"), main.get_by_test_id("stFileUploader"), tab.frame("Output"), download
    )
    tab.upload("mine.png", encode(PHOTO), "Drop a photo").says("1. Your photo")


def test_a_method_links_to_its_chapter_and_the_way_back_loses_nothing(tab):
    tab.open("/growing?size=16x16&window=7").upload("mine.png", encode(PHOTO))
    link, grown = tab.link(), tab.picture()
    chapter = tab.page.get_by_role("link", name="Learn it step by step")
    chapter.click()
    expect(tab.stage()).to_have_count(0)
    expect(tab.settle().page).to_have_url(re.compile("/learn#one-pixel"))
    assert tab.go("growing").link() == link and np.array_equal(tab.picture(), grown)
