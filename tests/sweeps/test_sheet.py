import csv

import numpy as np
import pytest

import texsynth as ts
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps import report, sheet
from texsynth.sweeps.folder import SweepFolder
from texsynth.sweeps.plan import plan_cells
from texsynth.sweeps.running import Outcome


def colour_of(number):
    return 255, number // 200, number % 200  # no text or background is so red


def finished_folder(path, rows, columns, size):
    vary = {"seed": [*map(str, range(rows))], "window": [str(3 + 2 * at) for at in range(columns)]}
    sweep = Recipe("growing", SampleRef(gallery="pebbles"), size, {}, vary)
    cells = plan_cells(sweep, lambda _: np.zeros((16, 16), np.uint8))
    folder = SweepFolder(path, sweep, cells)
    for at in range(len(cells)):
        folder.outcomes[at] = Outcome(np.full((4, 4, 3), colour_of(at), np.uint8), 0.1)
    return folder


def rows_in_table(path):
    return len(list(csv.DictReader((path / "results.csv").read_text("utf-8-sig").splitlines())))


def test_a_sweep_of_200_rows_gets_its_table_and_a_sheet_in_pages(tmp_path):
    finished_folder(tmp_path, 200, 2, "16x32").summarise()
    pages = list(tmp_path.glob("sheet*.png"))
    assert rows_in_table(tmp_path) == 400 and len(pages) > 1
    assert f"/Count {len(pages)}\n".encode() in (tmp_path / "sheet.pdf").read_bytes()


@pytest.mark.parametrize(("count", "columns"), [(13, 2), (14, 7), (34, 7)])
def test_each_panel_is_on_one_page_of_a_tall_or_wide_sheet(monkeypatch, count, columns):
    monkeypatch.setattr(sheet, "_LONGEST_SIDE", 1500)
    panels = [sheet.Slot("", np.full((4, 4, 3), colour_of(at), np.uint8), "") for at in range(count)]
    pages = sheet.contact_sheet("Title", "", np.zeros((4, 4), np.uint8), panels, (4, 4), columns)
    seen = [
        blue for page in pages for blue in np.unique(page[(page[..., 0] == 255) & (page[..., 1] == 0), 2])
    ]
    assert sorted(seen) == list(range(count))
    assert len(pages) > 1 and max(max(page.shape) for page in pages) <= 1500


def test_the_table_outlives_a_sheet_that_fails(tmp_path, monkeypatch):
    def run_out_of_memory(*_):
        raise MemoryError

    monkeypatch.setattr(report, "contact_sheet", run_out_of_memory)
    with pytest.raises(MemoryError):
        finished_folder(tmp_path, 2, 2, "8x8").summarise()
    assert rows_in_table(tmp_path) == 4


def test_another_sweeps_page_is_not_overwritten(tmp_path):
    (tmp_path / "sheet-2.png").write_bytes(b"other work")
    with pytest.raises(ts.InputError, match=r"sheet-2\.png is there already"):
        finished_folder(tmp_path, 2, 2, "8x8")
