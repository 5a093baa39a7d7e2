"""The start page's ways onward: a card for each page, and one for each lesson."""

import streamlit as st

from texsynth.gallery.exhibits import gallery_pixels
from texsynth.gallery.lessons import LESSONS
from texsynth.ui.shell.routes import page_at
from texsynth.ui.views.components import quick_png

_CARD_WIDTH = 236
# By path: the sample in the card's picture, and what the page is for.
_PAGES = {
    "side-by-side": ("brick_wall", "See three methods at work on one sample."),
    "growing": ("rings", "Watch a texture grow, and see how each pixel was chosen."),
    "entropy": ("lichen", "Let the texture decide which pixel comes next."),
    "near-regular": ("roof_tiles", "Find how a pattern repeats, and stay in step with it."),
    "quilting": ("pebbles", "Lay whole blocks, and cut them where they agree."),
    "graphcut": ("honeycomb", "Cut pieces of any shape, and keep things whole."),
    "family": ("leopard", "Meet the other classic methods, on one sample."),
    "fill": ("stained_wall", "Paint over something to remove it from a photo."),
    "guided": ("clouds", "Paint by numbers, or redraw a picture in a texture."),
    "compare": ("floor_tiles", "Try many settings at once, and take away a slide."),
}


def page_cards() -> None:
    with st.container(horizontal=True):
        for path, (name, purpose) in _PAGES.items():
            with st.container(border=True, width=_CARD_WIDTH, height="stretch", gap="xsmall"):
                pixels = gallery_pixels(name)
                middle, half = len(pixels) // 2, len(pixels) // 6
                st.image(
                    quick_png(pixels[middle - half : middle + half]), width="stretch", output_format="PNG"
                )
                st.page_link(page_at(path), icon=":material/arrow_forward:")
                st.caption(purpose)


def lesson_cards() -> None:
    with st.container(horizontal=True):
        for name, lesson in LESSONS.items():
            with st.container(border=True, width=2 * _CARD_WIDTH + 16, height="stretch", gap="xsmall"):
                link = {**lesson.link, "lesson": name}
                st.page_link(
                    page_at("compare"),
                    label=f"**{lesson.question}**",
                    icon=":material/science:",
                    query_params=link,
                )
                st.caption(lesson.look_for)
