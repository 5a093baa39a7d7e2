import streamlit as st

from texsynth.figures import entropy as figures
from texsynth.figures.results import sample_panel
from texsynth.methods.entropy import ENTROPY, GUIDE_SETTINGS, ORDER
from texsynth.methods.entropy.orders import RASTER_ORDERS
from texsynth.ui.controls.widgets import control_row
from texsynth.ui.shell.page import open_page
from texsynth.ui.views import sections, stage

LEAD = "The pixel that its neighbours say most about is filled next, so growth follows the features."
ON_LICHEN = """
The lichen branches upwards, and each raster scan drifts in its own way. Going down, twigs stretch into long
stalks. Going up, the branches are well formed but die out, and leave bare ground. Sideways, they lean. Entropy
order keeps the sample's density and has no lean. It doesn't win everything: it leaves loose twigs and specks
that the scans don't, and on the brick wall every scan keeps the mortar lines better.
"""
HOW = r"""
**First, learn from the sample.** Group its pixels into classes by the $m$ leading bits of their colour. If the
neighbours at some offset $u$ vary less within a class than over the whole picture, then that colour tells
something about them: $G(s, u)$ bits.

$$
W(s, u) = \frac{G(s, u)}{\sum_v G(s, v)} \qquad\qquad K(u) = 2^{\,\overline{G}(-u)}
$$

**Then fill.** Each new pixel shares out one unit of **priority** among its neighbours, by $W$. The empty pixel
with the highest priority comes next. It copies the place $s$ in the sample with the smallest distance:

$$
D(s, t) = \varepsilon\,|A(s) - B(t)| + \sum_u K(u)\,\big|\text{sample}(s+u) - \text{output}(t+u)\big|
$$

$A$ and $B$ are random numbers, and $u$ runs over the filled neighbours of the new pixel $t$. The space beyond the
edge counts as partly filled, so filling starts in a corner.

**Why share out one unit?** If a pixel gave all its bits, the most predictable parts of the texture would always
go first, and spread. Set the order to *Lowest entropy* to try that.

*Harrison, “A Non-hierarchical Procedure for Re-synthesis of Complex Textures”, 2001.*
"""

with open_page("entropy", "Entropy ordering", LEAD, "lichen") as page:
    with control_row():
        request = sections.ask(
            page, ENTROPY, (192, 192), leave_out=[setting.name for setting in GUIDE_SETTINGS]
        )
    result = sections.show_run(
        page,
        request,
        lambda result: figures.overview(request.sample, request.size, request.settings["radius"], result),
        inspector_tab="Inside one pixel",
    )

    def show_what_was_learnt() -> None:
        if result is not None:
            stage.show("learnt", figures.what_was_learnt(result))

    def show_orders() -> None:
        runs = {ORDER.describe(order): request.but(order=order) for order in ("entropy", *RASTER_ORDERS)}
        sections.strip(page, "orders", runs, first=[sample_panel(request.sample)], columns=3)
        st.markdown(ON_LICHEN if page.origin.gallery == "lichen" else "The lichen sample shows this best.")

    sections.tabs(
        page,
        {
            "What it learnt": show_what_was_learnt,
            "Inside one pixel": lambda: sections.inspector(page, result, figures.explain_pixel),
            "Against raster scans": show_orders,
            "How it works": lambda: st.markdown(HOW),
        },
    )
