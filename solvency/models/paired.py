"""What the Munich chain ladder and the JAB chain share: the tail, the checks and the exhibits."""

from abc import abstractmethod
from dataclasses import asdict, astuple
from typing import Any

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import NotApplicable
from solvency.models.base import Estimate, Findings
from solvency.models.findings import merged
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.paired import HoldOut, Pair, hold_out, pair_of
from solvency.results.stored import Column, Exhibit

_HOLD_OUT_YEARS = (1, 2, 3)
_STRAY = 0.25  # how far outside the two chain ladders a reserve may lie, as a share of the larger


class PairedEstimate(Estimate):
    """A subclass sets `paid` and `incurred`, its ultimates at the triangle's last column."""

    honours = frozenset({"exclude", "latest_years", "tail"})
    paid: Vector
    incurred: Vector

    def __init__(self, fit: ChainLadder, settings: Any) -> None:
        super().__init__(fit, settings)
        self.pair = pair_of(fit.book)

    @abstractmethod
    def project_paid(self, pair: Pair) -> Matrix:
        """Fit afresh, with the same settings, and give the square of cumulative payments."""

    @abstractmethod
    def coefficients(self) -> Findings:
        """What was estimated."""

    def before_tail(self) -> Vector:
        return self.paid

    def ultimates(self) -> Vector:
        tail = self.fit.factors[self.fit.tail_start :].prod()
        return np.asarray(self.before_tail() * tail)

    def findings(self) -> Findings:
        return merged(self.coefficients(), self._ratios(), self._hold_outs(), self._strays())

    def _ratios(self) -> Findings:
        pair = self.pair
        ratios = {
            "latest": _ratio(
                pair.paid.triangle.latest_amounts, pair.incurred.triangle.latest_amounts
            ),
            "chain_ladder": _ratio(pair.paid.ultimates, pair.incurred.ultimates),
            "ultimate": _ratio(self.paid, self.incurred),
        }
        paid, incurred = self.paid.tolist(), self.incurred.tolist()
        origins, origin = pair.paid.triangle.origins, Column(name="Origin", format="text")
        names = ("To date", "Ultimate, separate chain ladders", "Ultimate, this method")
        return Findings(
            diagnostics={
                "ultimate_paid": paid,
                "ultimate_incurred": incurred,
                "paid_incurred_ratios": ratios,
            },
            exhibits=(
                Exhibit(
                    title="Paid/incurred ratios",
                    columns=(origin, *(Column(name=name, format="percent") for name in names)),
                    rows=tuple(zip(origins, *ratios.values(), strict=True)),
                    chart="line",
                    note="Projections that agree end near 100%, or at the oldest origins' ratio.",
                ),
                Exhibit(
                    title="Ultimates before any tail",
                    columns=(origin, *_amounts("Paid", "Incurred")),
                    rows=tuple(zip(origins, paid, incurred, strict=True)),
                ),
            ),
        )

    def _hold_outs(self) -> Findings:
        scores: list[HoldOut] = []
        notes = ["Errors are absolute, and summed over origins."]
        for years in _HOLD_OUT_YEARS:
            try:
                scores.append(hold_out(self.pair, self.project_paid, years))
            except NotApplicable as refusal:
                notes.append(f"No forecast from {12 * years} months back. {refusal}")
        exhibit = Exhibit(
            title="Hold-out: payments of the latest years, forecast without them",
            columns=(
                Column(name="Years held out", format="count"),
                *_amounts("Paid", "This method", "Chain ladder", "Error", "Chain ladder's error"),
            ),
            rows=tuple(map(astuple, scores)),
            note=" ".join(notes),
        )
        return Findings(diagnostics={"hold_out": list(map(asdict, scores))}, exhibits=(exhibit,))

    def _strays(self) -> Findings:
        """Both methods set out to reconcile the chain ladders, so far outside them is a fault."""
        outstanding = self.pair.paid.outstanding
        paid, incurred, own = (
            float(outstanding(ultimates).sum())
            for ultimates in (
                self.pair.paid.ultimates,
                self.pair.incurred.ultimates,
                self.before_tail(),
            )
        )
        margin = _STRAY * max(abs(paid), abs(incurred))
        if min(paid, incurred) - margin <= own <= max(paid, incurred) + margin:
            return Findings()
        warning = (
            f"The reserve before any tail, {own:,.0f}, lies well outside those of the paid and "
            f"incurred chain ladders, {paid:,.0f} and {incurred:,.0f}. Look at the slopes before "
            "relying on it."
        )
        return Findings(warnings=(warning,), flags=("unstable",))


def _ratio(paid: Vector, incurred: Vector) -> list[float | None]:
    return [p / i if i > 0 else None for p, i in zip(paid.tolist(), incurred.tolist(), strict=True)]


def _amounts(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name=name, format="amount") for name in names)
