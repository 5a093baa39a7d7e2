"""texsynth run: make one picture."""

import itertools
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from texsynth.cli.arguments import (
    DEFAULT_SIZE,
    Library,
    given_settings,
    start_parser,
    with_cut,
)
from texsynth.core.errors import InputError
from texsynth.core.images import size_from_text, size_of
from texsynth.core.result import Result
from texsynth.core.runs import finish
from texsynth.files.imagefiles import check_format_holds, encode, format_for, safe_in_name, write_file
from texsynth.methods import find_method_or_fill
from texsynth.methods.fill.algorithm import hole_in
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.request import Request

OUTPUT_HELP = "the file to write; a PNG carries its recipe (default: a new name in this folder)"


def run(arguments: Sequence[str]) -> int:
    parser, method, recipe = start_parser("run", "Make one texture.", arguments)
    about = "a picture, or the name of one of the app's samples, such as brick_wall"
    parser.add_argument("sample", metavar="SAMPLE", nargs="?" if recipe else None, help=about)
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)
    options, library = parser.parse_args(arguments), Library()
    if method is None:
        parser.error("put the METHOD first")
    origin = None if options.sample is None else library.add(options.sample)
    if recipe is None:
        assert origin is not None
        recipe = Recipe(method.name, origin, DEFAULT_SIZE, {})
    elif recipe.vary:
        raise InputError(f"{options.recipe} is a sweep's recipe. Give it to texsynth sweep --recipe.")
    elif origin is None:
        library.look_beside(options.recipe, [recipe.sample])
    else:
        if (origin.gallery, origin.digest) != (recipe.sample.gallery, recipe.sample.digest):
            print(f"{options.sample} isn't the recipe's own picture, so the result differs.", file=sys.stderr)
        recipe = replace(recipe, sample=replace(origin, crop=recipe.sample.crop, scale=recipe.sample.scale))
    if method.mends and (options.size or options.crop or options.scale):
        raise InputError("A fill keeps its whole picture. Leave out --size, --crop and --scale.")
    settings = {**recipe.settings, **given_settings(options, method)}
    recipe = Recipe(method.name, with_cut(recipe.sample, options), options.size or recipe.size, settings)
    return make(recipe, library, options.output)


def make(recipe: Recipe, library: Library, output: str | None) -> int:
    method = find_method_or_fill(recipe.method)
    sample = library.picture(recipe.sample) if method.mends else library.cut(recipe.sample)
    size = size_of(sample) if method.mends else size_from_text(recipe.size)
    request = Request.checked(method, recipe.sample, sample, size, recipe.values())
    if method.mends and request.settings["hole"] is None and not hole_in(sample, request.settings).any():
        raise InputError("The picture has no transparent part to fill. Give a mask with --mask.")
    path = _new_name(request) if output is None else Path(output)
    # All that can be wrong with the output is found before the work, not after it.
    file_format = format_for(path)
    check_format_holds(size, file_format)
    encode(sample[:64, :64], file_format)
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"{path} can't be written. Choose a file's name in an existing folder.")
    if path.exists() and any(path.samefile(each) for each in library.paths.values()):
        raise InputError(f"{path} is the picture that is being read. Choose another name with -o.")
    result = _with_progress(request)
    write_file(
        path,
        request.recipe.into_png(result.image) if file_format == "PNG" else encode(result.image, file_format),
    )
    print(*result.notes, f"Wrote {path}", sep="\n")
    return 0


def _new_name(request: Request) -> Path:
    stem = request.origin.gallery or safe_in_name(Path(request.origin.file_name).stem)[:80]
    paths = (
        Path(f"{stem}-{request.method.name}{f'-{number}' * (number > 1)}.png")
        for number in itertools.count(1)
    )
    return next(path for path in paths if not path.exists())


def _with_progress(request: Request) -> Result:
    run, layout = request.start(), "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(desc=request.method.title, total=1.0, bar_format=layout, leave=False, disable=None) as bar:
        return finish(run, lambda progress: bar.update(max(0.0, min(progress.fraction, 0.999) - bar.n)))
