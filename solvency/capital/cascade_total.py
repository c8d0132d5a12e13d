"""The portfolio's loss in each year after the first, built up line by line to spare memory."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solvency.arrays import Vector
from solvency.capital.dependence import as_drawn, in_order
from solvency.risk.copula import Copula
from solvency.sampling.distributions import Distribution, Draws, quantile

_MOST_DRAWS = 100_000  # as many as a line keeps of its later years


@dataclass
class _Year:
    losses: Vector
    sds: list[float | None] = field(default_factory=list)  # of the lines added so far
    quantiles: list[float] = field(default_factory=list)


class CascadeTotal:
    """Each year is reordered on its own losses: one year's ranks say nothing of another's."""

    def __init__(self, copula: Copula) -> None:
        self._copula = copula
        self._count = min(copula.draws, _MOST_DRAWS)
        self._years: list[_Year] = []
        self._together: list[_Year] = []

    def add(self, name: str, later_years: Sequence[Distribution]) -> None:
        for year, loss in zip(self._grown(self._years, later_years), later_years, strict=False):
            year.losses += in_order(loss, self._count).take(self._copula.ranks(name, self._count))
            year.sds.append(loss.sd)
            year.quantiles.append(quantile(loss))

    def add_as_drawn(self, later_years: Sequence[Distribution]) -> None:
        """For a line that was simulated together with others."""
        for year, loss in zip(self._grown(self._together, later_years), later_years, strict=False):
            year.losses += as_drawn(loss)

    def add_those_drawn_as(self, name: str) -> None:
        self.add(name, [Draws(year.losses) for year in self._together])
        self._together = []

    def measures(self) -> list[tuple[float | None, float]]:
        """Each year's standard deviation and 99.5% loss."""
        return [self._measured(year) for year in self._years]

    def _grown(self, years: list[_Year], losses: Sequence[Distribution]) -> list[_Year]:
        years.extend([_Year(np.zeros(self._count)) for _ in losses[len(years) :]])
        return years

    def _measured(self, year: _Year) -> tuple[float | None, float]:
        if len(year.sds) == 1:
            return year.sds[0], year.quantiles[0]
        total = Draws(year.losses, finite_mean=None not in year.sds)
        return total.sd, sum(year.quantiles) if self._copula.comonotone else quantile(total)
