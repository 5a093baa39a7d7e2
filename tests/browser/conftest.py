import os
import uuid

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser

# A test's page is too short-lived to repay optimising its scripts, or collecting their garbage.
_LIGHTER = [
    "--js-flags=--no-opt --no-maglev --no-flush-bytecode --min-semi-space-size=128 --initial-old-space-size=1000",
    "--force-prefers-reduced-motion",
    "--fake-vsync-rate=20",
    "--disable-features=RenderDocument,BackForwardCache",
]
# An ordinary Firefox is driven by WebDriver BiDi, and kept off the network. docs/hosting.md says what passes.
_FIREFOX = {
    "channel": "moz-firefox",
    **dict.fromkeys(("color_scheme", "reduced_motion", "forced_colors", "contrast"), "null"),
    "env": {**os.environ, "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"},
    "firefox_user_prefs": {
        "services.settings.server": "data:,#remote-settings-dummy/v1",
        "ui.prefersReducedMotion": 1,
    },
}
# Tabs share one context, but each stands for another person's browser.
_OWN_STORAGE = """{
    const own = "%s", { getItem, setItem, removeItem } = Storage.prototype;
    indexedDB.open = (name, version) => IDBFactory.prototype.open.call(indexedDB, name + own, version);
    for (const act of [getItem, setItem, removeItem])
        Storage.prototype[act.name] = function (key, ...rest) { return act.call(this, key + own, ...rest); };
}"""
# `isStored` says that the browser's database has nothing in hand. On a busy disk, its first answer takes seconds.
_WATCH_STORAGE = """{
    const [open, transact] = [indexedDB.open.bind(indexedDB), IDBDatabase.prototype.transaction];
    let unfinished = 0;
    window.isStored = () => !unfinished;
    function watch(work, ...endings) {
        unfinished++;
        for (const ending of endings) work.addEventListener(ending, () => unfinished--);
        return work;
    }
    indexedDB.open = (...given) => watch(open(...given), "success", "error");
    IDBDatabase.prototype.transaction = function (...given) {
        return watch(transact.apply(this, given), "complete", "abort");
    };
}"""
# Streamlit draws the page again for every few messages, and a busy server sends them far apart. So they are held, and
# handed over together. `isAnswered` says that the server has replied to all that was sent, and that none of it is held.
_IN_BATCHES = """{
    const { addEventListener: listen, send } = WebSocket.prototype;
    let [isAsked, held] = [false, 0];
    window.isAnswered = () => !isAsked && !held;
    WebSocket.prototype.send = function (message) {
        isAsked = true;
        send.call(this, message);
    };
    WebSocket.prototype.addEventListener = function (type, listener, ...rest) {
        let batch = null;
        async function hold(event) {
            [isAsked, held] = [false, held + 1];
            await (batch ??= new Promise((done) => setTimeout(() => done((batch = null)), 250)));
            setTimeout(() => (held--, listener(event)));
        }
        listen.call(this, type, type === "message" ? hold : listener, ...rest);
    };
}"""
_FORGET_ALL = """async () => {
    localStorage.clear();
    sessionStorage.clear();
    await Promise.all((await indexedDB.databases()).map(({ name }) => new Promise((done) => {
        indexedDB.deleteDatabase(name).onsuccess = done;
    })));
}"""


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    path = find_browser()
    if path is None:
        reason = "No Chromium, Chrome or Edge was found. Install one, or name it in TEXSYNTH_BROWSER."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        # One profile, so that Streamlit's scripts are cached. Each of its tabs is still a visitor of its own.
        profile = tmp_path_factory.mktemp("profile")
        if "firefox" in os.path.basename(path).lower():
            yield playwright.firefox.launch_persistent_context(profile, executable_path=path, **_FIREFOX)
        else:
            flags = [*BROWSER_FLAGS, *_LIGHTER]
            yield playwright.chromium.launch_persistent_context(profile, executable_path=path, args=flags)


@pytest.fixture(scope="package")
def spare_pages():
    """A page that has run Streamlit's scripts before loads them in two thirds of the time."""
    return []


@pytest.fixture
def new_tab(browser, address, spare_pages):
    """Opens separate visitors. None may hit a script error, or ask for anything outside the app."""
    tabs, faults = [], []

    def open_one(width=1366, height=768, address=address):
        if not spare_pages:
            spare_pages.append(browser.new_page())
            spare_pages[0].add_init_script(_OWN_STORAGE % uuid.uuid4().hex + _WATCH_STORAGE)
            spare_pages[0].add_init_script(_IN_BATCHES)
        tabs.append(tab := Tab(spare_pages.pop(), address))
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.listen("pageerror", lambda error: faults.append(error))
        tab.listen(
            "request",
            lambda sent: sent.url.startswith((address, "data:", "blob:")) or faults.append(sent.url),
        )
        return tab

    yield open_one
    reusable = [tab for tab in tabs if tab.address == address and tab.devtools is None]
    for tab in tabs:
        tab.leave() if tab in reusable else tab.page.close()
    for tab in reversed(reusable):
        tab.page.evaluate(_FORGET_ALL)
        spare_pages.append(tab.page)
    assert not faults


@pytest.fixture
def tab(new_tab):
    return new_tab()
