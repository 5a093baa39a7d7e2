import numpy as np
from playwright.sync_api import expect

import texsynth as ts
from texsynth.figures.colours import VIRIDIS
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.entropy.explain import priorities_before

WALL = gallery_pixels("brick_wall")


def test_the_scrubber_shows_the_real_priorities(tab):
    tab.open("/entropy?size=40x30")
    result = ts.resynthesize(gallery_pixels("lichen"), (30, 40))
    tab.page.get_by_role("slider", name="Step of the replay").fill("500")
    shown, waiting = tab.pixels("Priority map")[..., :3].astype(int), result.step > 500
    levels = abs(shown[waiting][:, None] - VIRIDIS).sum(axis=2).argmin(axis=1)
    assert np.corrcoef(levels, priorities_before(result, 501)[waiting])[0, 1] > 0.999
    tab.frame("Output").click(position={"x": 100, "y": 100})
    tab.says("It came next because its priority was the highest")
    tab.settle().press("Against raster scans", "tab")
    expect(tab.stage("orders").locator("figure")).to_have_count(6)


def test_a_lattice_can_be_dragged_typed_or_dropped(tab):
    tab.open("/near-regular?sample=floor_tiles&lattice=16,0,0,16&size=96x96")
    tab.drag(tab.frame("Sample and lattice"), (56 / 96, 40 / 96), (72 / 96, 40 / 96))
    assert np.allclose([float(each) for each in tab.link()["lattice"].split(",")], (32, 0, 0, 16), atol=0.3)
    tab.press("Choose the lattice", "tab")
    tab.page.get_by_label("v2: y").fill("32")
    tab.page.keyboard.press("Enter")
    assert tab.settle().link()["lattice"].endswith(",32")
    tab.page.get_by_text("None: take blocks from anywhere").click()
    tab.says("unconstrained")
    assert np.array_equal(tab.settle().picture(), ts.rsgf(gallery_pixels("floor_tiles"), 96, "none").image)


def test_a_clicked_block_is_explained_and_the_tile_can_be_chosen(tab):
    tab.open("/near-regular")
    tab.frame("Output").click(position={"x": 90, "y": 20})
    expect(tab.stage("inspector")).to_contain_text("Its border")
    tab.settle().choose("Method", "Repeated tile")
    assert np.array_equal(tab.picture(), ts.repeat_tile(WALL, (192, 256)).image)


def test_quilting_shows_its_three_stages_and_a_blocks_cut(tab):
    tab.open("/quilting?size=96x96")
    expect(tab.stage().locator("figure")).to_have_count(4)
    expect(tab.stage("inspector")).to_contain_text("The overlap")
    assert np.array_equal(tab.picture(), ts.quilt(gallery_pixels("clouds"), 96, 40).image)
