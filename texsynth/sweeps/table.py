"""A sweep's measures as people read them, in the app and on the web page."""

from collections.abc import Sequence

from texsynth.analysis.measures import MEASURE_NAMES
from texsynth.core.runs import describe_seconds
from texsynth.sweeps.plan import Cell
from texsynth.sweeps.running import Outcome

TIME = "Time"
MEANINGS = {
    "Likeness": "each part of the output resembles some part of the sample.",
    "Variety": "each part of the sample turns up in the output.",
    "Copied whole": "the share that lies in verbatim squares half as wide as the sample.",
    "Lattice kept": "the pattern stays in step over long distances. Read them together: plain tiling has a high "
    "likeness, but it is nearly all copied.",
}


def measures_by_title(outcomes: Sequence[Outcome]) -> dict[str, list[float | None]]:
    """The time, and each measure that applies to any of the outcomes."""
    columns = {TIME: [outcome.seconds for outcome in outcomes]}
    for name, title in MEASURE_NAMES.items():
        shares = [getattr(outcome.measures, name) for outcome in outcomes]
        if any(share is not None for share in shares):
            columns[title] = shares
    return columns


def measures_in_words(cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> dict[str, list[str]]:
    table = {"Cell": [cell.title or "Output" for cell in cells]}
    for title, numbers in measures_by_title(outcomes).items():
        table[title] = [
            "–" if each is None else describe_seconds(each) if title == TIME else f"{each:.0%}"
            for each in numbers
        ]
    return table
