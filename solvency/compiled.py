"""The one way inner loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

_F = TypeVar("_F", bound=Callable[..., Any])

# Division follows IEEE rules instead of raising, which lets loops use vector instructions;
# results are checked for finiteness outside the kernels.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: _F) -> _F:
    """Compile to machine code that is cached on disk and runs without the interpreter lock."""
    return _cached(function)


def summing_kernel(function: _F) -> _F:
    """A kernel whose sums may be reordered, and so vectorised."""
    return _cached(function, fastmath={"reassoc"})


def inlined(function: _F) -> _F:
    """A scalar function that is written into its callers' loops, so that they vectorise."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(_F, numba.njit(forceinline=True, **options)(function))


def _cached(function: _F, **options: Any) -> _F:
    """numba caches in the install folder, or else the user's. A container may allow neither."""
    compiled = numba.njit(**options, **_OPTIONS)(function)
    with suppress(RuntimeError):
        compiled.enable_caching()
    return cast(_F, compiled)
