import numpy as np
import pytest

from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps.layout import arrange
from texsynth.sweeps.plan import plan_cells

SAMPLES = [SampleRef("rings"), SampleRef("weave"), SampleRef("fur")]


def grid_of(vary, side=16):
    sweep = Recipe("growing", SampleRef("pebbles"), "20x10", {}, vary)
    return arrange(sweep, plan_cells(sweep, lambda _: np.zeros((side, side), np.uint8)), widest=2)


@pytest.mark.parametrize(
    ("vary", "rows"),
    [
        ({}, [["Sample", 0]]),
        ({"seed": "123"}, [["Sample", 0, 1], ["", 2, ""]]),
        ({"sample": SAMPLES[:2], "seed": "12"}, [["Rings", 0, 1], ["Weave", 2, 3]]),
        ({"seed": "12", "sample": SAMPLES[:2]}, [["Rings", "Weave"], [0, 1], [2, 3]]),
        ({"sample": SAMPLES}, [["Rings", "Weave"], [0, 1], ["Cat fur", ""], [2, ""]]),
        (
            {"sample": SAMPLES[:2], "window": "35", "seed": "1"},
            [["Rings", 0], ["", 1], ["Weave", 2], ["", 3]],
        ),
    ],
)
def test_each_sample_heads_the_cells_that_were_made_from_it(vary, rows):
    grid = grid_of(vary)
    places = [place.title if place.cell is None else place.cell for place in grid.places]
    assert [places[at : at + grid.columns] for at in range(0, len(places), grid.columns)] == rows


def test_only_a_sample_that_would_dwarf_the_outputs_is_shrunk():
    small, large = (grid_of({}, side).places[0] for side in (100, 400))
    assert (small.size, small.is_shrunk) == ((100, 100), False)
    assert (large.size, large.is_shrunk) == ((128, 128), True)
