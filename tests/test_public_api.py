"""What is exported, and the example in each docstring."""

import doctest
import inspect

import pytest

import texsynth as ts

FUNCTIONS = {name: each for name in ts.__all__ if inspect.isfunction(each := getattr(ts, name))}
FUNCTIONS["Result.apply"] = ts.Result.apply


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_public_function_has_an_example_that_runs(name):
    (example,) = doctest.DocTestFinder().find(FUNCTIONS[name], globs={})
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted > 0 and failed == 0
