"""The portfolio's loss in each year after the first, built up line by line to spare memory."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solvency.arrays import Vector
from solvency.models.laws import Draws, Law, quantile
from solvency.risk.copula import Copula
from solvency.risk.dependence import as_drawn, in_order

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

    def add(self, name: str, later_years: Sequence[Law]) -> None:
        for year, law in zip(self._grown(self._years, later_years), later_years, strict=False):
            year.losses += in_order(law, self._count)[self._copula.ranks(name, self._count)]
            year.sds.append(law.sd)
            year.quantiles.append(quantile(law))

    def add_as_drawn(self, later_years: Sequence[Law]) -> None:
        """For a line that was simulated together with others."""
        for year, law in zip(self._grown(self._together, later_years), later_years, strict=False):
            year.losses += as_drawn(law)

    def add_those_drawn_as(self, name: str) -> None:
        self.add(name, [Draws(year.losses) for year in self._together])
        self._together = []

    def measures(self) -> list[tuple[float | None, float]]:
        """Each year's standard deviation and 99.5% loss."""
        return [self._measured(year) for year in self._years]

    def _grown(self, years: list[_Year], laws: Sequence[Law]) -> list[_Year]:
        years.extend([_Year(np.zeros(self._count)) for _ in laws[len(years) :]])
        return years

    def _measured(self, year: _Year) -> tuple[float | None, float]:
        if len(year.sds) == 1:
            return year.sds[0], year.quantiles[0]
        total = Draws(year.losses, finite_mean=None not in year.sds)
        return total.sd, sum(year.quantiles) if self._copula.comonotone else quantile(total)
