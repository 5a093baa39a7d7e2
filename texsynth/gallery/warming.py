"""Compiling the kernels ahead of time, so that no page waits for that and no run's time includes it."""

import hashlib
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numba
import numpy as np
from numba.core.caching import FunctionCache

from texsynth.analysis.lattice.survey import survey
from texsynth.analysis.measures import measure, unlikeness_map
from texsynth.core.errors import InputError
from texsynth.core.images import Array
from texsynth.core.runs import finish
from texsynth.core.settings import Choice
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.gallery.models import gallery_model
from texsynth.matching.compiling import check_compiler
from texsynth.matching.palettes import nearest_colours
from texsynth.methods.growing import grow
from texsynth.methods.growing.explain import recall_decision
from texsynth.surfaces.methods import SURFACE_METHODS
from texsynth.surfaces.run import start_surface
from texsynth.tools.fill import FILL_METHOD, fill
from texsynth.tools.registry import METHODS, find_method
from texsynth.tools.tileable import make_tileable

Step = Callable[[], object]


@cache
def warm_up(name: str) -> None:
    """A method, on an irregular sample and on a lattice, and with each kind of search that it has."""
    method = find_method(name)
    searches = [
        {each.name: option}
        for each in method.settings
        if isinstance(each, Choice) and each.name == "search"
        for option in each.options
        if option != each.default
    ]
    briefly = {each.name: 1 for each in method.settings if each.name in ("rounds", "sweeps")}
    for sample, settings in [("floor_tiles", {}), *(("pebbles", each) for each in [{}, *searches])]:
        with suppress(InputError):  # it needs a lattice
            finish(method.start(gallery_pixels(sample)[:64, :64], 48, **briefly, **settings))


def warm_up_all(watch: Callable[[list[Step]], Iterable[Step]] = iter) -> None:
    """Every kernel that a page can reach. `watch` is given the steps, and may show their progress."""
    check_compiler()
    sample = gallery_pixels("pebbles")[:64, :64]
    steps: list[Step] = [partial(warm_up, name) for name in METHODS]
    steps += [partial(_cover_a_box, sample, name) for name in SURFACE_METHODS]
    steps += [
        partial(fill, sample, np.pad(np.ones((16, 16), bool), 24), name) for name in FILL_METHOD.options
    ]
    steps += [
        lambda: make_tileable(sample),
        lambda: recall_decision(grow(sample, 16), (0, 0)),
        lambda: survey(gallery_pixels("floor_tiles")[:64, :64], "paper"),
        lambda: (measure(sample, sample), unlikeness_map(sample, sample)),
        lambda: nearest_colours(sample[0], sample[1]),
    ]
    for step in watch(steps):
        step()
    with suppress(OSError, RuntimeError):  # no folder to cache in
        _stamp().write_text(_code_digest())


def is_compiled() -> bool:
    """Whether warm_up_all has run since the code last changed. If so, a kernel loads in a few milliseconds."""
    try:
        return _stamp().read_text() == _code_digest()
    except (OSError, RuntimeError, ValueError):
        return False


def _cover_a_box(sample: Array, method: str) -> None:
    finish(start_surface(gallery_model("box"), sample, {"repeats": 0.25, "size": 64, "method": method}))


def _stamp() -> Path:
    """It lies where numba keeps the kernels, so that it goes when they do."""
    return Path(FunctionCache(warm_up_all).cache_path, "compiled.txt")


@cache
def _code_digest() -> str:
    """By the files' times and sizes, as numba itself goes."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    states = [(status.st_mtime_ns, status.st_size) for status in map(Path.stat, files)]
    return hashlib.sha256(
        repr((sys.version, numba.__version__, numba.config.BOUNDSCHECK, states)).encode()
    ).hexdigest()
