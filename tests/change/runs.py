"""Two runs held in memory, and the change between them."""

import math
from unittest.mock import patch

import pytest

from solvency.archive.stored_run import StoredRun
from solvency.capital.bases import ByBasis
from solvency.change.analysis import analyse_change
from solvency.portfolio.load import load_portfolio
from solvency.runner.run import run_portfolio
from solvency.sampling.pool import Inline
from tests.portfolio.files import write

FIGURES = ("capital", "standard_formula", "best_estimate")


def stored(folder, *lines, **keys):
    portfolio = load_portfolio(write(folder, *lines, **{"methods": ["mack_bootstrap"], **keys}))
    # The analysis reads neither, and they are most of a small run's time.
    with (
        patch("solvency.runner.run.what_ifs", return_value=((), ByBasis({}, {}))),
        patch("solvency.runner.line_result.hold_out", return_value=None),
    ):
        return StoredRun(run_portfolio(portfolio, Inline()).results, portfolio, b"")


def between(old, new):
    """The change, once it is seen to lead from the one stored figure to the other."""
    change = analyse_change(old, new.portfolio, new.results, Inline())
    for name in FIGURES:
        then, now = (headline(run.results)[name] for run in (old, new))
        assert (getattr(change.previous, name), getattr(change.current, name)) == (then, now)
        if None not in (then, now):
            moves = [getattr(step.movement, name) for step in change.steps]
            assert math.fsum([then, *moves]) == pytest.approx(now, rel=1e-14)
    return change


def headline(results):
    total = results.total
    return {
        "capital": total.selected and total.selected.one_year.value_at_risk,
        "standard_formula": total.standard_formula.capital,
        "best_estimate": total.best_estimate,
    }


def moved(change):
    """The steps that are not exactly zero."""
    return {
        step.key: step.movement
        for step in change.steps
        if any(getattr(step.movement, name) for name in FIGURES)
    }
