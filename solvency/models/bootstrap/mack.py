"""The bootstrap of Mack's model, after England and Verrall (2006) and England (2010)."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from solvency.arrays import Indices, Matrix, Vector, quotient
from solvency.compiled import kernel
from solvency.findings import Findings
from solvency.models.base import Part, Simulation
from solvency.models.bootstrap.residuals import Noise, Residuals
from solvency.models.mack_process import develop, drawn_pattern, drawn_starts
from solvency.reserving.factors import ratio_ends, ratio_residuals
from solvency.reserving.judgement import CHOICES
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block, Record
from solvency.schema import Schema


@kernel
def _add_errors(residuals: Matrix, steps: Indices, weights: Vector, factors: Matrix) -> None:
    for ratio in range(len(steps)):
        step, weight = steps[ratio], weights[ratio]
        for draw in range(factors.shape[1]):
            factors[step, draw] += weight * residuals[ratio, draw]


class MackSettings(Schema):
    process: Literal["gamma", "normal"] = "gamma"


class MackBootstrap(Simulation):
    Settings = MackSettings
    honours = frozenset(CHOICES)
    near_chain_ladder = True

    def __init__(self, reserve: ChainLadder, settings: MackSettings) -> None:
        super().__init__(reserve, settings)
        reserve.require_sigmas()
        fit, inside = reserve.fit, slice(reserve.fit.tail_start)
        observed = ~np.isnan(fit.triangle.increments[:, 1:])
        misses, exist = ratio_residuals(fit.triangle, fit.ratios_used)
        # A column's residuals are fitted to it, and so are smaller than its errors.
        mean_square = quotient((misses**2).sum(axis=0), exist.sum(axis=0).astype(np.float64))
        exist &= (exist.sum(axis=0) > 1) & (mean_square > 0)
        self._residuals = Residuals.centred(quotient(misses, np.sqrt(mean_square)), exist, observed)

        counted = np.where(fit.ratios_used.any(axis=0), fit.ratios_used, observed)
        before, _ = ratio_ends(fit.triangle, counted)
        shares = np.sqrt(quotient(np.abs(before), np.abs(before).sum(axis=0)))
        self._rows, self._steps = np.nonzero(counted)
        self._weights = (shares * fit.factor_errors[inside])[counted]

    def simulate(self, part: Part) -> Iterator[Block]:
        fit, cells = self.fit, self.fit.cells
        steps = np.ascontiguousarray(self._steps)
        past = Noise(part, self._residuals, self._rows, steps, "past")
        future = Noise(part, self._residuals, cells.rows, cells.columns, "future")
        for draws in part.blocks():
            factors = np.repeat(fit.factors[: fit.tail_start, None], len(draws), axis=1)
            _add_errors(past.residuals(draws), steps, self._weights, factors)
            latest = np.repeat(fit.triangle.latest_amounts[:, None], len(draws), axis=1)
            payments = future.normals(draws)
            pattern = drawn_pattern(fit.factors, factors) if fit.judgement.exposure else factors
            develop(
                drawn_starts(self.reserve, latest, pattern, part.stream, draws),
                factors,
                pattern,
                fit.sigmas,
                self.reserve.on_premium,
                cells.rows,
                cells.columns,
                self.settings.process == "gamma",
                future.gamma_keys,
                draws,
                payments,
            )
            yield Block(payments=payments, factors=factors)

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        residuals = int(self._residuals.exist.sum())
        return Findings(process=self.settings.process, residuals=residuals)
