"""texsynth run and texsynth tileable: make one picture."""

import argparse
import itertools
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from texsynth.cli.arguments import (
    DEFAULT_SIZE,
    Library,
    add_setting_flags,
    checked_sample,
    expanded,
    given_settings,
    start_parser,
    with_cut,
)
from texsynth.core.errors import InputError
from texsynth.core.images import size_from_text, size_of
from texsynth.core.normals import GREEN
from texsynth.core.result import Result
from texsynth.core.runs import Run, finish
from texsynth.files.disk import read_file, write_files
from texsynth.files.encoding import check_format_holds, encode, format_for
from texsynth.files.imagefiles import safe_in_name
from texsynth.files.maps import load_map
from texsynth.recipes.companions import Companion, companion_names
from texsynth.recipes.outputs import picture_file
from texsynth.recipes.preparation import ALL_STEPS
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.request import PhotoRequest, Request
from texsynth.tools.auto import AUTO
from texsynth.tools.fill import FILL
from texsynth.tools.fill.algorithm import hole_in
from texsynth.tools.registry import find_method_or_fill
from texsynth.tools.tileable import MAKE_TILEABLE

OUTPUT_HELP = "the file to write; a PNG carries its recipe (default: a new name in this folder)"


@dataclass(frozen=True)
class Outputs:
    path: str | None
    map_files: Sequence[str] = ()
    green: str = GREEN.default
    keeps_location: bool = True

    @classmethod
    def asked_for(cls, options: argparse.Namespace) -> "Outputs":
        return cls(options.output, expanded(options.maps), options.green, options.location)


def run(arguments: Sequence[str]) -> int:
    parser, method, recipe = start_parser("run", "Make one texture.", arguments)
    about = "a picture, or the name of one of the app's samples, such as brick_wall"
    parser.add_argument("sample", metavar="SAMPLE", nargs="?" if recipe else None, help=about)
    add_output_flags(parser)
    options, library = parser.parse_args(arguments), Library()
    if method is None:
        parser.error("put the METHOD first")
    origin = None if options.sample is None else library.add(options.sample)
    if recipe is None:
        assert origin is not None
        if method is AUTO and origin.digest and options.crop is None and options.scale is None:
            origin = replace(origin, preparation=ALL_STEPS)
        recipe = Recipe(method.name, origin, DEFAULT_SIZE, {})
    elif recipe.vary:
        raise InputError(f"{options.recipe} is a sweep's recipe. Give it to texsynth sweep --recipe.")
    elif origin is None:
        library.look_beside(options.recipe, [recipe.sample])
    else:
        if (origin.gallery, origin.digest) != (recipe.sample.gallery, recipe.sample.digest):
            print(f"{options.sample} isn't the recipe's own picture, so the result differs.", file=sys.stderr)
        recipe = replace(
            recipe,
            sample=replace(
                recipe.sample, gallery=origin.gallery, file_name=origin.file_name, digest=origin.digest
            ),
        )
    if method.mends and any(
        (
            options.size,
            options.crop,
            options.scale,
            options.straighten,
            options.relight,
            options.corners,
            options.surface,
        )
    ):
        raise InputError(
            "This recipe keeps its whole picture. Leave out the flags that size, crop or prepare it."
        )
    settings = {**recipe.settings, **given_settings(options, method)}
    recipe = Recipe(method.name, with_cut(recipe.sample, options), options.size or recipe.size, settings)
    return make(recipe, library, Outputs.asked_for(options))


def tileable(arguments: Sequence[str]) -> int:
    description = "Make a picture wrap without a seam, at its own size. Only its borders change."
    parser = argparse.ArgumentParser("texsynth tileable", description=description, allow_abbrev=False)
    parser.add_argument("picture", metavar="PICTURE")
    add_output_flags(parser)
    add_setting_flags(parser, MAKE_TILEABLE)
    options, library = parser.parse_args(arguments), Library()
    recipe = Recipe(
        MAKE_TILEABLE.name, library.add(options.picture), "", given_settings(options, MAKE_TILEABLE)
    )
    return make(recipe, library, Outputs.asked_for(options))


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)
    about = "a normal, height or roughness map to take through the same steps, written beside the output; repeatable"
    parser.add_argument("--map", dest="maps", metavar="FILE", action="append", default=[], help=about)
    parser.add_argument(
        "--green", choices=GREEN.options, default=GREEN.default, help=GREEN.effect + " (default: up)"
    )
    add_location_flag(parser)


