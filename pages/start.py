from texsynth.figures.results import overview
from texsynth.ui import views
from texsynth.ui.controls import control_row, method_choice
from texsynth.ui.page import open_page
from texsynth.ui.routes import methods_without_a_page

LEAD = "Pick a sample or drop your own picture, and get more of that texture."

with open_page("", "texsynth", LEAD, "pebbles") as page:
    with control_row():
        method = method_choice(page.address, methods_without_a_page())
        request = views.ask(page, method, (192, 384), up_front=["tileable"])
    views.show_run(page, request, lambda result: overview(request.sample, request.size, result))
