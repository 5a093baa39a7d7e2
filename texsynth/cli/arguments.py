"""What the commands share: flags made from the settings' declarations, and the files that they name."""

import argparse
import glob
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from texsynth.core.errors import InputError, shown
from texsynth.core.images import Array, check_sample
from texsynth.core.method import Configurable, Method
from texsynth.core.settings import Choice, Integer, Number, Setting, Switch
from texsynth.files.decoding import Picture, decode
from texsynth.files.disk import read_file
from texsynth.files.imagefiles import load_image
from texsynth.files.masks import is_plainly_a_photo, read_mask
from texsynth.files.picture_setting import PictureSetting
from texsynth.files.profiles import CONVERTED
from texsynth.gallery.exhibits import GALLERY, gallery_pixels
from texsynth.methods.shared.masks import MaskSetting
from texsynth.recipes.preparation import ALL_STEPS, RELIGHT, STRAIGHTEN, corners_from_text
from texsynth.recipes.recipe import Recipe, find_recipe
from texsynth.recipes.samples import SCALE, SampleRef, crop_from_text, file_digest
from texsynth.tools.photo.steps import SURFACE
from texsynth.tools.registry import METHODS, find_method, find_method_or_fill

DEFAULT_SIZE = "256x256"
_PREFIX = "setting_"


def start_parser(
    command: str, description: str, arguments: Sequence[str]
) -> tuple[argparse.ArgumentParser, Method | None, Recipe | None]:
    """A parser for `METHOD SAMPLE` or `--recipe FILE`, with that method's flags. Without either, it only gives help."""
    usage = f"texsynth {command} METHOD SAMPLE [options]\n       texsynth {command} --recipe FILE [options]"
    parser = argparse.ArgumentParser(
        f"texsynth {command}", usage, description, allow_abbrev=False, add_help=False
    )
    parser.add_argument(
        "--recipe", metavar="FILE", help="a recipe, or a PNG that texsynth saved; other options change it"
    )
    path = parser.parse_known_args(arguments)[0].recipe
    parser.add_argument(
        "-h", "--help", action="help", help="show this help; after a METHOD, its settings too"
    )
    recipe = None if path is None else read_recipe(path)
    method = None
    if recipe is not None:
        method = find_method_or_fill(recipe.method)
    else:
        if arguments and not arguments[0].startswith("-"):
            method = find_method(arguments[0])
        parser.add_argument("method", metavar="METHOD", help="it comes first: " + ", ".join(METHODS))
    parser.add_argument(
        "--size", metavar="WxH", help=f"the output's width x height (default: {DEFAULT_SIZE})"
    )
    parser.add_argument("--crop", metavar="X,Y,W,H", help="use only this part of the sample")
    parser.add_argument("--scale", metavar="S", help="then shrink it by this factor, such as 0.5")
    _add_photo_flags(parser)
    if method is not None:
        add_setting_flags(parser, method)
    return parser, method, recipe


def _add_photo_flags(parser: argparse.ArgumentParser) -> None:
    about = "'run auto' prepares a file by itself, unless it is given a crop or a scale. These ask for that anywhere."
    group = parser.add_argument_group("preparing a photo", about)
    for each in (STRAIGHTEN, RELIGHT):
        group.add_argument("--" + each.name, action=argparse.BooleanOptionalAction, help=each.effect)
    about = (
        "straighten what lies inside these four points, clockwise from the top left, and search for nothing"
    )
    group.add_argument("--corners", metavar="X,Y,...", help=about)
    group.add_argument("--surface", metavar="TIMES", help=f"{SURFACE.effect} For auto only. (default: 1)")


def add_setting_flags(parser: argparse.ArgumentParser, method: Configurable) -> None:
    group = parser.add_argument_group(f"settings of {method.name}")
    for each in method.settings:
        flags = ["--" + each.name.replace("_", "-"), *(["--mask"] if each.name == "hole" else [])]
        # Windows may send help through a code page with no Greek.
        effect = each.effect.replace("×", "x").replace("÷", "/").replace("%", "%%")
        default = (
            each.unset_means.replace("÷", "/").lower() if each.default is None else each.to_text(each.default)
        )
        about = f"{effect} ({_allowed(each)}default: {default})"
        if isinstance(each, Switch):
            group.add_argument(
                *flags, dest=_PREFIX + each.name, action=argparse.BooleanOptionalAction, help=about
            )
        else:
            group.add_argument(*flags, dest=_PREFIX + each.name, metavar=_placeholder(each), help=about)


def _placeholder(setting: Setting) -> str:
    if isinstance(setting, PictureSetting):
        return "FILE"
    return "N" if isinstance(setting, Integer | Number) else "TEXT"


def _allowed(setting: Setting) -> str:
    if isinstance(setting, Choice):
        return ", ".join(setting.options) + "; "
    return f"{setting.low} to {setting.high}; " if isinstance(setting, Integer | Number) else ""


