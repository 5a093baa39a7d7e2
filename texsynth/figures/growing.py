"""Figures for pixel growing."""

from texsynth.core.images import Array, Position, Size
from texsynth.core.result import Result
from texsynth.figures import results
from texsynth.figures.colours import heat_map, scale_legend
from texsynth.figures.panels import Figure, Panel, boxes_around, dots_at
from texsynth.methods.growing.explain import recall_decision


def overview(sample: Array, size: Size, window: int, result: Result | None) -> Figure:
    centre = boxes_around([(sample.shape[0] // 2, sample.shape[1] // 2)], window)
    panels = [
        results.sample_panel(sample, f"The box is the {window} × {window} window.", [centre]),
        results.output_panel(result, size, caption="Click a pixel to see how it was chosen."),
        results.source_panel(result, sample, size),
    ]
    return Figure(panels, replay=results.replay_of(result, window))


def explain_pixel(result: Result, pixel: Position) -> tuple[str, Figure | None]:
    """A sentence and a figure on how one pixel got its value."""
    assert result.source is not None
    source, window = result.source[pixel], result.settings["window"]
    where = f"The pixel at x {pixel[1]}, y {pixel[0]}"
    if result.step[pixel] == 0:
        return f"{where} was given at the start, so nothing was searched. Click one further out.", None

    decision = recall_decision(result, pixel)
    count = len(decision.candidates)
    score = decision.candidate_scores[(decision.candidates == source).all(axis=1)][0]
    choice = "Only one place in the sample was close enough, so it was taken"
    if count > 1:
        choice = f"{count:,} places in the sample were close enough, and one was picked at random"
    sentence = (
        f"{where} was number {result.step[pixel]:,} of {result.step.max():,}. "
        f"{choice}: x {source[1]}, y {source[0]}."
    )
    marks = [dots_at(decision.candidates), boxes_around(source, window)]
    best = decision.candidate_scores.min()
    panels = [
        results.neighbourhood_panel(result.sample, decision.window_source, decision.known),
        Panel(
            "Gaussian mask",
            results.only_placed(heat_map(decision.weights, 0, 1), decision.known - 1),
            "How much each neighbour counts",
            legend=scale_legend("0", "1"),
        ),
        results.score_panel(decision.scores, window // 2, marks, f"The best scores {best:.2g}"),
        Panel("Candidates", result.sample, f"Dots: {count:,} close enough. Box: the pick.", marks=marks),
        results.match_panel(result.sample, source, window, f"It scores {score:.2g}. Its centre is copied."),
    ]
    return sentence, Figure(panels, one_scale=False, height=200)
