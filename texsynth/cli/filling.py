"""texsynth fill: remove an object, or mend a hole."""

import argparse
from collections.abc import Sequence

from texsynth.cli.arguments import Library, add_setting_flags, given_settings
from texsynth.cli.running import OUTPUT_HELP, make
from texsynth.methods.fill import FILL
from texsynth.recipes.recipe import Recipe


def fill(arguments: Sequence[str]) -> int:
    description = "Remove an object or mend a hole."
    parser = argparse.ArgumentParser("texsynth fill", description=description, allow_abbrev=False)
    parser.add_argument("picture", metavar="PICTURE")
    parser.add_argument("mask", metavar="MASK", nargs="?", help="the same as --mask")
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)
    add_setting_flags(parser, FILL)
    options, library = parser.parse_intermixed_args(arguments), Library()
    options.setting_hole = options.setting_hole or options.mask
    recipe = Recipe(FILL.name, library.add(options.picture), "", given_settings(options, FILL))
    return make(recipe, library, options.output)
