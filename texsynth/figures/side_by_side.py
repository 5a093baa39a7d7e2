"""The three papers' methods on one sample."""

from dataclasses import replace

from texsynth.analysis.lattice.basis import Lattice
from texsynth.core.images import Array, Size
from texsynth.core.result import Result
from texsynth.figures import entropy, results
from texsynth.figures.lattice import sample_with_lattice
from texsynth.figures.panels import Figure, Panel, Replay


def overview(
    sample: Array,
    size: Size,
    window: int,
    lattice: Lattice | None,
    grown: Result | None,
    ordered: Result | None,
    blocks: Result | None,
) -> Figure:
    def output(result: Result | None, title: str, caption: str, replay: Replay | None) -> Panel:
        return replace(results.output_panel(result, size, title, caption), large=True, replay=replay)

    priority, by_priority = entropy.priority_panel(size, window, ordered)
    found = "" if lattice else "None was found. Try a sample that repeats."
    rule = "in step with the lattice" if lattice else "from anywhere, as there is no lattice"
    panels = [
        replace(sample_with_lattice(sample, lattice), caption=found, draggable=False),
        output(
            grown,
            "Pixel growing",
            "Pixel by pixel, outwards from the middle. Efros and Leung, 1999.",
            results.replay_of(grown, window),
        ),
        output(
            ordered,
            "Entropy ordering",
            "Pixel by pixel, the highest priority first. Harrison, 2001.",
            by_priority,
        ),
        output(
            blocks,
            "RSGF",
            f"Random sampling and gap filling: whole blocks, {rule}. López Recas and others, 2011.",
            results.replay_of(blocks),
        ),
        replace(priority, caption="Of entropy ordering", replay=by_priority),
    ]
    return Figure(panels)
