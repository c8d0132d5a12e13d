"""The inflation that the calendar effect is expected to follow, in the past and the future."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.errors import InputError
from solvency.messages import Message
from solvency.models.robust.grid import PosteriorGrid
from solvency.models.robust.settings import RobustSettings
from solvency.reserving.choices.inflation import index_warnings, uplifts
from solvency.triangles.triangle import Triangle

_FEWEST_YEARS = 6
_KEY = "robust.inflation_index"


@dataclass(frozen=True, eq=False)
class IndexProcess:
    """A discrete Ornstein-Uhlenbeck process, that is an AR(1), for yearly log rates.

    It starts from its steady state. Persistence is Beta(1.1, 1.1), the innovations' standard
    deviation is uniform below 1, and the intercept is flat.
    """

    rates: Vector
    posterior: PosteriorGrid  # of persistence and that standard deviation

    @classmethod
    def fitted(cls, rates: Vector) -> Self:
        persistence = (np.arange(200) + 0.5) / 200
        sds = np.geomspace(1e-5, 1, 400)
        _, weight, squares = _stationary_mean(rates, persistence)
        by_persistence = (
            0.1 * np.log(persistence * (1 - persistence))
            + np.log((1 - persistence**2) / weight) / 2
            + np.log(1 - persistence)  # the intercept is the mean times this
        )
        by_sd = (2 - len(rates)) * np.log(sds) - squares[:, None] / (2 * sds**2)
        return cls(rates, PosteriorGrid.of(persistence, sds, by_persistence[:, None] + by_sd))

    def project(self, years: int, count: int, random: np.random.Generator) -> Matrix:
        """The next years' log rates, a column a draw, each under its own parameters."""
        persistence, sd = self.posterior.draw(count, random)
        values, which = np.unique(persistence, return_inverse=True)
        centre, weight, _ = _stationary_mean(self.rates, values)
        mean = centre[which] + sd / np.sqrt(weight[which]) * random.standard_normal(count)
        return mean + autoregression(self.rates[-1] - mean, persistence, sd, years, random)


def autoregression(
    last: Vector, persistence: Vector, sd: Vector, steps: int, random: np.random.Generator
) -> Matrix:
    """An AR(1) around zero, continued from `last`: a row a step, a column a draw."""
    values = sd * random.standard_normal((steps, len(last)))
    for step in range(steps):
        values[step] += persistence * (values[step - 1] if step else last)
    return values


def _stationary_mean(rates: Vector, persistence: Vector) -> tuple[Vector, Vector, Vector]:
    """For each persistence: the least-squares mean, its precision at unit variance, the misfit."""
    carried = persistence[:, None]
    opening = np.sqrt(1 - carried**2)
    values = np.hstack([opening * rates[0], rates[1:] - carried * rates[:-1]])
    loadings = np.hstack([opening, np.repeat(1 - carried, len(rates) - 1, axis=1)])
    weight = (loadings**2).sum(axis=1)
    mean = (loadings * values).sum(axis=1) / weight
    return mean, weight, ((values - mean[:, None] * loadings) ** 2).sum(axis=1)


class ExpectedInflation:
    """Log price levels: from the first diagonal in the past, and from the last in the future."""

    def __init__(self, triangle: Triangle, settings: RobustSettings, ahead: int) -> None:
        index, last = settings.inflation_index, triangle.last_diagonal
        self._per_year, self._fixed = triangle.periods_per_year, settings.inflation_rate
        self._weight = 0.0 if index is None else settings.index_weight
        years = _years(triangle, last + ahead)
        self.process: IndexProcess | None = None
        self.messages: list[Message] = []
        self._positions = years[last + 1 :]  # of each future period's rate, among the years'
        past = np.zeros(last)
        if index is not None:
            self.process = IndexProcess.fitted(_yearly_rates(index, years[0], years[last]))
            self._positions = self._positions - min(index) - 1
            past = -np.diff(np.log(uplifts(triangle, index))) * self._per_year
            self.messages += index_warnings(index)
            if max(index) > years[last]:
                text = (
                    f"The inflation index runs to {max(index)}, past the triangle's last year, "
                    f"{years[last]}. Those later rates are taken as certain."
                )
                self.messages.append(Message("future_index_certain", text))
        self.past = np.concatenate([[0.0], self._steps(past).cumsum()])

    def future(self, count: int, random: np.random.Generator) -> Matrix:
        """A row a future period, a column a draw."""
        rates = np.zeros((len(self._positions), count))
        if self.process is not None:
            known = np.repeat(self.process.rates[:, None], count, axis=1)
            unknown = max(0, int(self._positions.max(initial=0)) + 1 - len(known))
            rates = np.vstack([known, self.process.project(unknown, count, random)])
            rates = rates[self._positions]
        return np.asarray(self._steps(rates).cumsum(axis=0))

    def _steps(self, log_rates: Matrix) -> Matrix:
        """One period's log step, from the index's yearly log rate."""
        rate = self._weight * np.expm1(log_rates) + (1 - self._weight) * self._fixed
        return np.asarray(np.log1p(rate) / self._per_year)


def _years(triangle: Triangle, last: int) -> Indices:
    """The year in which each diagonal ends. Undated years are numbered from 1."""
    ends = [triangle.diagonal_date(diagonal) for diagonal in range(last + 1)]
    undated = 1 + np.arange(last + 1) // triangle.periods_per_year
    return np.array([end.year if end else year for end, year in zip(ends, undated, strict=True)])


def _yearly_rates(index: dict[int, float], first: int, last: int) -> Vector:
    years = range(min([first, *index]), max([last, *index]) + 1)
    if len(index) < len(years):
        raise InputError(
            f"{_KEY} has no value for {next(year for year in years if year not in index)}. "
            f"Give one for every year, without gaps, covering at least {first} to {last}."
        )
    if len(years) < _FEWEST_YEARS:
        raise InputError(
            f"{_KEY} needs at least {_FEWEST_YEARS} years to be projected. Add earlier years."
        )
    rates = np.diff(np.log([index[year] for year in years]))
    if (jumps := np.flatnonzero(np.abs(rates) > np.log(2))).size:
        raise InputError(
            f"{_KEY} more than doubles or halves in {years[jumps[0] + 1]}. Give price levels on "
            "one base, such as 104.2, and not rates."
        )
    return rates