def add_location_flag(parser: argparse.ArgumentParser) -> None:
    about = "leave out the GPS position, which a filled or tileable photo otherwise keeps"
    parser.add_argument("--no-location", dest="location", action="store_false", help=about)


def make(recipe: Recipe, library: Library, outputs: Outputs) -> int:
    _keep_freed_memory()
    method = find_method_or_fill(recipe.method)
    picture = library.picture(recipe.sample, method.mends)
    size = size_of(picture) if method.mends else size_from_text(recipe.size)
    request = Request.from_picture(method, recipe.sample, picture, size, recipe.values())
    if not method.mends and not isinstance(request, PhotoRequest):
        checked_sample(request.sample)
    if method is FILL and request.settings["hole"] is None and not hole_in(picture, request.settings).any():
        raise InputError("The picture has no transparent part to fill. Give a mask with --mask.")
    companions = [Companion(name, load_map(name)) for name in outputs.map_files]
    for companion in companions:
        library.protect(companion.name)

    # All that can be wrong with the output is found before the work, not after it.
    path = _new_name(request, companions) if outputs.path is None else Path(outputs.path)
    file_format = format_for(path)
    check_format_holds(size, file_format)
    encode(request.sample[:64, :64], file_format)
    map_paths = _companion_paths(path, companions)
    for companion, map_path in zip(companions, map_paths, strict=True):
        check_format_holds(companion.output_size(size_of(picture), size), format_for(map_path))
    for each in (path, *map_paths):
        _check_writable(each, library)

    result = with_progress(request.start(), request.method.title)
    original = read_file(library.paths[recipe.sample.digest]) if recipe.sample.digest else None
    written = picture_file(request, result, file_format, original, outputs.keeps_location)
    files, notes = {path: written.data}, list(request.notes_on(result))
    for companion, map_path in zip(companions, map_paths, strict=True):
        followed = companion.follow(request, result, outputs.green)
        files[map_path] = encode(followed.values, format_for(map_path))
        if followed.is_turned:
            other = "down" if outputs.green == "up" else "up"
            notes.append(
                f"{companion.name} looks like a normal map, so its vectors were turned with the picture, with "
                f"green as {outputs.green}. If its green points {other}, add --green {other}. "
                "To leave it as it is, add --green none."
            )
    if written.holds_location:
        notes.append(
            f"{path} holds the place where the photo was taken. Add --no-location to leave that out."
        )
    write_files(files)
    print(*notes, *(f"Wrote {each}" for each in files), sep="\n")
    return 0


def _keep_freed_memory() -> None:
    """Until it has freed one large block, glibc hands each array's pages back, and must fetch them again for the next.

    That is a third of the time of finding a lattice. Elsewhere this does nothing.
    """
    np.empty(2**24, np.uint8)


def _companion_paths(path: Path, companions: Sequence[Companion]) -> list[Path]:
    return [path.parent / name for name in companion_names(path.stem, path.suffix, companions)]


def _check_writable(path: Path, library: Library) -> None:
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"{path} can't be written. Choose a file's name in an existing folder.")
    if path.exists() and any(map(path.samefile, library.inputs)):
        raise InputError(f"{path} is the picture that is being read. Choose another name with -o.")


def _new_name(request: Request, companions: Sequence[Companion]) -> Path:
    stem = request.origin.gallery or safe_in_name(Path(request.origin.file_name).stem)[:80]
    paths = (
        Path(f"{stem}-{request.method.name}{f'-{number}' * (number > 1)}.png")
        for number in itertools.count(1)
    )
    return next(
        path for path in paths if not any(map(Path.exists, [path, *_companion_paths(path, companions)]))
    )


def with_progress(run: Run, title: str) -> Result:
    if not sys.stderr.isatty():
        return finish(run)
    from tqdm import tqdm  # slow to import, and only a person at a terminal sees it

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(desc=title, total=1.0, bar_format=layout, leave=False) as bar:
        return finish(run, lambda progress: bar.update(max(0.0, min(progress.fraction, 0.999) - bar.n)))
