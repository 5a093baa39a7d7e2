"""What a teacher does in one hour, across pages."""

import base64
import re

import numpy as np
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.gallery.lessons import LESSONS

DROP = """(heading, bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "mine.png", { type: "image/png" }));
    heading.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
CANCEL_AT_ONCE = """stage => new MutationObserver((_, observer) => {
    if (stage.dataset.state !== "running") return;
    observer.disconnect();
    [...stage.querySelectorAll("button")].find((button) => button.textContent === "Cancel").click();
}).observe(stage, { attributes: true })"""


def test_a_dropped_picture_and_its_crop_outlast_a_lesson_and_the_lesson_outlasts_a_cell(tab):
    tab.open("/?size=32x32").page.locator("h1").evaluate(DROP, list(encode(gallery_pixels("leopard")[:60])))
    tab.says("mine.png")
    tab.go("quilting")
    crop = tab.drag(tab.page.locator(".cropper"), (0.1, 0.1), (0.9, 0.9)).link()["crop"]

    lesson = LESSONS["statistics"]
    tab.follow(f"/compare?{lesson.query}&lesson=statistics")
    tab.stage("grid").locator('.frame[role="button"]').first.click()
    expect(tab.page).to_have_url(re.compile("sample=fur"))
    tab.settle().page.go_back()
    expect(tab.page.locator(".st-key-lesson")).to_have_text(lesson.look_for)
    assert tab.go("quilting").link()["crop"] == crop
    assert tab.press("Rings").press("mine.png").link()["crop"] == crop


def test_a_comparison_becomes_a_page_that_works_by_itself(visitor, tab):
    visitor.open("/compare?size=24x24&across_values=3,5,7&down=sample&down_values=script,rings")
    html = visitor.download("Web page").decode()
    tab.page.goto("about:blank")
    tab.page.set_content(html)  # the fixture fails the test if it asks for anything

    def shown(part):
        source = tab.page.locator(f"#{part} img").get_attribute("src")
        return ts.load_image(base64.b64decode(source.split(",")[1]))

    tab.page.get_by_role("slider", name="Sample").fill("1")
    tab.page.get_by_role("slider", name="Window size").press("ArrowRight")
    assert np.array_equal(shown("sample"), gallery_pixels("rings"))
    assert np.array_equal(shown("output"), ts.grow(gallery_pixels("rings"), 24, 5).image)
    row = tab.page.get_by_role("row", name="Rings, Window size 5").get_by_role("cell").all_inner_texts()
    expect(tab.page.locator("dd")).to_have_text(row[1:])
    tab.page.locator("[data-cell]").nth(2).click()
    expect(tab.page.locator("output")).to_have_text(["Invented script", "Window size 7"])


def test_a_short_run_draws_its_page_once_and_can_still_be_cancelled(tab):
    replies = []
    tab.listen("websocket", lambda socket: socket.on("framereceived", lambda reply: replies.append(reply)))
    width = tab.open("/growing?size=16x320").advanced().page.get_by_label("Width", exact=True)
    replies.clear()
    width.fill("200")
    width.press("Enter")
    expect(tab.page).to_have_url(re.compile("size=200x320"))
    tab.settle().stage().evaluate(CANCEL_AT_ONCE)
    assert sum(ForwardMsg.FromString(reply).HasField("new_session") for reply in replies) == 1
    width.fill("320")
    width.press("Enter")
    tab.says("Cancelled")
