"""The registry: one module a method, and one line here."""

from texsynth.errors import InputError, shown
from texsynth.methods.entropy import ENTROPY
from texsynth.methods.growing import GROWING
from texsynth.methods.method import Method
from texsynth.methods.quilting import QUILTING
from texsynth.methods.rsgf import RSGF
from texsynth.methods.tile import TILE

METHODS = {method.name: method for method in (GROWING, ENTROPY, TILE, RSGF, QUILTING)}


def find_method(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"There is no method {shown(name)}. Choose one of {', '.join(METHODS)}.")
    return METHODS[name]