def given_settings(
    options: argparse.Namespace, method: Configurable, photo: Array | None = None
) -> dict[str, str]:
    """The settings on the command line, as a recipe spells them. `photo` is what a mask may be a copy of."""
    texts = {}
    for each in method.settings:
        value = getattr(options, _PREFIX + each.name)
        if isinstance(each, MaskSetting) and value is not None:
            texts[each.name] = each.to_text(_mask_in(value, each, photo))
        elif isinstance(each, PictureSetting) and value is not None:
            texts[each.name] = each.to_text(load_image(value))
        elif value is not None:
            texts[each.name] = each.to_text(value) if isinstance(value, bool) else value
    return texts


def _mask_in(path: str, setting: MaskSetting, photo: Array | None) -> Array:
    picture, is_hole = load_image(path), setting.name == "hole"
    reading = read_mask(picture, photo)
    if reading.is_by_brightness and is_plainly_a_photo(picture):
        more = (
            "are the hole. To fill several pictures, name the mask with --mask" if is_hole else "are avoided"
        )
        print(
            f"Warning: {path} was read as the mask, but it looks like a photo. Its bright parts {more}.",
            file=sys.stderr,
        )
    elif note := reading.note(*(("the hole", "add --invert") if is_hole else ("avoided", "invert it"))):
        print(f"{path}: {note}", file=sys.stderr)
    return reading.mask


def is_pattern(name: str) -> bool:
    return ("*" in name or "?" in name) and not os.path.lexists(name)


def expanded(names: Sequence[str]) -> list[str]:
    """With the files that * and ? stand for, since a Windows shell leaves that to the program."""
    found = []
    for name in names:
        pattern = name.replace("[", "[[]")  # on Windows, brackets are a mere part of a name
        matches = sorted(filter(os.path.isfile, glob.glob(pattern))) if is_pattern(name) else [name]
        if not matches:
            raise InputError(f"No file matches {name}. Check the folder and the ending.")
        found += matches
    return found


def read_recipe(path: str) -> Recipe:
    recipe = find_recipe(read_file(path), path)
    if recipe is None:
        raise InputError(f"{path} holds no recipe. Give a recipe's JSON file, or a PNG as texsynth saved it.")
    return recipe


class Library:
    """The pictures that a command may use. A recipe names a file by its content, never by a path."""

    def __init__(self) -> None:
        self.paths: dict[str, Path] = {}  # by digest
        self.inputs: list[Path] = []  # every file that is read, and so must never be written over

    def protect(self, name: str) -> None:
        if Path(name).is_file():
            self.inputs.append(Path(name))

    def add(self, name: str) -> SampleRef:
        """A file, or else one of the gallery's samples."""
        if name in GALLERY and not Path(name).is_file():
            return SampleRef(name)
        digest = file_digest(read_file(name))
        self.paths[digest] = Path(name)
        self.protect(name)
        return SampleRef(file_name=Path(name).name, digest=digest)

    def look_beside(self, recipe_path: str, wanted: Sequence[SampleRef]) -> None:
        for origin in wanted:
            base_name = origin.file_name.replace("\\", "/").rpartition("/")[2]
            for path in (Path(recipe_path).parent / base_name, Path(base_name)) if origin.digest else ():
                with suppress(InputError, OSError):
                    if path.is_file():
                        self.add(str(path))

    def picture(self, origin: SampleRef, is_mended: bool = False) -> Array:
        return self.read(origin, is_mended).pixels

    def read(self, origin: SampleRef, is_mended: bool = False) -> Picture:
        if origin.gallery:
            return Picture(gallery_pixels(origin.gallery), ())
        if origin.digest not in self.paths:
            raise InputError(
                f"The recipe was made with the picture {shown(origin.file_name)}, which isn't beside it or has "
                "changed. Name the picture after the recipe: --recipe FILE PICTURE."
            )
        path = self.paths[origin.digest]
        picture = decode(read_file(path), str(path))
        for note in picture.notes:
            if not (is_mended and note == CONVERTED):  # a mended picture is written in its own colours
                _say_above_any_bar(f"{path}: {note}")
        return picture

    def cut(self, origin: SampleRef) -> Array:
        return checked_sample(origin.cut(self.picture(origin)))


def _say_above_any_bar(words: str) -> None:
    from tqdm import tqdm  # slow to import, and seldom needed

    tqdm.write(words, sys.stderr)


def checked_sample(sample: Array) -> Array:
    try:
        return check_sample(sample)
    except InputError as error:
        raise InputError(
            f"{error} Use --crop X,Y,W,H or --scale, or --straighten to have them chosen."
        ) from None


def with_cut(origin: SampleRef, options: argparse.Namespace) -> SampleRef:
    crop = origin.crop if options.crop is None else crop_from_text(options.crop)
    scale = origin.scale if options.scale is None else SCALE.check(SCALE.from_text(options.scale), (1, 1))
    changes = {
        name: getattr(options, name)
        for name in (STRAIGHTEN.name, RELIGHT.name)
        if getattr(options, name) is not None
    }
    if options.corners is not None:
        changes["corners"] = corners_from_text(options.corners)
    if options.surface is not None:
        changes[SURFACE.name] = SURFACE.check(SURFACE.from_text(options.surface), (1, 1))
    prepared = origin.preparation
    if prepared is not None or any(changes.values()):  # to switch off a step that isn't taken changes nothing
        prepared = replace(prepared or ALL_STEPS, **changes)
    return replace(origin, crop=crop, scale=scale, preparation=prepared)
