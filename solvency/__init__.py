"""One-year and ultimate reserve risk, set against the Solvency II standard formula."""

from importlib import import_module
from typing import TYPE_CHECKING

from solvency.errors import InputError, NotApplicable
from solvency.version import __version__

if TYPE_CHECKING:
    from solvency.readers.read import read_triangle
    from solvency.results.portfolio import Results
    from solvency.runner.assess import assess
    from solvency.runner.reserve import reserve
    from solvency.runner.run import run
    from solvency.triangles.triangle import Triangle

__all__ = [
    "InputError",
    "NotApplicable",
    "Results",
    "Triangle",
    "__version__",
    "assess",
    "read_triangle",
    "reserve",
    "run",
]

# Loaded on first use, so that `solvency --help` does not wait for numpy and numba.
_HOMES = {
    "Results": "solvency.results.portfolio",
    "Triangle": "solvency.triangles.triangle",
    "assess": "solvency.runner.assess",
    "read_triangle": "solvency.readers.read",
    "reserve": "solvency.runner.reserve",
    "run": "solvency.runner.run",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'solvency' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return __all__
