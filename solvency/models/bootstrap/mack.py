"""The bootstrap of Mack's model, after England and Verrall (2006) and England (2010)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from solvency.arrays import Vector
from solvency.findings import Findings
from solvency.models.base import Part, Simulation
from solvency.models.bootstrap.residuals import Noise, Residuals
from solvency.models.mack_process import develop, drawn_pattern, drawn_starts
from solvency.reserving.errors.together import Together, error_shares, standardised
from solvency.reserving.judgement import CHOICES
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block, Record
from solvency.schema import Schema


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
        observed = fit.triangle.linked
        self._residuals = Residuals.centred(*standardised(fit), observed)
        counted = np.where(fit.ratios_used.any(axis=0), fit.ratios_used, observed)
        self._rows, self._steps = np.nonzero(counted)
        self._weights = (error_shares(fit) * fit.factor_errors[inside])[counted]

    def join(self, second: ChainLadder) -> None:
        """With the same random numbers and pools in the same order, each draw takes one cell's."""
        self.partner = partner = MackBootstrap(second, self.settings)
        together = Together.of(self.fit, partner.fit)
        self.correlation = together.correlation
        if (cells := together.cells) is not None:
            ranks = self._residuals.values + partner._residuals.values
            for model in (self, partner):
                values, observed = model._residuals.values, model._residuals.observed
                model._residuals = replace(Residuals.centred(values, cells, observed), ranks=ranks)

    def simulate(self, part: Part) -> Iterator[Block]:
        fit, cells = self.fit, self.fit.cells
        steps, on_premium = np.ascontiguousarray(self._steps), self.reserve.on_premium.any()
        past = Noise(part, self._residuals, self._rows, steps, "past")
        future = Noise(part, self._residuals, cells.rows, cells.columns, "future")
        for draws in part.blocks():
            factors = np.repeat(fit.factors[: fit.tail_start, None], len(draws), axis=1)
            past.add_residuals(draws, steps, self._weights, factors)
            latest = np.repeat(fit.triangle.latest_amounts[:, None], len(draws), axis=1)
            payments = future.normals(draws)
            pattern = drawn_pattern(fit.factors, factors) if on_premium else factors
            develop(
                *drawn_starts(self.reserve, latest, pattern, part.stream, draws),
                factors,
                pattern,
                fit.sigmas,
                self.reserve.credibility,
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
