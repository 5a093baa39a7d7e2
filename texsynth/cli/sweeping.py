"""texsynth sweep: many runs into a folder."""

import argparse
import glob
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import cv2
from tqdm import tqdm

from texsynth.cli.arguments import DEFAULT_SIZE, Library, given_settings, start_parser, with_cut
from texsynth.core.errors import InputError, shown
from texsynth.core.images import size_from_text, size_to_text
from texsynth.core.runs import usable_cores
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps.folder import SweepFolder
from texsynth.sweeps.plan import SAMPLE_AXIS, AxisValue, plan_cells, read_values
from texsynth.sweeps.running import run_cells

_MOST_WORKERS = 256


def sweep(arguments: Sequence[str]) -> int:
    description = "Try every combination of some values. Run it again to go on after an interruption."
    parser, method, recipe = start_parser("sweep", description, arguments)
    about = "pictures, or names of the app's samples"
    parser.add_argument("samples", metavar="SAMPLE", nargs="*" if recipe else "+", help=about)
    about = "a setting or 'method', and its values: window=5,9,15 or window=5:21:4; may be repeated"
    parser.add_argument("--vary", metavar="NAME=VALUES", action="append", default=[], help=about)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="for the cells, the sheet and the CSV"
    )
    parser.add_argument("--workers", metavar="N", type=int, help="cells to run at once (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    options, library = parser.parse_intermixed_args(arguments), Library()
    if method is None:
        parser.error("put the METHOD first")
    if options.workers is not None and not 1 <= options.workers <= _MOST_WORKERS:
        raise InputError(f"--workers can't be {options.workers}. Choose a number from 1 to {_MOST_WORKERS}.")

    # Windows leaves wildcards to the program.
    names = [
        each
        for name in options.samples
        for each in ([] if Path(name).exists() else sorted(glob.glob(name))) or [name]
    ]
    origins = list(dict.fromkeys(with_cut(library.add(name), options) for name in names))
    if recipe is None:
        recipe = Recipe(
            method.name, origins[0], DEFAULT_SIZE, {}, {SAMPLE_AXIS: origins} if len(origins) > 1 else {}
        )
    else:
        wanted = [
            each for each in recipe.vary.get(SAMPLE_AXIS, [recipe.sample]) if isinstance(each, SampleRef)
        ]
        library.look_beside(options.recipe, wanted)
        recipe = replace(recipe, sample=with_cut(recipe.sample, options))
    recipe = replace(
        recipe,
        size=size_to_text(size_from_text(options.size or recipe.size)),
        settings={**recipe.settings, **given_settings(options, method)},
        vary={**recipe.vary, **_axes(options.vary)},
    )
    cells = plan_cells(recipe, library.cut)
    if all(cell.request is None for cell in cells):
        raise InputError(cells[0].error)
    with _executor(options) as (executor, at_once, stop):
        folder = SweepFolder(Path(options.output), recipe, cells)
        to_do = [at for at in range(len(cells)) if at not in folder.outcomes]
        if folder.outcomes:
            print(f"{len(folder.outcomes)} of {len(cells)} cells are there from an earlier run.")
        with tqdm(
            total=len(cells), initial=len(folder.outcomes), unit="cell", leave=False, disable=None
        ) as bar:
            for at, outcome in run_cells([cells[at] for at in to_do], executor, at_once, stop):
                folder.record(to_do[at], outcome)
                if outcome.image is None:
                    bar.write(f"{cells[to_do[at]].title}: {outcome.note}", sys.stderr)
                bar.update()
    folder.summarise()
    failed = sum(outcome.image is None for outcome in folder.outcomes.values())
    print(f"Wrote {len(cells) - failed} of {len(cells)} cells, the sheet and the CSV to {folder.path}")
    return 1 if failed else 0


def _axes(texts: Sequence[str]) -> dict[str, Sequence[AxisValue]]:
    axes: dict[str, Sequence[AxisValue]] = {}
    for text in texts:
        name, is_pair, values = text.partition("=")
        name = name.strip().replace("-", "_")
        if not is_pair or name in axes or name == SAMPLE_AXIS:
            raise InputError(
                f"--vary can't be {shown(text)}. Give each setting once, as in window=5,9,15, "
                "and list samples after the method."
            )
        axes[name] = read_values(values)
    return axes


@contextmanager
def _executor(options: argparse.Namespace) -> Iterator[tuple[Executor, int, threading.Event | None]]:
    """An executor, how many cells to hand it at once, and an event that stops them early."""
    if options.scheduler is None:
        cv2.setNumThreads(1)  # the cells already fill the cores
        workers, stop = options.workers or usable_cores(), threading.Event()
        with ThreadPoolExecutor(workers) as executor:
            try:
                yield executor, 2 * workers, stop
            finally:
                stop.set()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In texsynth\'s folder, run: pip install ".[dask]"'
        ) from None
    try:
        client = Client(options.scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"No Dask scheduler answers at {shown(options.scheduler)}. Check that it's running, and give its "
            "address as tcp://HOST:PORT."
        ) from None
    with client:
        yield (
            client.get_executor(pure=False),
            options.workers or max(8, 2 * sum(client.nthreads().values())),
            None,
        )
