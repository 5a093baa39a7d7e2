"""texsynth replace: put a new texture on a surface in a photograph."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace

from texsynth.cli.arguments import Library, add_setting_flags, given_settings
from texsynth.cli.running import OUTPUT_HELP, Outputs, add_location_flag, make
from texsynth.core.images import size_of
from texsynth.files.imagefiles import load_image
from texsynth.recipes.recipe import Recipe
from texsynth.tools.replace import CORNERS, REGION, REPLACE, TEXTURE

# These have flags of their own.
_WITH_USUAL_FLAGS = replace(
    REPLACE, settings=tuple(each for each in REPLACE.settings if each not in (TEXTURE, REGION, CORNERS))
)


def replace_texture(arguments: Sequence[str]) -> int:
    description = (
        "Put a new texture on a patterned cloth or wall, with the photo's own folds, perspective and shading."
    )
    parser = argparse.ArgumentParser("texsynth replace", description=description, allow_abbrev=False)
    parser.add_argument("photo", metavar="PHOTO")
    about = "the new texture: a picture, or the name of one of the app's samples, such as leopard"
    parser.add_argument("sample", metavar="SAMPLE", help=about)
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)
    about = f"{REGION.effect} (default: {REGION.unset_means.lower()})"
    parser.add_argument("--region", "--mask", metavar="FILE", help=about)
    parser.add_argument("--corners", metavar="X,Y,...", help=CORNERS.effect)
    add_setting_flags(parser, _WITH_USUAL_FLAGS)
    add_location_flag(parser)
    options, library = parser.parse_args(arguments), Library()

    photo, settings = library.add(options.photo), given_settings(options, _WITH_USUAL_FLAGS)
    settings[TEXTURE.name] = TEXTURE.to_text(
        TEXTURE.check(library.picture(library.add(options.sample)), (1, 1))
    )
    if options.corners is not None:
        settings[CORNERS.name] = options.corners
    if options.region is not None:
        library.protect(options.region)
        picture = library.picture(photo, is_mended=True)
        reading = REGION.read(load_image(options.region), size_of(picture), picture)
        if note := reading.note("the region", "invert it"):
            print(f"{options.region}: {note}", file=sys.stderr)
        settings[REGION.name] = REGION.to_text(reading.mask)
    recipe = Recipe(REPLACE.name, photo, "", settings)
    return make(recipe, library, Outputs(options.output, keeps_location=options.location))
