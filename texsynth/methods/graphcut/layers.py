"""The paper's method with texsynth's layers on top, which make it quicker and its pictures better.

Small patches   Only a part of the sample is laid at a time, so the output isn't a plain copy.
Coarse grid     Patches are placed and cut on fewer nodes, and then exactly in a band (coarse.py).
Several tries   A few offsets are cut, and the cheapest is kept.
Variety         Parts, colours and joins that are overused cost more (variety.py).
Lattice         Offsets stay aligned with a repeating pattern (lattice.py).
Blending        What is left of each seam is evened out (blending.py).
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.wrapping import describe_misfit
from texsynth.core.images import Array, Position, Size, own_positions
from texsynth.core.result import Result
from texsynth.core.settings import Values
from texsynth.methods.graphcut.algorithm import GraphCuts
from texsynth.methods.graphcut.blending import blend_seams
from texsynth.methods.graphcut.canvas import EMPTY, Canvas
from texsynth.methods.graphcut.coarse import BandedCutter, Cut
from texsynth.methods.graphcut.graph import seam_costs
from texsynth.methods.graphcut.lattice import Alignment
from texsynth.methods.graphcut.placement import ErrorRegion, ErrorRegions, draw_offsets
from texsynth.methods.graphcut.variety import Balance, Jumps

_MOST_COPIED = 0.08
_EXTRA_PATCHES, _EXTRA_A_REFINEMENT = 40, 2  # at most, to bring the colours to their shares


class LayeredGraphCuts(GraphCuts):
    def __init__(
        self, canvas: Canvas, settings: Values, patch: int, region_side: int, alignment: Alignment | None
    ) -> None:
        self.alignment = alignment
        self.cutter = BandedCutter(canvas, settings["cost"] == "gradient", alignment)
        level = self.cutter.coarse
        super().__init__(canvas, level, ErrorRegions(canvas, level, region_side, (patch, patch)), settings)
        self.balance = Balance(canvas, self.regions.side, settings["variety"])
        self.jumps = Jumps(canvas, settings["variety"])
        self._places = own_positions(canvas.source.size)[:: level.spacing, :: level.spacing]

    def lay_patch(self, region: ErrorRegion) -> None:
        window, data_cost = region.window(self.level.spacing), self.balance.data_cost()
        old = self.canvas.under(window)
        tries = (self.cutter.rough(region, window, old, each, data_cost) for each in self.offsets(region))
        seams = seam_costs(self.level, old).sum()
        scored = ((*self._cost_and_cover(each, old, seams), each) for each in tries)
        cost, covered, best = min(scored, key=lambda each: each[0] / max(each[1], 1))
        # Over old pixels alone, a patch is pasted only if its seams cost less than those that it removes.
        if covered or cost < 0:
            window, offset, is_new = self.cutter.exact(region, best, data_cost)
            old, new = self.canvas.under(window), self.canvas.source.under(window, offset)
            self.balance.add(old[is_new], new[is_new])
            self.jumps.add(region, offset)
            self.canvas.paste(window, offset, is_new)

    def offsets(self, region: ErrorRegion) -> Iterator[Position]:
        spacing, settings = self.level.spacing, self.settings
        costs = self.matcher.costs(region)
        costs += self.balance.placement_costs(*self.matcher.footprint(region))
        off_lattice = self.alignment.costs(self._places, region.pixel, spacing) if self.alignment else 0.0
        costs += off_lattice + self.jumps.costs(region)
        allowed = self.matcher.covers(region, preferred=off_lattice < 1)
        drawn = draw_offsets(region, costs, allowed, settings["randomness"], self.random, spacing)
        return islice(drawn, settings["tries"])

    def refine(self, count: int) -> Iterator[float]:
        """Then go on, anywhere, while some colour is well off its share."""
        yield from super().refine(count)
        canvas = self.canvas
        pixels = canvas.step.size if canvas.hole is None else np.flatnonzero(canvas.hole)
        for _ in range(_EXTRA_PATCHES + _EXTRA_A_REFINEMENT * count if count else 0):
            if not self.balance.insist_on_colours():
                break
            self.lay_patch(self.regions.around(divmod(int(self.random.choice(pixels)), canvas.size[1])))
            yield 1.0

    def result(self) -> Result:
        canvas, source, copied = self.canvas, self.canvas.source, self.canvas.result()
        if not self.settings["smooth"]:
            return copied
        layout = canvas.positions, source.nearest, canvas.wraps, source.usable, canvas.hole
        blend = partial(blend_seams, *layout)
        return replace(copied, image=blend(source.pixels), _repeat=blend)

    def _cost_and_cover(self, rough: Cut, old: Array, old_seams: float) -> tuple[float, int]:
        """What a cut adds to the seams and the balance, and how many empty nodes it fills."""
        new, is_new = self.canvas.source.under(rough.window, rough.offset), rough.is_new
        gone = old[is_new]
        cost = float(seam_costs(self.level, np.where(is_new, new, old)).sum() - old_seams)
        cost += self.balance.cost_of(gone, new[is_new], self.level.spacing)
        return cost, int(np.count_nonzero(gone == EMPTY))


def with_layers(canvas: Canvas, settings: Values, lattice: Lattice | None) -> LayeredGraphCuts:
    source, tileable = canvas.source, settings["tileable"]
    patch = settings["patch"] or usual_patch(source.size, source.side, canvas.size)
    region_side = min(source.side * 3 // 5, patch * 2 // 3)
    alignment = None if lattice is None else Alignment(lattice, canvas.size, tileable, patch)
    if alignment is not None and alignment.is_rigid:
        # The error region must be free to slide over a whole cell, or no offset might be aligned.
        room = np.subtract(source.size, abs(alignment.basis).max(axis=0)).min()
        region_side = min(region_side, max(int(room) - source.spacing, source.side // 5))
    canvas.notes = describe_misfit(lattice, canvas.size) if lattice and tileable else ()
    return LayeredGraphCuts(canvas, settings, patch, region_side, alignment)


def usual_patch(sample_size: Size, side: int, size: Size) -> int:
    """Large patches have few seams. But no one of them should make much of the output a plain copy.

    That is judged on squares of three quarters the sample's side: only a few of the output's may lie in one patch.
    """
    square, patch = min(sample_size) * 3 // 4, max(8, side * 7 // 5)

    def squares_in(shape: Array | Size) -> float:
        return float(np.prod(np.maximum(np.subtract(shape, square - 1), 0)))

    most = _MOST_COPIED * squares_in(size)
    while patch > max(square, 8) and squares_in(np.minimum(sample_size, patch)) > most:
        patch -= 1
    return patch
