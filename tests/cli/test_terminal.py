"""What shows while a run is under way."""

import io
import sys

import numba

from solvency.cli.terminal import compilation_notice, progress
from solvency.compiled import kernel


def test_compilation_is_announced_once(capsys):
    def double(amount):
        return 2 * amount

    double.__module__ = "solvency.cli.terminal"
    compiled = numba.njit(double)
    with compilation_notice():
        assert (compiled(1), compiled(1.5)) == (2, 3)
    assert capsys.readouterr().err.count("Compiling") == 1

    with compilation_notice():
        compiled(1)
    assert not capsys.readouterr().err


def test_with_nowhere_to_cache_it_compiles_and_gives_the_fix(capsys, monkeypatch):
    def treble(amount):
        return 3 * amount

    treble.__module__ = "solvency.cli.terminal"
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    with compilation_notice():
        assert kernel(treble)(2) == 6
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err


def test_the_bar_shows_only_on_a_terminal(capsys, monkeypatch):
    with progress(2) as step:
        step("Mack: [red]Motor")
    assert capsys.readouterr() == ("", "")

    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    with progress(2) as step:
        step("Mack: [red]Motor")
    assert "Mack: [red]Motor" in screen.getvalue()
