"""Drives the app in a real browser."""

import base64
import os
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import expect

from texsynth import load_image
from texsynth.ui.shell.routes import MENU

BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
]
PATIENCE = 60_000
_USUAL_BROWSERS = [
    "chromium-headless-shell",  # the lightest
    *("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
]


def find_browser():
    named = os.environ.get("TEXSYNTH_BROWSER")
    return next(filter(None, map(shutil.which, [named] if named else _USUAL_BROWSERS)), None)


class Tab:
    """One visitor's browser tab."""

    def __init__(self, page, address):
        self.page, self.address, self.devtools, self._listeners = page, address, None, []
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)

    def open(self, path):
        self.page.goto(self.address + path)
        self.page.wait_for_selector("h1")
        return self.settle()

    def listen(self, event, listener):
        self._listeners.append((event, listener))
        self.page.on(event, listener)

    def leave(self):
        """For an empty page at the same address, with nobody listening."""
        for listener in self._listeners:
            self.page.remove_listener(*listener)
        self.page.mouse.move(0, 0)
        self.page.goto(self.address + "/_stcore/health")

    def settle(self):
        """Wait until the page has stayed idle for a moment."""
        self.page.evaluate("window.idleSince = undefined")
        self.page.wait_for_function(
            """() => {
                const isIdle = document.querySelector('[data-test-script-state="notRunning"]');
                const isWaiting = window.isAnswered?.() === false || window.isStored?.() === false;
                if (!isIdle || isWaiting) window.idleSince = undefined;
                else return performance.now() - (window.idleSince ??= performance.now()) > 400;
            }""",
            polling=60,
        )
        return self

    def stage(self, key="main"):
        return self.page.locator(f'.stage[data-key="{key}"]')

    def frame(self, title, key="main"):
        return (
            self.stage(key)
            .locator("figure", has=self.page.locator(f'.title:text-is("{title}")'))
            .locator(".frame")
        )

    def pixels(self, title, key="main"):
        """What a panel's canvas shows now."""
        address = self.frame(title, key).locator("canvas").evaluate("canvas => canvas.toDataURL()")
        return load_image(base64.b64decode(address.split(",")[1]))

    def picture(self):
        """The result, as it is downloaded."""
        return load_image(self.download("Picture"))

    def link(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        # A scroll closes the list, so it must be over before the click.
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        self.settle()
        box.click()
        return self.press(option, "option")

    def upload(self, name, data, label="Your own picture"):
        uploader = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            uploader.locator("input").set_input_files(
                {"name": name, "mimeType": "application/octet-stream", "buffer": data}
            )
        return self.settle()

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=role == "button").first.click()
        return self.settle()

    def go(self, path):
        """To another page, by the menu."""
        group, title = next((name, pages[path][1]) for name, pages in MENU.items() if path in pages)
        if group:
            self.page.get_by_test_id("stTopNavSection").filter(has_text=group).first.click()
        self.page.get_by_role("menuitem" if group else "link", name=title, exact=True).click()
        return self.settle()

    def follow(self, link):
        """Go to an address without beginning a new session, as Back and Forward do."""
        self.page.evaluate(
            "link => { history.pushState({}, '', link); dispatchEvent(new PopStateEvent('popstate')); }", link
        )
        return self.settle()

    def advanced(self):
        self.page.get_by_role("button", name="Advanced").click()
        return self.settle()

    def nudge(self, slider, key="ArrowRight"):
        self.page.get_by_role("slider", name=slider).press(key)
        return self.settle()

    def drag(self, locator, start, end):
        """Between two points given as shares of an element's width and height."""
        locator.scroll_into_view_if_needed()
        box = locator.bounding_box()
        for at, (x, y) in enumerate((start, end)):
            self.page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=4)
            (self.page.mouse.up if at else self.page.mouse.down)()
        return self.settle()

    def use_touch(self):
        self.devtools = self.page.context.new_cdp_session(self.page)
        self.devtools.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        return self

    def swipe(self, locator, start, end):
        """Like `drag`, with a finger. It's a tap if the two points are one."""
        box = locator.bounding_box()
        path = np.linspace(start, end, 1 if start == end else 6) * (box["width"], box["height"])
        for at, (x, y) in enumerate(np.add(path, (box["x"], box["y"])).tolist()):
            event = {"type": "touchMove" if at else "touchStart", "touchPoints": [{"x": x, "y": y}]}
            self.devtools.send("Input.dispatchTouchEvent", event)
        self.page.wait_for_timeout(100)  # a finger that lifts while it moves flings the page
        self.devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return self.settle()

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return self

    def shows_whole(self, *locators):
        """Wait until each is wholly on the screen."""
        for locator in locators:
            expect(locator).to_be_in_viewport(ratio=0.99, timeout=10_000)

    def named_download(self, label):
        """The name and the bytes of a file in the Download menu."""
        self.page.get_by_role("button", name="Download", exact=True).click()
        with self.page.expect_download() as download:
            self.page.get_by_test_id("stDownloadButton").get_by_role("button", name=label).click()
        self.page.keyboard.press("Escape")
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def download(self, label):
        return self.named_download(label)[1]

    def says(self, words):
        expect(self.page.get_by_test_id("stApp")).to_contain_text(words)

    def alerts(self):
        return [text.replace("\u2060", "") for text in self.page.get_by_test_id("stAlert").all_inner_texts()]
