"""The registry: one module a method, and one line here."""

from texsynth.methods.growing import GROWING

METHODS = {method.name: method for method in (GROWING,)}
