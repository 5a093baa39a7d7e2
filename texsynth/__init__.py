"""Texture synthesis: give it a small sample, and it makes more of that texture."""

from texsynth.errors import InputError
from texsynth.imagefiles import load_image, save_image
from texsynth.methods.entropy import resynthesize
from texsynth.methods.growing import grow
from texsynth.result import Result
from texsynth.version import __version__ as __version__

__all__ = ["InputError", "Result", "grow", "load_image", "resynthesize", "save_image"]
