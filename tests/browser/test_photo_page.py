from tests.app.test_photos import PHOTO
from tests.tools.photo.test_photo import green_share, with_a_leaf
from texsynth.files.imagefiles import encode


def test_a_photo_is_straightened_on_the_first_screen_and_its_corners_can_be_dragged(tab):
    tab.open("/").upload("wall.png", encode(PHOTO)).says("perspective was removed")
    assert tab.frame("3. Texture").bounding_box()["y"] < 400
    tab.drag(tab.page.locator(".corner").first, (0.5, 0.5), (1.2, 1.2)).says("four corners")
    assert tab.link()["corners"].count(",") == 7


def test_a_leaf_is_left_out_until_the_brush_keeps_it_and_the_texture_shows_at_true_size(tab):
    photo, _ = with_a_leaf((256, 180))
    tab.open("/?tileable=true").upload("leaf.png", encode(photo)).says("was left out")
    assert green_share(tab.picture()) == 0
    tab.press("3 × 3", "radio").says("The joins shouldn't show")
    tab.press("True size", "radio")
    assert tab.page.get_by_role("img", name="at its true size").bounding_box()["width"] == 256

    tab.page.get_by_text("Leave something out").click()
    tab.settle().press("Clear")
    assert green_share(tab.picture()) > 0.005
