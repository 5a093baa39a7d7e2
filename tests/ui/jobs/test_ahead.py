from types import SimpleNamespace

import numpy as np

from texsynth.methods.growing import GROWING
from texsynth.methods.rsgf import RSGF
from texsynth.recipes.request import Request
from texsynth.recipes.samples import SampleRef
from texsynth.ui.jobs.ahead import neighbours


def request(method, **given):
    return Request.checked(method, SampleRef("rings"), np.zeros((96, 96), np.uint8), (8, 8), given)


def keys_near(method, **given):
    return [each.key for each in neighbours(request(method, **given), SimpleNamespace(texts=given))]


def test_the_guesses_are_what_each_slider_would_ask_for_and_stop_at_its_end():
    expected = [{"window": 5}, {"window": 3, "tolerance": 0.15}, {"window": 3, "tolerance": 0.05}]
    assert keys_near(GROWING, window=3) == [request(GROWING, **each).key for each in expected]


def test_a_default_that_follows_the_slider_follows_it_in_the_guess_too():
    assert request(RSGF, block=23).settings["border"] != request(RSGF, block=24).settings["border"]
    assert keys_near(RSGF, block=23)[0] == request(RSGF, block=24).key
    assert keys_near(RSGF, block=23, border=4)[0] == request(RSGF, block=24, border=4).key
