"""The headline figures of a portfolio on the way between two runs, and the noise in a step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solvency.arrays import Indices, whole_sum
from solvency.capital.headline import Headlines
from solvency.errors import NotApplicable
from solvency.portfolio.portfolio import Portfolio
from solvency.results.change import Figures
from solvency.risk.copula import ROUNDING, smallest_eigenvalue
from solvency.sampling.distributions import Distribution, draws_behind, quantile

NOTHING = Figures(capital=0.0, standard_formula=0.0, best_estimate=0.0)


@dataclass(frozen=True, eq=False)
class Level:
    figures: Figures
    error: float = 0.0  # of the capital
    # Which draws lie beyond the 99.5% point: each simulated line's, and under "" the total's.
    worst: dict[str, Indices] = field(default_factory=dict)


def level(portfolio: Portfolio, headlines: Headlines | None) -> Level:
    """With no `headlines`, nothing is simulated. Raises `NotApplicable` or `InputError`."""
    if not portfolio.lines:
        return Level(NOTHING if headlines else NOTHING.model_copy(update={"capital": None}))
    figures = Figures(
        capital=None,
        standard_formula=portfolio.formula.total().capital,
        best_estimate=math.fsum(line.best_estimate for line in portfolio.lines),
    )
    if headlines is None:
        return Level(figures)
    if smallest_eigenvalue(portfolio.correlations) < -ROUNDING:
        raise NotApplicable("The correlations contradict one another.")
    total = headlines.summed(portfolio)
    outcomes = {name: outlook.one_year for name, outlook in total.outlooks.items()}
    outcomes[""] = total.one_year.distribution
    worst = {name: _worst(distribution) for name, distribution in outcomes.items()}
    return Level(
        figures.model_copy(update={"capital": total.one_year.value_at_risk}),
        total.one_year.distribution.error,
        {name: draws for name, draws in worst.items() if len(draws)},
    )


def movement(before: Figures, after: Figures) -> Figures:
    then, now = before.capital, after.capital
    return Figures(
        capital=None if then is None or now is None else now - then,
        standard_formula=after.standard_formula - before.standard_formula,
        best_estimate=after.best_estimate - before.best_estimate,
    )


def total_movement(movements: Sequence[Figures]) -> Figures:
    sums = {
        key: whole_sum([getattr(one, key) for one in movements]) for key in Figures.model_fields
    }
    return Figures.model_validate(sums)


def noise(before: Level, after: Level) -> float:
    """The standard error of the movement in capital.

    Two quantiles from the same random numbers are correlated as the events of passing them are,
    which is the share of the worst draws that they have in common. Each line's outcomes are drawn
    and then reordered, so the least such share among the lines and the total is taken.
    """
    if before.figures.capital == after.figures.capital:
        return 0.0
    shared = before.worst.keys() & after.worst.keys()
    common = min((_overlap(before.worst[key], after.worst[key]) for key in shared), default=0.0)
    apart = 2 * (1 - common) * before.error * after.error
    return math.sqrt((after.error - before.error) ** 2 + apart)


def _worst(distribution: Distribution) -> Indices:
    if (draws := draws_behind(distribution)) is None:
        return np.zeros(0, dtype=np.int64)
    return np.flatnonzero(draws.values > quantile(draws))


def _overlap(first: Indices, second: Indices) -> float:
    return len(np.intersect1d(first, second)) / math.sqrt(len(first) * len(second))
