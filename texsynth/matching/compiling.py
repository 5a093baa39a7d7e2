"""The one way that functions get compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _shared_code_stamp() -> str:
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:8]


_STAMP = _shared_code_stamp()
# Kernels allocate nothing, so they can do without reference counts, which took a third of a search's time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first use and keep the code on disk. Kernels are serial, and release the GIL."""
    # Numba's cache watches only a function's own file. The stamp in the name, and so in the cache's file
    # name, also retires a kernel when the code that it calls in this folder changes.
    function.__qualname__ += f"_{_STAMP}"
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder to cache in
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper for kernels only, which compiles faster without a wrapper for Python callers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
