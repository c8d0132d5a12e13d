"""The bootstrap of a regression on log increments (England, 2010)."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from solvency.arrays import Vector, quotient
from solvency.findings import Findings
from solvency.models.base import Part, Simulation
from solvency.models.bootstrap.residuals import Noise, Residuals
from solvency.models.loglinear.log_triangle import LogTriangle, log_triangle
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block, Record
from solvency.results.stored import exhibit
from solvency.schema import Schema

_ROUNDING = 1e-9


class LognormalBootstrapSettings(Schema):
    scale: Literal["constant", "by_development"] = "constant"
    pseudo_data: Literal["residuals", "lognormal"] = "residuals"


class LognormalBootstrap(Simulation):
    """Refit the effects to pseudo data, then draw each future increment from its lognormal.

    The variances stay at their estimates, so the mean is finite.
    """

    Settings = LognormalBootstrapSettings
    honours = Simulation.honours | {"exclude", "latest_years"}
    near_chain_ladder = True

    def __init__(self, reserve: ChainLadder, settings: LognormalBootstrapSettings) -> None:
        super().__init__(reserve, settings)
        fit = reserve.fit
        data = self.data = log_triangle(fit)
        data.require_freedom()
        rows, columns = data.observed
        covariance, own = data.covariance, data.covariance.diagonal()
        # A residual's variance is its cell's, times one less the cell's leverage.
        free = 1 - own[rows] - own[columns] - 2 * covariance[rows, columns]
        free[free < _ROUNDING] = 0.0
        self.sigmas = _sigmas(data, free, settings.scale == "by_development")
        errors = self.sigmas[columns] * np.sqrt(free)
        values, exist = np.zeros(fit.cells_used.shape), np.zeros_like(fit.cells_used)
        values[data.cells(data.observed)] = quotient(data.residuals, errors)
        exist[data.cells(data.observed)] = errors > _ROUNDING
        self.residuals = Residuals.centred(values, exist, ~np.isnan(fit.triangle.increments))

    def simulate(self, part: Part) -> Iterator[Block]:
        from scipy.sparse import csr_array

        data, cells = self.data, len(self.data.logs)
        # Takes standard errors of the cells to their scaled sums by effect.
        scaled_totals = csr_array(
            (
                np.tile(self.sigmas[data.observed[1]], 2),
                (data.observed.ravel(), np.tile(np.arange(cells), 2)),
            )
        )
        future_sigmas = self.sigmas[data.future[1], None]
        past = Noise(part, self.residuals, *data.cells(data.observed), "pseudo data")
        future = Noise(part, self.residuals, *data.cells(data.future), "process")
        pseudo = past.residuals if self.settings.pseudo_data == "residuals" else past.normals
        for draws in part.blocks():
            totals = scaled_totals @ pseudo(draws)
            # Unlike `@`, einsum adds in the same order however many threads there are.
            shifts = np.einsum("ij,jk->ik", data.covariance, totals)
            noise = future_sigmas * future.normals(draws)
            yield Block(payments=data.payments(data.least_squares[:, None] + shifts, noise))

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        data, split = self.data, len(self.data.origins)
        table = exhibit(
            "Development effects and their scale",
            {"Development": "count", "Effect": "factor", "Standard deviation of the log": "factor"},
            np.c_[data.developments + 1, data.least_squares[split:], self.sigmas[split:]].tolist(),
        )
        found = data.findings(np.concatenate(totals), self.reserve.total)
        variance = float(data.residuals @ data.residuals) / data.freedom
        return Findings(found, table, log_variance=variance, degrees_of_freedom=data.freedom)


def _sigmas(data: LogTriangle, free: Vector, by_development: bool) -> Vector:
    """The log's standard deviation, placed like the development effects."""
    squares = data.residuals**2
    variances = np.full(data.size, squares.sum() / data.freedom)
    if by_development:
        split = len(data.origins)
        column_squares, column_freedom = data.totals(squares), data.totals(free)
        for place in range(split, data.size):
            if column_freedom[place] > _ROUNDING:
                variances[place] = column_squares[place] / column_freedom[place]
            elif place > split:  # England's rule for a period with no residual
                variances[place] = variances[max(split, place - 2) : place].min()
    return np.asarray(np.sqrt(variances))
