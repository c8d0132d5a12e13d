"""The two engines that make a PDF, each on demand."""

import builtins
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

from solvency.report.pdf import weasy

ENGINES = ("WeasyPrint", "plutoprint")


@contextmanager
def using(engine):
    if engine == "WeasyPrint" and not weasy.is_available():
        pytest.skip("WeasyPrint needs Pango, which is not installed")
    if engine == "plutoprint" and not find_spec("plutoprint"):
        pytest.skip("plutoprint has no wheel for this machine")
    with pytest.MonkeyPatch.context() as patch:
        if engine == "plutoprint":
            hide_pango(patch)
        yield engine


def hide_pango(patch):
    load = builtins.__import__

    def without_pango(name, *arguments, **keywords):
        if name == "weasyprint":
            print("WeasyPrint could not import some external libraries.")
            raise OSError("cannot load library 'libgobject-2.0-0'")
        return load(name, *arguments, **keywords)

    patch.setattr(builtins, "__import__", without_pango)
