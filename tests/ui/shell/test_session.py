from texsynth.recipes.samples import SampleRef
from texsynth.ui.shell.session import Session

WALL, LICHEN, RINGS = map(SampleRef, ("brick_wall", "lichen", "rings"))


def test_a_links_sample_stays_on_its_page_and_a_pick_goes_everywhere():
    memory = Session(favourites={"near-regular": WALL, "compare": WALL})
    memory.open("compare", {"lesson": "order"}, LICHEN)
    memory.open("growing", {}, RINGS)
    assert list(map(memory.sample_on, ("compare", "growing", "near-regular"))) == [LICHEN, RINGS, WALL]
    assert memory.pages["compare"] == {"lesson": "order"}
    memory.choose_sample(RINGS)
    assert set(map(memory.sample_on, ("compare", "growing", "near-regular"))) == {RINGS}
    assert memory.pages["compare"] == {}


def test_what_was_painted_before_a_link_comes_back_with_its_picture():
    memory = Session(favourites={"fill": WALL}, pages={"fill": {"hole": "mine"}})
    memory.open("fill", {"hole": "theirs"}, RINGS)
    memory.choose_sample(WALL)
    assert memory.pages["fill"] == {"hole": "mine"}
    memory.choose_sample(RINGS)
    assert memory.pages["fill"] == {"hole": "theirs"}
