"""What a visitor is likely to ask for next, so that an idle machine can make it ahead."""

from collections.abc import Iterator
from contextlib import suppress

from texsynth.core.errors import InputError
from texsynth.core.settings import Integer, Number
from texsynth.recipes.request import Request
from texsynth.ui.shell.address import Address


def neighbours(request: Request, address: Address) -> Iterator[Request]:
    """The request with one slider a notch up or down. The first slider is the main one."""
    sliders = [
        each
        for each in request.method.settings
        if isinstance(each, Integer | Number) and each.slider_high is not None and not each.advanced
    ]
    for slider in sliders:
        # A default that follows this slider, as a block's border does, must be worked out again.
        followers = {
            each.name: None
            for each in request.method.settings
            if isinstance(each, Integer) and each.inside == slider.name and each.name not in address.texts
        }
        value = request.settings[slider.name]
        for notch in () if value is None else (slider.step, -slider.step):
            with suppress(InputError):  # the end of the slider
                yield request.but(**followers, **{slider.name: round(value + notch, 9)})
