import streamlit as st

from texsynth.core.images import Array, resize, size_of, stretch, to_rgb
from texsynth.core.result import Result
from texsynth.figures import results
from texsynth.figures.panels import Figure, Panel
from texsynth.gallery.drawing import chessboard_map, light_and_dark_map, overlay, usual_target
from texsynth.methods.entropy import ENTROPY, OUTPUT_MAP, SAMPLE_MAP
from texsynth.methods.quilting import QUILTING, TARGET
from texsynth.recipes.request import Request
from texsynth.ui.controls.painting import map_painting, picture_upload
from texsynth.ui.controls.widgets import control_row, method_choice
from texsynth.ui.shell.page import Page, open_page
from texsynth.ui.shell.pictures import cut_like_sample
from texsynth.ui.views import sections

LEAD = "Say where each part of the texture should go, or redraw a picture in it."
HOW_BY_NUMBERS = """
The **sample map** marks the sample's regions in flat colours, and the **output map** says where each should go.
Entropy ordering then runs as usual, but a match must also agree on the two maps. How much each nearby pixel of the
map counts is learnt from how much it tells about the sample.

A boundary in the output comes from a boundary in the sample, so it keeps its natural look.

*Harrison, “A Non-hierarchical Procedure for Re-synthesis of Complex Textures”, 2001.*
"""
HOW_TRANSFER = r"""
This is quilting with a second demand: a block must match its overlap, and also be as bright as the target is there.

$$
\text{error} = (1 - f) \cdot \text{overlap error} + f \cdot \text{brightness error}
$$

Here $f$ is *Follow the picture*. Each pass goes over the last with smaller blocks. A texture with both light and
dark parts draws best.

*Efros and Freeman, “Image Quilting for Texture Synthesis and Transfer”, 2001.*
"""
PICTURES = (SAMPLE_MAP.name, OUTPUT_MAP.name, TARGET.name)


def by_numbers(page: Page, request: Request, pictures: dict[str, Array | None]) -> None:
    sample, size = request.sample, request.size

    def sample_map(given: Array | None) -> Array:
        return light_and_dark_map(sample) if given is None else given

    def output_map(given: Array | None) -> Array:
        return chessboard_map(size) if given is None else stretch(given, size)

    maps = (
        map_painting(page.address, SAMPLE_MAP, pictures[SAMPLE_MAP.name], sample_map),
        map_painting(page.address, OUTPUT_MAP, pictures[OUTPUT_MAP.name], output_map),
    )
    with controls, st.popover("Upload maps"):
        maps[0].upload("A map of the sample", lambda file: cut_like_sample(page.origin, to_rgb(file)))
        maps[1].upload("A map of the output", lambda file: stretch(to_rgb(file), size))
    left, middle, right = st.columns(3)
    with left:
        maps[0].easel("Sample and its map", overlay(maps[0].picture, sample), "Give each region a colour.")
    with middle:
        maps[1].easel("Output map", maps[1].picture, "Paint where each region goes.")

    def draw(result: Result | None) -> Figure:
        return Figure([results.output_panel(result, size)], one_scale=False, replay=results.replay_of(result))

    sections.show_run(
        page, request.but(sample_map=maps[0].picture, output_map=maps[1].picture), draw, place=right
    )


def transfer(page: Page, request: Request, target: Array | None) -> None:
    caption = "Photo: NASA, public domain" if target is None else "Only its brightness counts."
    target = usual_target() if target is None else target
    target_panel = Panel("Target", resize(target, request.size), caption)
    with controls, st.popover("Upload a target"):
        picture_upload(page.address, TARGET, "A picture to redraw", request.size)

    def draw(result: Result | None) -> Figure:
        panels = [
            results.sample_panel(request.sample),
            target_panel,
            results.output_panel(result, request.size),
        ]
        return Figure(panels, replay=results.replay_of(result))

    sections.show_run(page, request.but(target=target), draw)


def favourite(texts: dict[str, str]) -> str:
    return "leopard" if texts.get("method") == QUILTING.name else "clouds"


with open_page("guided", "Guided", LEAD, favourite) as page:
    with (controls := control_row()):
        method = method_choice(page.address, [ENTROPY, QUILTING], ["Paint by numbers", "Texture transfer"])
        if method is ENTROPY:
            request = sections.ask(
                page,
                method,
                (160, 160),
                {"guide_strength": 0.25},
                PICTURES,
                ["guide_strength"],
                ["order", "radius"],
            )
        else:
            suggested = {"block": 18, "overlap": 5, "tolerance": 0.25, "fidelity": 0.8}
            request = sections.ask(
                page, method, (320, 320), suggested, PICTURES, tucked_away=["overlap", "seed"]
            )
    pictures = {
        each.name: page.address.setting(each, size_of(page.sample))
        for each in (SAMPLE_MAP, OUTPUT_MAP, TARGET)
    }
    if method is ENTROPY:
        by_numbers(page, request, pictures)
    else:
        transfer(page, request, pictures[TARGET.name])
    sections.tabs(
        page, {"How it works": lambda: st.markdown(HOW_BY_NUMBERS if method is ENTROPY else HOW_TRANSFER)}
    )
