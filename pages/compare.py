from texsynth.ui import views
from texsynth.ui.comparison import Comparison
from texsynth.ui.page import open_page
from texsynth.ui.sweep_controls import ask_for_sweep

LEAD = "Change one or two things, and see the results side by side."

with open_page("compare", "Compare", LEAD, "brick_wall") as page:
    comparison = Comparison(page, ask_for_sweep(page))
    comparison.offer_downloads()
    views.tabs(
        page,
        {
            "Measures": comparison.show_measures,
            "Garbage map": comparison.show_garbage,
            "Wipe between two": comparison.show_wipe,
        },
    )
