"""The one way inner loops are compiled."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from solvency.version import __version__

_F = TypeVar("_F", bound=Callable[..., Any])

# Division follows IEEE rules instead of raising, which lets loops use vector instructions;
# results are checked for finiteness outside the kernels.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": True}


def kernel(function: _F) -> _F:
    """Compile to machine code that is cached on disk and runs without the interpreter lock."""
    return _cached(function)


def summing_kernel(function: _F) -> _F:
    """A kernel whose sums may be reordered, and so vectorised."""
    return _cached(function, fastmath={"reassoc"})


def borrowing_kernel(function: _F) -> _F:
    """A kernel that makes and returns no array, and so need not count references to any.

    Counting takes a lock for each array of a tuple in each call, which can outweigh a short loop.
    The inlined functions that it calls go without too.
    """
    return _cached(function, _nrt=False)


def inlined(function: _F) -> _F:
    """A scalar function that is written into its callers' loops, so that they vectorise."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(_F, numba.njit(forceinline=True, **options)(function))


def _cached(function: _F, **options: Any) -> _F:
    """numba caches in the install folder, or else the user's. A container may allow neither."""
    compiled = numba.njit(**_OPTIONS | options)(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = _Cache(function)  # as `enable_caching` does with numba's own
    return cast(_F, compiled)


def _source_files(module: dict[str, Any], found: set[str]) -> set[str]:
    """That of a module, and those of all the kernels within its reach."""
    if module["__file__"] not in found:
        found.add(module["__file__"])
        for value in module.values():
            if numba.extending.is_jitted(value):
                _source_files(value.py_func.__globals__, found)
            elif isinstance(value, ModuleType) and value.__name__.startswith("solvency."):
                _source_files(vars(value), found)
    return found


@cache
def _digest(file: str) -> bytes:
    return hashlib.sha256(Path(file).read_bytes()).digest()


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """A cache only saves time. What cannot be saved or trusted is compiled in memory."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # numba watches only a kernel's own file, though its code holds that of those it calls.
        stamp = tuple(map(_digest, sorted(_source_files(function.__globals__, set()))))
        name = f"{self._impl.filename_base}-{__version__}"
        self._cache_file = _SealedFiles(self.cache_path, name, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own first imports all that compiling needs. Running needs only its runtime."""
        with suppress(Exception):  # a damaged pickle can raise anything
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class _SealedFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """Machine code with a checksum, and with a label of what it was compiled from.

    numba would run damaged code. It also writes its index first, so after a failed save the index
    may point to older code.
    """

    def save(self, key: Any, code: Any) -> None:
        content = serialize.dumps((self._label(key), code))
        super().save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        checksum, content = super().load(key) or (None, b"")
        if hashlib.sha256(content).digest() != checksum:
            return None
        label, code = pickle.loads(content)
        return code if label == self._label(key) else None

    def _label(self, key: Any) -> tuple[Any, ...]:
        return numba.__version__, self._source_stamp, key

    def _load_index(self) -> Any:
        with suppress(Exception):  # a damaged index counts as empty, and so is written afresh
            return super()._load_index()
        return {}
