import base64
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import texsynth as ts
from texsynth.analysis.measures import Measures
from texsynth.gallery.lessons import LESSONS
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps import report, webpage
from texsynth.sweeps.folder import SweepFolder
from texsynth.sweeps.plan import plan_cells
from texsynth.sweeps.running import Outcome
from texsynth.sweeps.wording import CHANGED, Wording, word

ODD_NAME = '"><script>x</script> $& <b>é.png'
SAMPLE = np.full((16, 16), 9, np.uint8)
GARBAGE = Recipe("growing", SampleRef("rings"), "128x224", {"seed": "0"}, {"window": ["5", "21", "41"]})


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(page.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]

    def pictures(self):
        sources = [each["src"] for each in self.all("img") if "src" in each]
        return [
            ts.load_image(base64.b64decode(each.removeprefix("data:image/png;base64,"))) for each in sources
        ]


def planted(sweep):
    cells = plan_cells(sweep, lambda _: SAMPLE)
    outcomes = [
        Outcome(np.full((8, 12), 100 + at, np.uint8), 0.5, Measures(likeness=at / 10))
        if cell.request
        else Outcome(note=cell.error)
        for at, cell in enumerate(cells)
    ]
    return cells, outcomes


def test_the_page_holds_every_picture_slider_and_measure_and_names_stay_text():
    samples = [SampleRef(file_name=ODD_NAME, digest="0" * 64), SampleRef("rings")]
    sweep = Recipe("growing", samples[0], "12x8", {}, {"sample": samples, "window": ["3", "<i>", "5"]})
    page = Parsed(webpage.web_page(sweep, *planted(sweep), Wording(*(ODD_NAME + end for end in "123"))))
    assert [picture[0, 0] for picture in page.pictures()] == [9, 100, 102, 9, 103, 105]
    assert [(each["max"], each["data-stride"]) for each in page.all("input")] == [("1", "3"), ("2", "1")]
    assert page.all("option")[0]["label"] == ODD_NAME
    assert {ODD_NAME, ODD_NAME + "1", ODD_NAME + "2", ODD_NAME + "3.", "50%"} <= set(page.texts)
    assert any("window can't be '<i>'" in text for text in page.texts)
    assert len(page.all("script")) == 1 and not page.all("i")
    addresses = [each[name] for _, each in page.tags for name in ("src", "href") if name in each]
    assert all(address.startswith("data:") for address in addresses)


def test_a_large_sweeps_pictures_are_shrunk_and_the_page_says_so(monkeypatch):
    monkeypatch.setattr(webpage, "_MOST_PIXELS", 2 * 40 * 40)
    sweep = Recipe("growing", SampleRef("rings"), "80x80", {}, {"seed": ["0", "1"]})
    outcomes = [Outcome(np.zeros((80, 80), np.uint16), 1.0)] * 2
    page = Parsed(webpage.web_page(sweep, planted(sweep)[0], outcomes, word(sweep)))
    assert page.pictures()[1].shape == (40, 40) and any("shrunk to 40" in text for text in page.texts)


def test_a_lesson_is_recognised_and_a_changed_one_says_so():
    lesson, changed = LESSONS["garbage"], replace(GARBAGE, settings={"seed": "1"})
    assert (word(GARBAGE).question, word(GARBAGE).caption) == (lesson.question, lesson.look_for)
    assert word(changed, lesson).caption == f"{lesson.look_for} {CHANGED}"
    assert word(changed).question == "How does the output change with “Window size”?"


def test_a_lessons_sheet_carries_its_question_and_caption():
    def sheet(**changes):
        lesson = replace(LESSONS["garbage"], **changes)
        return report.draw_sheet(GARBAGE, *planted(GARBAGE), lesson)[0][:200]

    assert not np.array_equal(sheet(), sheet(question="Why?"))
    assert not np.array_equal(sheet(look_for="Look."), sheet(look_for="Look again."))


def test_a_folder_gets_the_page_and_replaces_none_but_its_own(tmp_path):
    sweep = Recipe("growing", SampleRef("rings"), "12x8", {}, {"seed": ["0"]})
    cells, outcomes = planted(sweep)
    for _ in range(2):
        folder = SweepFolder(tmp_path, sweep, cells)
        folder.record(0, outcomes[0])
        folder.summarise()
    assert len(Parsed((tmp_path / "index.html").read_bytes()).pictures()) == 2
    (tmp_path / "index.html").write_text("<h1>My course</h1>")
    with pytest.raises(ts.InputError, match=r"index\.html is there already"):
        SweepFolder(tmp_path, sweep, cells)
