import numpy as np

from texsynth.gallery.exhibits import gallery_pixels


def test_replace_stands_beside_fill_and_its_corners_can_be_dragged(tab):
    tab.open("/fill?tool=replace&sample=clouds&rectangle=24,24,72,24,72,72,24,72&repeats=1")
    tab.drag(tab.page.locator(".corners .frame"), (0.255, 0.255), (0.05, 0.05))
    changed = (tab.picture() != gallery_pixels("clouds")).any(axis=2)
    assert np.argwhere(changed).min() < 8 and np.argwhere(changed).max() == 72
    tab.press("Fill", "radio")
    assert tab.page.locator("h1").inner_text() == "Fill a hole" and "tool" not in tab.link()
