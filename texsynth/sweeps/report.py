"""A sweep as files: the cells' names, the table, the contact sheet and the ZIP of them all."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from texsynth.analysis.measures import MEASURE_NAMES
from texsynth.core.images import Array, describe_size, size_from_text
from texsynth.core.runs import describe_seconds
from texsynth.files.imagefiles import safe_in_name
from texsynth.methods import find_method
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps.plan import METHOD_AXIS, SAMPLE_AXIS, AxisValue, Cell, columns_for
from texsynth.sweeps.running import Outcome
from texsynth.sweeps.sheet import Slot, contact_sheet, to_pdf

RECIPE_FILE, TABLE_FILE, SHEET_FILE, PDF_FILE = "recipe.json", "results.csv", "sheet.png", "sheet.pdf"
LATER_PAGE_FILE = "sheet-{}.png"  # by its number, from 2


def value_text(value: AxisValue) -> str:
    return (value.gallery or value.file_name) if isinstance(value, SampleRef) else value


def file_names(cells: Sequence[Cell]) -> list[str]:
    """Names that are safe on every system, and differ even where letter case doesn't count."""
    names, taken = [], set()
    for cell in cells:
        parts = [
            f"{axis}-{PurePath(value_text(value)).stem if axis == SAMPLE_AXIS else value}"
            for axis, value in cell.values.items()
        ]
        stem = "_".join(safe_in_name(part)[:40] for part in parts) or "cell"
        name, number = f"{stem}.png", 1
        while name.casefold() in taken:
            name, number = f"{stem}-{number + 1}.png", number + 1
        names.append(name)
        taken.add(name.casefold())
    return names


def table_bytes(sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["file", *sweep.vary, "seconds", *MEASURE_NAMES, "note"])
    for name, cell, outcome in zip(file_names(cells), cells, outcomes, strict=True):
        numbers = [outcome.seconds, *(getattr(outcome.measures, each) for each in MEASURE_NAMES)]
        row = [name if outcome.image is not None else "", *map(value_text, cell.values.values())]
        row += ["" if number is None else f"{number:.3f}" for number in numbers]
        writer.writerow(map(_inert, [*row, outcome.note]))
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark tells a spreadsheet the encoding


def _inert(text: str) -> str:
    """Text that a spreadsheet won't run as a formula."""
    return "'" + text if re.match(r"\s*[=+@-]|[\t\r]", text) and not re.fullmatch(r"-[\d.]+", text) else text


def draw_sheet(sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> list[Array]:
    """The contact sheet's pages."""
    size = size_from_text(sweep.size)
    panels = [
        Slot(
            "\n".join(cell.labels),
            outcome.image,
            outcome.note if outcome.seconds is None else describe_seconds(outcome.seconds),
        )
        for cell, outcome in zip(cells, outcomes, strict=True)
    ]
    method = find_method(sweep.method)
    heading = [] if METHOD_AXIS.name in sweep.vary else [method.title]
    samples = [cell.request.sample for cell in cells if cell.request is not None]
    sample = samples[0] if samples and SAMPLE_AXIS not in sweep.vary else None
    fixed = [
        f"{method.setting(name).label} {method.setting(name).describe(value)}"
        for name, value in sweep.values().items()
        if name not in sweep.vary
    ]
    title = (
        ": ".join(heading + ([] if SAMPLE_AXIS in sweep.vary else [sweep.sample.title]))
        or "Methods and samples"
    )
    widest = max(6, round((2 * len(cells) * size[0] / size[1]) ** 0.5))
    return contact_sheet(
        title,
        ", ".join([f"{describe_size(size)} pixels", *fixed]),
        sample,
        panels,
        size,
        columns_for(sweep, widest),
    )


def summary_files(
    sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome]
) -> Iterator[tuple[str, bytes]]:
    """Names and contents. The table comes first, so that it is saved whatever becomes of the sheet."""
    yield TABLE_FILE, table_bytes(sweep, cells, outcomes)
    pages = draw_sheet(sweep, cells, outcomes)
    for number, page in enumerate(pages, 1):
        yield LATER_PAGE_FILE.format(number) if number > 1 else SHEET_FILE, sweep.into_png(page)
    yield PDF_FILE, to_pdf(pages)


def zip_bytes(sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(RECIPE_FILE, sweep.to_json())
        for name, data in summary_files(sweep, cells, outcomes):
            archive.writestr(name, data)
        for name, cell, outcome in zip(file_names(cells), cells, outcomes, strict=True):
            if cell.request is not None and outcome.image is not None:
                archive.writestr(name, cell.request.recipe.into_png(outcome.image))
    return file.getvalue()
