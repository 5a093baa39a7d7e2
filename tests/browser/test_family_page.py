import numpy as np
from playwright.sync_api import expect

import texsynth as ts
from texsynth.figures.wang import atlas
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.gallery.family import FAMILY

WALL = gallery_pixels("brick_wall")


def test_the_family_opens_finished_keeps_pasted_text_plain_and_opens_a_method(tab):
    tab.open("/family?size=32x32&unit=words&n=2")
    titles = tab.stage("family").locator(".title").all_inner_texts()
    years = [title[:4] for title in titles if title[:4].isdigit()]
    assert years == [str(member.year) for member in FAMILY.values()]
    headings = tab.stage("family").get_by_role("heading").all_inner_texts()
    assert [each.partition(":")[0] for each in headings] == ["Statistics", "Pixels", "Patches", "Lattices"]
    ordered = tab.stage("family").locator("figure", has_text="Harrison").locator(".title").text_content()
    shown = tab.pixels(" ".join(ordered.split()), "family")
    assert np.array_equal(shown[..., :3], ts.resynthesize(WALL, 32, radius=7).image)
    assert ts.load_image(tab.download("Slide")).shape == (1080, 1920, 3)

    tab.press("Its sample").page.get_by_role("textbox").fill(pasted := "<b>x</b> **y** [z](w) :smile:")
    tab.page.keyboard.press("Control+Enter")
    expect(tab.page.locator(".st-key-shannon")).to_contain_text(pasted)
    tab.page.keyboard.press("Escape")

    tab.settle().stage("family").get_by_role("button").nth(list(FAMILY).index("wang")).click()
    assert np.array_equal(
        ts.load_image(tab.settle().download("Tile atlas")), atlas(ts.synthesize(WALL, 32, "wang"))
    )
    tab.page.get_by_role("button", name="All methods").click()
    expect(tab.page.locator(".st-key-shannon")).to_contain_text(pasted)
    assert not tab.alerts()
