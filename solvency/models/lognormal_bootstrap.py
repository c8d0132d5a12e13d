"""The bootstrap of a regression on log increments (England, 2010)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.models.base import Block, Findings, Part, Record, Simulation
from solvency.models.log_linear import LogTriangle, log_triangle
from solvency.reserving.chain_ladder import ChainLadder
from solvency.results.stored import Column, Exhibit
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

    def __init__(self, fit: ChainLadder, settings: LognormalBootstrapSettings) -> None:
        super().__init__(fit, settings)
        self.settings = settings
        data = self.data = log_triangle(fit)
        data.require_freedom()
        self.sigmas, pool = _scales_and_pool(data, settings.scale == "by_development")
        self.pool = pool if settings.pseudo_data == "residuals" else None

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
        stream = part.stream.child(part.number)
        pseudo, process = (stream.child(use).generator() for use in ("pseudo", "process"))
        for done in range(0, part.count, part.block_size):
            count = min(part.block_size, part.count - done)
            totals = scaled_totals @ self._standard_errors(pseudo, (cells, count))
            # Unlike `@`, einsum adds in the same order however many threads there are.
            shifts = np.einsum("ij,jk->ik", data.covariance, totals)
            noise = future_sigmas * process.standard_normal((len(future_sigmas), count))
            yield Block(payments=data.payments(data.least_squares[:, None] + shifts, noise))

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        data, split = self.data, len(self.data.origins)
        exhibit = Exhibit(
            title="Development effects and their scale",
            columns=(
                Column(name="Development", format="count"),
                Column(name="Effect", format="factor"),
                Column(name="Standard deviation of the log", format="factor"),
            ),
            rows=tuple(
                zip(
                    (data.developments + 1).tolist(),
                    data.least_squares[split:].tolist(),
                    self.sigmas[split:].tolist(),
                    strict=True,
                )
            ),
            chart="line",
        )
        return replace(
            data.findings(np.concatenate(totals)),
            diagnostics={
                "log_variance": float(data.residuals @ data.residuals) / data.freedom,
                "degrees_of_freedom": data.freedom,
            },
            exhibits=(exhibit,),
        )

    def _standard_errors(self, rng: np.random.Generator, shape: tuple[int, int]) -> Matrix:
        return rng.standard_normal(shape) if self.pool is None else rng.choice(self.pool, shape)


def _scales_and_pool(data: LogTriangle, by_development: bool) -> tuple[Vector, Vector]:
    """The log's standard deviation, placed like the development effects, and the residual pool.

    A residual's variance is 1 - leverage times its cell's. The pool has mean 0 and variance 1.
    """
    rows, columns = data.observed
    covariance = data.covariance
    free = 1 - covariance[rows, rows] - covariance[columns, columns] - 2 * covariance[rows, columns]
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
    sigmas = np.sqrt(variances)
    # Cells that are fitted exactly by construction say nothing about the errors.
    telling = (free > _ROUNDING) & (sigmas[columns] > _ROUNDING)
    if not telling.any():
        return sigmas, np.zeros(1)
    pool = data.residuals[telling] / (sigmas[columns[telling]] * np.sqrt(free[telling]))
    return sigmas, (pool - pool.mean()) / pool.std()
