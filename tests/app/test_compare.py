import numpy as np

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.tools.registry import METHODS

WALL = gallery_pixels("brick_wall")


def test_all_methods_is_one_click_and_each_cell_opens(visitor):
    panels = visitor.open("/compare?size=32x32").press("All methods").stage("grid")["panels"]
    titles = [panel["title"] for panel in panels]
    assert list(filter(None, titles)) == ["Sample", *(method.title for method in METHODS.values())]
    # Those with a page of their own, and one of each kind that shares a page.
    for name in ("auto", "growing", "entropy", "rsgf", "quilting", "graphcut", "statistics", "wang"):
        visitor.tell("stage_grid", type="panel", index=titles.index(METHODS[name].title))
        settings = {"window": 23} if name == "growing" else {}
        assert np.array_equal(visitor.picture(), ts.synthesize(WALL, 32, name, **settings).image)
        assert not visitor.alerts()
        visitor.open("/compare")


def test_a_sheet_dropped_on_the_app_restores_its_sweep(new_visitor):
    first = new_visitor().open(
        "/compare?size=32x32&method=quilting&across=block&across_values=8,16&down=sample&down_values=text,rings"
    )
    second = new_visitor().open("/").upload("sheet.png", first.download("Sheet (PNG)"))
    assert second.stage("grid")["identity"] == first.stage("grid")["identity"]
