"""The person's work outlives a dropped connection, a reload and the server itself."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.proxy import Proxy
from tests.references import noise
from tests.serving import running_app
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels

PHOTO = np.tile(gallery_pixels("pebbles"), (2, 2, 1))
# Streamlit waits longer and longer between its tries at a lost server, for a minute in all.
HURRY = """() => {
    const wait = setTimeout;
    window.setTimeout = (act, delay, ...rest) => wait(act, Math.min(delay, 1000), ...rest);
}"""


@pytest.fixture
def proxy(address):
    yield (proxy := Proxy(address))
    proxy.close()


def test_a_job_goes_on_through_a_drop_in_the_connection(new_tab, proxy, address):
    tab = new_tab(address=proxy.address)
    tab.page.goto(proxy.address + "/growing?sample=pebbles&window=23&size=640x640&seed=771")
    tab.stage().wait_for()
    if tab.stage().get_attribute("data-state") == "held":
        tab.page.get_by_role("button", name="Start", exact=True).click()
    tab.page.evaluate("window.shares = []")
    tab.stage().locator("progress").evaluate(
        "bar => new MutationObserver(() => shares.push(bar.value)).observe(bar, {attributeFilter: ['value']})"
    )
    tab.page.wait_for_function("shares.at(-1) > 0.2")
    proxy.cut()
    tab.page.wait_for_timeout(2000)
    before = tab.page.evaluate("shares.splice(0).at(-1)")
    proxy.connect(address)
    tab.page.wait_for_function("shares.length || document.body.innerText.includes('Made in')")
    assert min(tab.page.evaluate("shares"), default=1) > before
    tab.follow("/?size=16x16")  # or else the job would go on beside the next test


def test_the_photo_and_painting_outlive_a_reload_and_the_server_until_they_are_forgotten(
    new_tab, proxy, tmp_path
):
    tab = (
        new_tab(address=proxy.address).open("/quilting?size=32x32&block=9").upload("mine.png", encode(PHOTO))
    )
    tab.drag(tab.page.locator(".cropper"), (0.1, 0.1), (0.4, 0.5))
    quilt = tab.download("Picture")
    # This target is too detailed for the page's link, as a large painting is.
    tab.follow("/guided?method=quilting&size=32x32").press("Upload a target")
    tab.upload("target.png", encode(noise((90, 90))), "A picture to redraw").page.keyboard.press("Escape")
    assert "target" not in tab.link()
    transfer = tab.download("Picture")

    def is_all_there():
        expect(tab.page.get_by_role("button", name="Download", exact=True)).to_be_enabled()
        return tab.settle().download("Picture") == transfer and not tab.alerts()

    tab.page.reload()
    assert is_all_there()

    # The course has no sidebar and no settings, and a reload there loses nothing either.
    tab.go("learn")
    with tab.page.expect_response(lambda response: "upload_file" in response.url):
        tab.page.reload()
    assert tab.settle().go("guided") and is_all_there()

    # A server that has never seen this tab, as after a restart, or after two minutes away.
    tab.page.evaluate(HURRY)
    proxy.cut()
    expect(tab.page.get_by_role("dialog")).to_contain_text("texsynth has stopped")
    with running_app(log := tmp_path / "log", works_ahead=False) as (restarted, _):
        with tab.page.expect_response(lambda response: "upload_file" in response.url):
            proxy.connect(restarted)
        assert tab.settle() and is_all_there()
        assert tab.go("quilting").download("Picture") == quilt

        link = tab.page.url
        tab.press("Forget my pictures").says("no longer holds")
        assert "file-" not in tab.page.url
        tab.page.goto(link)
        tab.says("Upload it in the sidebar")
        expect(tab.page.get_by_role("button", name="Forget my pictures")).to_be_hidden()
    assert "Traceback" not in log.read_text()
