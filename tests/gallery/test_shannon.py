import codecs

import pytest

from texsynth import InputError
from texsynth.gallery.shannon import STORY, continue_text, is_unfit


def runs_of(tokens, n):
    return {tuple(tokens[at : at + n]) for at in range(len(tokens) - n + 1)}


@pytest.mark.parametrize(
    ("unit", "n"), [("letters", 4), ("letters", 6), ("words", 1), ("words", 2), ("words", 3)]
)
def test_every_run_of_n_stands_in_the_text_but_not_every_longer_one(unit, n):
    cut = str.split if unit == "words" else list
    ring, written = cut(" ".join(STORY.split() * 2)), cut(continue_text(STORY, n, unit, 0, 1500))
    assert runs_of(written, n) <= runs_of(ring, n) and not runs_of(written, n + 1) <= runs_of(ring, n + 1)


def test_followers_are_drawn_as_often_as_they_occur():
    written = continue_text("x a x a x a x b", 2, "words", 0, 4000).split()
    assert written.count("a") / written.count("b") == pytest.approx(3, rel=0.25)


def test_a_seed_gives_its_own_text():
    assert continue_text(STORY, 3, "letters", 1) == continue_text(STORY, 3, "letters", 1)
    assert continue_text(STORY, 3, "letters", 1) != continue_text(STORY, 3, "letters", 2)


def test_it_invents_no_rude_word_even_from_a_text_that_invites_one():
    rude, written = codecs.decode("fuvg", "rot13"), continue_text("ship hit", 3, "letters", 0, 600)
    assert set(written.split()) == {"ship", "hit", "hip"} and is_unfit(f"{rude.title()}s,")
    assert not any(map(is_unfit, STORY.split()))
    assert "grass" in continue_text("the green grass", 2, "words", 0)  # the text's own words stay


@pytest.mark.parametrize(
    ("text", "cause"), [("", "too short"), ("a b", "too short"), ("a " * 10_001, "Shorten")]
)
def test_a_text_of_the_wrong_length_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        continue_text(text, 3, "words", 0)
