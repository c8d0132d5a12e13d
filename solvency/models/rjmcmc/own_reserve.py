"""The RJMCMC's own reserve, today and after one more year, in money."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.findings import Findings
from solvency.messages import note
from solvency.models.rjmcmc.nested import NestedReserve
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.reserve import Block, RunOff
from solvency.reserving.valuation import Valuation


class OwnReserve(Estimate):
    plain: ChainLadder

    def __init__(self, plain: ChainLadder, nested: NestedReserve, dispersion: float) -> None:
        super().__init__(plain)
        self._nested, self._dispersion = nested, dispersion

    @property
    def ultimates(self) -> Vector:
        return self.paid + self._today(self.plain.whole)

    @cached_property
    def by_origin(self) -> Vector:
        return self._today(self.plain.nominal)

    @cached_property
    def discounted_by_origin(self) -> Vector | None:
        return self._today(self.plain.discounted) if self.plain.discounted else None

    def again(self, block: Block) -> RunOff:
        run_off = self.plain.again(block)
        payments, discounted = block.payments, self.plain.discounted
        # Every payment is a whole number of counts, with a sign.
        counts = np.rint(np.abs(payments[self._nested.next_year]) / self._dispersion)
        closing = self._dispersion * self._nested.closing(counts)
        if discounted and run_off.discounted is not None:
            run_off.discounted[0] = self._closed(discounted, payments, closing).sum(axis=0)
        return replace(run_off, one_year=self._closed(self.plain.nominal, payments, closing))

    def findings(self) -> Findings:
        text = "The years after the first are re-reserved by the chain ladder."
        return Findings(note("later_years", text) if self.fit.future.horizon > 1 else None)

    def _today(self, valuation: Valuation) -> Vector:
        weights = self._average_weights(valuation, self.fit.future.years >= 0)
        return valuation.offsets + weights * (self._dispersion * self._nested.opening)

    def _closed(self, valuation: Valuation, payments: Matrix, closing: Matrix) -> Matrix:
        """By origin, next year's payments plus the closing reserve."""
        now = self._nested.next_year
        weights = self._average_weights(valuation, ~now)
        outcome = valuation.offsets[:, None] + weights[:, None] * closing
        for cell in np.flatnonzero(now):
            outcome[self.fit.future.rows[cell]] += valuation.weights[cell] * payments[cell]
        return np.asarray(outcome)

    def _average_weights(self, valuation: Valuation, cells: Mask) -> Vector:
        """By origin, the value of one unit spread over `cells` as the chain ladder expects it."""
        sizes = np.abs(self.plain.expected[cells]) + 1e-100  # evenly, where nothing is expected
        weighted, whole = (
            np.bincount(self.fit.future.rows[cells], amounts, len(self.paid)).astype(np.float64)
            for amounts in (sizes * valuation.weights[cells], sizes)
        )
        return quotient(weighted, whole)
