import os
import uuid

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser, running_app

# Tabs share one context, but each stands for another person's browser.
_OWN_STORAGE = """{
    const own = "%s", { getItem, setItem, removeItem } = Storage.prototype;
    indexedDB.open = (name, version) => IDBFactory.prototype.open.call(indexedDB, name + own, version);
    for (const act of [getItem, setItem, removeItem])
        Storage.prototype[act.name] = function (key, ...rest) { return act.call(this, key + own, ...rest); };
}"""


@pytest.fixture(scope="package")
def browser():
    path = find_browser()
    if path is None:
        reason = "No Chromium, Chrome or Edge was found. Install one, or name it in TEXSYNTH_BROWSER."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        # One context, so that Streamlit's scripts are cached. Each of its tabs is still a visitor of its own.
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS).new_context()


@pytest.fixture(scope="package")
def address(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("app") / "server.log"
    with running_app(log) as (address, _):
        yield address
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def new_tab(browser, address):
    """Opens separate visitors. None may hit a script error, or ask for anything outside the app."""
    pages, faults = [], []

    def open_one(width=1366, height=768, address=address):
        pages.append(page := browser.new_page())
        page.set_viewport_size({"width": width, "height": height})
        page.add_init_script(_OWN_STORAGE % uuid.uuid4().hex)
        page.on("pageerror", faults.append)
        page.on(
            "request",
            lambda sent: sent.url.startswith((address, "data:", "blob:")) or faults.append(sent.url),
        )
        return Tab(page, address)

    yield open_one
    for page in pages:
        page.close()
    assert not faults


@pytest.fixture
def tab(new_tab):
    return new_tab()
