"""The texsynth command."""

import argparse
import sys
from collections.abc import Sequence

from texsynth.cli import serving
from texsynth.errors import InputError
from texsynth.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="texsynth",
        description="Makes more of a texture. With no command, it opens the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"texsynth {__version__}")
    serving.add_arguments(parser)
    options = parser.parse_args(arguments)
    try:
        return int(options.act(options))
    except InputError as error:
        print(f"texsynth: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("texsynth: The computer ran out of memory. Reduce the size.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\ntexsynth: Stopped.", file=sys.stderr)
        return 130
