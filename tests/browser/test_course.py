"""The exported folder, opened from the disk with the network off, and the same course at /learn."""

import io
import json
import re
import shutil
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect
from starlette.requests import Request

import texsynth as ts
from tests.references import growing_scores, noise, placed_pixels
from tests.stops import use_in_the_site
from texsynth.cli import main
from texsynth.core.images import to_rgba
from texsynth.course.chapters import STOPS
from texsynth.course.chapters.lattice import correlation_at
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.ui.views.course import COURSE_ROUTES

PHONE = 390, 844
# Goes through every step with the clicker's key, with each answer and the longest note showing.
WALK = """async (isPhone) => {
    const [faults, main] = [[], byId("scene")];
    for (const stop of STOPS) {
        await loadStop(stop);
        for (const [at, step] of stop.steps.entries()) {
            await moves;
            if (location.hash !== addressOf(stop, at)) return [`${location.hash} for ${addressOf(stop, at)}`];
            if (step.guess) guesses.set(step, step.guess.options.filter((each) => each !== step.guess.right).at(-1));
            for (const answer of main.querySelectorAll("details")) answer.open = true;
            const room = isPhone ? document.documentElement.getBoundingClientRect() : main.getBoundingClientRect();
            for (const part of main.querySelectorAll("figure, p, button, input, a")) {
                const { left, top, right, bottom, width } = part.getBoundingClientRect();
                const spills = Math.max(room.left - left, right - room.right, room.top - top, bottom - room.bottom) > 1;
                if (width && spills) faults.push(`${location.hash}: ${part.tagName} spills`);
            }
            const { scrollWidth, scrollHeight } = document.documentElement;
            const scrolls = scrollWidth > innerWidth || (!isPhone && scrollHeight > innerHeight);
            if (scrolls) faults.push(`${location.hash} scrolls`);
            for (const frame of main.querySelectorAll(".frame:not([hidden])")) {
                const isTiny = Math.max(frame.offsetWidth, frame.offsetHeight) < (isPhone ? 90 : innerHeight / 5);
                if (isTiny || !frame.ariaLabel) faults.push(`${location.hash}: a picture is tiny or has no name`);
            }
            document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "PageDown", bubbles: true }));
        }
    }
    return faults;
}"""
# The folder draws every stop for printing as soon as it opens, which takes longer than most tests do.
WITHOUT_HANDOUT = 'addEventListener("DOMContentLoaded", () => (window.prepareHandout = async () => {}))'
PART_GROWN = """() => {
    const alphas = pixelsOf(document.querySelectorAll("main canvas")[1]).data.filter((_, at) => at % 4 === 3);
    return alphas.includes(0) && alphas.filter(Boolean).length > 9;
}"""
MATCHES = """(given) => {
    const [sample, output, x, y, window, tolerance] = JSON.parse(given);
    const picture = (rows) => new ImageData(new Uint8ClampedArray(rows.flat(2)), rows[0].length);
    return findMatches(picture(sample), picture(output), x, y, window, tolerance);
}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("memory stick #1") / "course"
    with pytest.MonkeyPatch.context() as monkeypatch:
        use_in_the_site(monkeypatch)
        assert main(["course", "-o", str(folder)]) == 0
    return folder


@pytest.fixture
def course(browser, folder):
    """Opens a place. The page may hit no script error, and ask for nothing outside its folder."""
    page, faults = browser.new_page(), []
    devtools = browser.new_cdp_session(page)
    devtools.send("Network.enable")
    offline = {"offline": True, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}
    devtools.send("Network.emulateNetworkConditions", offline)
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "console",
        lambda said: said.type == "error" and "Failed to load" not in said.text and faults.append(said),
    )
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or faults.append(sent.url))

    def open_at(place="", size=(1280, 720), folder=folder, with_handout=False):
        if not with_handout:
            page.add_init_script(WITHOUT_HANDOUT)
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(f"{(folder / 'index.html').as_uri()}#{place}")
        page.evaluate("moves")
        return page

    yield open_at
    page.close()
    assert not faults


def is_at(page, place):
    expect(page.locator("main")).to_have_attribute("data-place", place)


def canvas_pixels(page, number):
    canvas = page.locator("main canvas").nth(number)
    width, values = json.loads(canvas.evaluate("c => JSON.stringify([c.width, [...pixelsOf(c).data]])"))
    return np.uint8(values).reshape(-1, width, 4)


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080), PHONE])
def test_the_clicker_reaches_every_step_and_each_fits_the_screen(course, size):
    page = course(size=size)
    assert page.evaluate(WALK, size == PHONE) == []


def test_buttons_keys_contents_and_the_address_all_move(course):
    page = course("window/3")
    assert page.url.endswith("#window/why")
    page.keyboard.press("ArrowRight")
    is_at(page, "window/try")
    slider = page.get_by_role("slider", name="Window")
    slider.press("ArrowRight")  # a slider keeps the arrows, but not the clicker's keys
    expect(slider).to_have_attribute("aria-valuetext", "13")
    slider.press("PageDown")
    is_at(page, "tolerance")
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    page.keyboard.press("PageUp")
    is_at(page, "window/try")
    page.get_by_role("button", name="Back").click()
    page.keyboard.press("ArrowLeft")
    is_at(page, "window/answer")
    page.get_by_role("button", name="Contents").press("Enter")
    page.get_by_role("link", name=STOPS["gaps"].question).click()
    is_at(page, "gaps")
    page.go_back()
    is_at(page, "window/answer")
    expect(course("nowhere").locator("main")).to_contain_text("names no stop")


def test_an_answer_waits_for_a_guess_by_button_or_on_the_picture(course):
    page = course("one-pixel")
    expect(page.locator("main")).not_to_contain_text("best match")
    page.get_by_role("button", name="A", exact=True).click()
    expect(page.locator("main")).to_contain_text("You said “A”. Not quite.1. WindowC is the best match")
    expect(page.locator("#announcer")).to_contain_text("C is the best match")
    page.keyboard.press("PageUp")
    page.locator("main svg text", has_text="C").click(force=True)
    expect(page.locator("main")).to_contain_text("You guessed right")


def test_pointing_shows_a_places_own_score_and_its_equation(course):
    page = course("one-pixel/try")
    box = page.get_by_role("img", name="Sample").bounding_box()
    assert box["width"] / 24 >= 12
    page.mouse.move(box["x"] + box["width"] * 5.5 / 24, box["y"] + box["height"] * 10.5 / 24)
    says = STOPS["one-pixel"].steps()[-1].view(5, 10).says
    expect(page.locator("main .says")).to_have_text(says.replace("*", ""))
    page.get_by_role("button", name="Show the equation").click()
    expect(page.get_by_role("dialog").locator("mfrac")).to_be_visible()


def test_dragging_the_copy_fills_in_the_cells_that_it_passes(course):
    page = course("correlation")
    box = page.locator("main .frame").first.bounding_box()
    pixel = box["width"] / 32
    page.mouse.move(box["x"] + 10 * pixel, box["y"] + 10 * pixel)
    page.mouse.down()
    page.mouse.move(box["x"] + 14 * pixel, box["y"] + 14 * pixel, steps=4)
    page.mouse.up()
    expect(page.locator("main .says")).to_have_text(
        re.compile(f"They line up.* {correlation_at((4, 4)):.2f}")
    )
    assert np.argwhere(canvas_pixels(page, 1)[..., 3]).tolist() == [[at, at] for at in range(9, 14)]


def test_a_window_moves_by_keyboard_and_shows_what_it_holds(course):
    page = course("texture/try")
    page.get_by_role("application", name="Cat").press("ArrowRight")
    cat = STOPS["texture"].steps()[0].panels[0].image
    assert np.array_equal(canvas_pixels(page, 0)[..., :3], cat[56:112, 28:84]) and page.url.endswith(
        "#texture/try"
    )


def test_an_exercise_goes_to_its_control_and_hides_its_answer(course):
    page = course("growing-exercises")
    expect(page.locator("main").get_by_text("The grid holds at 31")).to_be_hidden()
    assert page.get_by_role("link", name="in the app").count() == 0
    page.get_by_role("link", name="Do it here").first.click()
    is_at(page, "window/try")
    expect(page.locator("main .note")).to_contain_text("Is it enough for the tiles?")
    expect(page.get_by_role("button", name="Floor tiles")).to_have_attribute("aria-pressed", "true")


@pytest.mark.parametrize(
    ("name", "window", "tolerance"), [("pebbles", 5, 0.1), ("rings", 9, 0.5), ("barcode", 7, 0.1)]
)
def test_the_scripts_scores_and_candidates_are_the_references(course, name, window, tolerance):
    page, result = course(), ts.grow(gallery_pixels(name)[:20, :26], (22, 28), window, tolerance)
    for y, x in placed_pixels(result, 41):
        before = to_rgba(result.image) * (result.step < result.step[y, x])[..., None]
        given = [to_rgba(result.sample).tolist(), before.tolist(), int(x), int(y), window, tolerance]
        scores = growing_scores(result, (y, x))
        expected = {
            (top + window // 2, left + window // 2): scores[top, left]
            for top, left in np.argwhere(scores <= (1 + tolerance) * scores.min()).tolist()
        }
        assert {
            (each["y"], each["x"]): each["score"] for each in page.evaluate(MATCHES, json.dumps(given))
        } == pytest.approx(expected)


def test_a_dropped_picture_grows_while_the_page_goes_on_answering(course):
    page = course("your-picture")
    # The tests' browser doesn't optimise scripts, so it gets a smaller output.
    page.evaluate("Object.assign(here.stop.steps.at(-1).views[0].panels[1], { width: 36, height: 36 })")
    course("your-picture/try")
    chooser, status = page.locator("main input[type=file]"), page.locator("main .says")
    page.get_by_role("slider", name="Window").fill("1")
    chooser.set_input_files({"name": "notes.png", "mimeType": "image/png", "buffer": b"not a picture"})
    expect(status).to_contain_text("Try a PNG or a JPEG")

    tile = noise((4, 6, 3))
    chooser.set_input_files(
        {"name": "mine.png", "mimeType": "image/png", "buffer": encode(np.tile(tile, (12, 8, 1)))}
    )
    expect(page.get_by_role("slider", name="Part of your picture")).to_be_visible()
    # The page is asked, and answers, between one slice and the next.
    page.wait_for_function(PART_GROWN)
    expect(status).to_contain_text("Done", timeout=60_000)
    grown = canvas_pixels(page, 1)
    assert np.array_equal(grown, np.tile(grown[:4, :6], (9, 6, 1)))
    assert sorted(grown[:4, :6, :3].reshape(-1, 3).tolist()) == sorted(tile.reshape(-1, 3).tolist())

    page.get_by_role("button", name="Clear").click()
    easel = page.get_by_role("application", name="Your sample")
    for key in ("Space", "ArrowRight", "ArrowRight", "Space", "ArrowDown"):
        easel.press(key)
    assert np.argwhere(canvas_pixels(page, 0)[..., 0] < 128).tolist() == [
        [y, x] for y in (23, 24) for x in range(23, 27)
    ]


def test_printing_gives_every_stop_and_the_answers_last(course):
    page = course("gaps", with_handout=True)
    page.wait_for_selector(".has-handout", state="attached")
    expect(page.locator("#handout")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator("#course")).to_be_hidden()
    printed = page.locator("#handout").inner_text()
    assert all(stop.question in printed for stop in STOPS.values())
    assert printed.index("The grid holds at 31") > printed.index("Answers to the exercises")
    assert page.locator("#handout").evaluate("sheet => sheet.scrollWidth <= sheet.clientWidth")


def test_a_missing_file_is_named_and_the_course_goes_on(course, folder, tmp_path):
    shutil.copytree(folder, tmp_path / "part", ignore=shutil.ignore_patterns("tiling.js"))
    page = course("tiling", folder=tmp_path / "part")
    expect(page.locator("main")).to_contain_text("Unpack the whole folder")
    page.keyboard.press("PageDown")
    is_at(page, "statistics")


def test_the_app_shows_the_course_follows_its_address_and_links_its_exercises(new_tab):
    tab = new_tab(1280, 720)
    tab.page.goto(f"{tab.address}/learn#shannon/answer")
    inner = tab.page.frame_locator("iframe")
    expect(inner.locator("main")).to_have_attribute("data-place", "shannon/answer")
    tab.shows_whole(inner.get_by_role("button", name="Next"), inner.get_by_role("heading", level=1))
    tab.page.keyboard.press("PageDown")
    expect(tab.page).to_have_url(re.compile("/learn#shannon/try$"))
    tab.page.evaluate("document.activeElement.blur(); focus()")
    tab.page.keyboard.press("PageUp")
    expect(tab.page).to_have_url(re.compile("/learn#shannon/answer$"))

    tab.page.evaluate("location.hash = 'growing-exercises'")
    link = inner.get_by_role("link", name="Do it in the app").first.evaluate("link => link.href")
    assert link.startswith(f"{tab.address}/growing?sample=floor_tiles")
    inner.get_by_role("button", name="Contents").click()
    expect(inner.get_by_role("link", name="ZIP")).to_have_attribute("href", "texsynth-course.zip")
    assert tab.page.request.get(f"{tab.address}/course/site.py").status == 404


def test_the_apps_zip_is_the_folder(folder):
    response = COURSE_ROUTES[0].endpoint(
        Request({"type": "http", "path_params": {"name": "texsynth-course.zip"}})
    )
    archive = zipfile.ZipFile(io.BytesIO(response.body))
    assert response.media_type == "application/zip"
    assert archive.read("texsynth-course/contents.js") == (folder / "contents.js").read_bytes()
