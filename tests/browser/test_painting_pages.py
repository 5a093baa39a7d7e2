import numpy as np

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.drawing import chessboard_map, light_and_dark_map
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.recipes.recipe import find_recipe

WALL = gallery_pixels("brick_wall")


def easel_over_the_wall(tab):
    return tab.open("/fill?sample=rings").upload("wall.png", encode(WALL)).page.locator(".easel")


def saved(tab, name):
    return find_recipe(tab.download("Recipe"), "").values()[name]


def test_paint_erase_and_undo_a_hole(tab):
    easel = easel_over_the_wall(tab)
    tab.says("The hole is empty")
    painted = saved(tab.drag(easel, (0.2, 0.5), (0.8, 0.5)), "hole") > 0
    assert painted[48, 20:76].all() and not painted[:40].any()
    assert np.array_equal(tab.picture(), ts.fill(WALL, painted).image)
    erased = saved(tab.press("Erase").drag(easel, (0.5, 0.2), (0.5, 0.8)), "hole") > 0
    assert erased[48, 25] and not erased[48, 48]
    assert np.array_equal(saved(tab.press("Undo"), "hole") > 0, painted)
    assert not saved(tab.press("Clear"), "hole").any()


def test_the_second_brush_marks_what_is_not_copied_and_is_undone_in_turn(tab):
    easel = easel_over_the_wall(tab)
    hole = saved(tab.drag(easel, (0.4, 0.5), (0.6, 0.5)), "hole") > 0
    avoid = saved(tab.press("Don't copy").drag(easel, (0.1, 0.3), (0.9, 0.3)), "avoid") > 0
    assert avoid[29, 12:84].all() and np.array_equal(tab.picture(), ts.fill(WALL, hole, avoid=avoid).image)
    assert saved(tab.press("Undo"), "avoid") is None and np.array_equal(saved(tab, "hole") > 0, hole)


def test_graph_cuts_replay_with_their_seams(tab):
    seams = tab.open("/graphcut?size=96x96").pixels("Seams")
    assert 0.01 < (seams[..., :3] == (255, 162, 0)).all(axis=2).mean() < 0.2
    tab.page.get_by_label("Step of the replay").fill("0")
    assert 0.1 < (tab.pixels("Seams")[..., 3] > 0).mean() < 0.9


def test_the_brush_works_by_keyboard_and_loses_no_quick_stroke(tab):
    easel = easel_over_the_wall(tab)
    for key in ["Space", "Space", *["ArrowLeft"] * 12, "Space", "Space", *["ArrowUp"] * 12, "Space", "Space"]:
        easel.press(key)
    hole = saved(tab.settle(), "hole")
    assert hole[48, 48] and hole[48, 28] and hole[28, 28] and not hole[48, 38]


def test_guided_lays_clouds_out_as_a_chessboard_and_follows_the_brush(tab):
    clouds = gallery_pixels("clouds")
    guides = light_and_dark_map(clouds), chessboard_map((160, 160))
    assert np.array_equal(
        tab.open("/guided?sample=clouds").picture(),
        ts.resynthesize(clouds, 160, guides=guides, guide_strength=0.25).image,
    )
    tab.page.get_by_role("button", name="Light").last.click()
    tab.drag(tab.page.locator(".easel").last, (0.02, 0.12), (0.98, 0.12))
    assert tab.picture()[19, 10:150, 0].mean() > 200 and not tab.alerts()
    tab.page.get_by_role("button", name="Orange").last.click()
    tab.drag(tab.page.locator(".easel").last, (0.1, 0.6), (0.5, 0.6)).says("The output map has orange")


def test_a_stroke_right_after_undo_does_not_bring_the_undone_one_back(tab):
    easel = easel_over_the_wall(tab)
    tab.drag(easel, (0.1, 0.1), (0.3, 0.1))
    # In one go, so that both reach the server before it has drawn the page again.
    easel.evaluate(
        """easel => {
            [...easel.parentNode.querySelectorAll("button")].find((each) => each.textContent === "Undo").click();
            easel.dispatchEvent(new Event("pointerleave"));
            for (const key of "  ") easel.dispatchEvent(new KeyboardEvent("keydown", { key }));
        }"""
    )
    hole = saved(tab.settle(), "hole")
    assert hole[48, 48] and not hole[:20].any()
