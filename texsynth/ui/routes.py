"""The pages, and which of them shows a given recipe."""

from typing import Any

import streamlit as st

from texsynth.paths import PAGES
from texsynth.recipes import Recipe
from texsynth.ui.session import session

# By path: the script in pages/, and the name in the menu.
ROUTES = {
    "": ("start.py", "Start"),
    "growing": ("growing.py", "Pixel growing"),
    "entropy": ("entropy.py", "Entropy ordering"),
    "near-regular": ("near_regular.py", "Near-regular"),
    "quilting": ("quilting.py", "Quilting"),
}
_METHOD_PAGES = {
    "growing": "growing",
    "entropy": "entropy",
    "rsgf": "near-regular",
    "tile": "near-regular",
    "quilting": "quilting",
}


def page_at(path: str) -> Any:
    script, title = ROUTES[path]
    return st.Page(PAGES / script, title=title, url_path=path or None, default=not path)


def open_recipe(recipe: Recipe) -> None:
    """Take the visitor to the page that shows this recipe."""
    session().open(_METHOD_PAGES[recipe.method], {"size": recipe.size, **recipe.settings}, recipe.sample)
