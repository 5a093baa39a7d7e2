"""Companion maps, such as normal, height and roughness: they follow a picture's flattening and synthesis."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import PurePath

from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, describe_size
from texsynth.core.result import Result
from texsynth.files.imagefiles import encode, safe_in_name
from texsynth.recipes.request import Request


def check_companion(name: str, size: Size, picture_size: Size) -> None:
    if size != picture_size:
        raise InputError(
            f"The map {name} is {describe_size(size)} pixels, but the picture is {describe_size(picture_size)}. "
            "Save all the maps of a material at one size."
        )


def companion_names(stem: str, ending: str, map_names: Sequence[str]) -> list[str]:
    """A file's name for each map, after that of the texture. No two are alike, even where case doesn't count."""
    names: list[str] = []
    for map_name in map_names:
        name = base = f"{stem}-{safe_in_name(PurePath(map_name).stem)[:80]}"
        number = 1
        while (name + ending).casefold() in map(str.casefold, names):
            number += 1
            name = f"{base}-{number}"
        names.append(name + ending)
    return names


def material_zip(stem: str, request: Request, result: Result, maps: Mapping[str, Array]) -> bytes:
    """The texture, with each map made to match."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(f"{stem}.png", request.recipe.into_png(result.image))
        for name, companion in zip(companion_names(stem, ".png", list(maps)), maps.values(), strict=True):
            archive.writestr(name, encode(request.follow(result, companion)))
    return file.getvalue()
