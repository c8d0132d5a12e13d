"""What the Munich chain ladder and the JAB chain share: the tail, the checks and the exhibits."""

from abc import abstractmethod
from dataclasses import asdict, astuple
from typing import Any

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import failed_check
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.methods.paired import PaidIncurred, PastForecast, hold_out, pair_of
from solvency.results.stored import exhibit

_HOLD_OUT_YEARS = (1, 2, 3)
_STRAY = 0.25  # how far outside the two chain ladders a reserve may lie, as a share of the larger


class PairedEstimate(Estimate):
    """A subclass sets `last_paid` and `last_incurred`, its ultimates before any tail."""

    honours = frozenset({"exclude", "latest_years", "tail"})
    last_paid: Vector
    last_incurred: Vector

    def __init__(self, plain: ChainLadder, settings: Any) -> None:
        super().__init__(plain, settings)
        self.pair = pair_of(self.book)

    @abstractmethod
    def project_paid(self, pair: PaidIncurred) -> Matrix:
        """Fit afresh, with the same settings, and give the square of cumulative payments."""

    @abstractmethod
    def coefficients(self) -> Findings:
        """What was estimated."""

    def before_tail(self) -> Vector:
        return self.last_paid

    @property
    def ultimates(self) -> Vector:
        return np.asarray(
            self.before_tail() * (self.fit.tail_factors.prod() - (self.fit.unseen - 1))
        )

    def findings(self) -> Findings:
        return Findings(self.coefficients(), self._ratios(), self._hold_outs(), self._strays())

    def _ratios(self) -> Findings:
        pair, origins = self.pair, self.triangle.origins
        ratios = {
            "latest": _ratio(pair.paid.paid, pair.incurred.triangle.latest_amounts),
            "chain_ladder": _ratio(pair.paid.ultimates, pair.incurred.ultimates),
            "ultimate": _ratio(self.last_paid, self.last_incurred),
        }
        paid, incurred = self.last_paid.tolist(), self.last_incurred.tolist()
        names = ("To date", "Ultimate, separate chain ladders", "Ultimate, this method")
        return Findings(
            exhibit(
                "Paid/incurred ratios",
                {"Origin": "text", **dict.fromkeys(names, "percent")},
                zip(origins, *ratios.values(), strict=True),
                "Projections that agree end near 100%, or at the oldest origins' ratio.",
                chart="line",
            ),
            exhibit(
                "Ultimates before any tail",
                {"Origin": "text", "Paid": "amount", "Incurred": "amount"},
                zip(origins, paid, incurred, strict=True),
            ),
            ultimate_paid=paid,
            ultimate_incurred=incurred,
            paid_incurred_ratios=ratios,
        )

    def _hold_outs(self) -> Findings:
        scores: list[PastForecast] = []
        notes = ["Errors are absolute, and summed over origins."]
        for years in _HOLD_OUT_YEARS:
            try:
                scores.append(hold_out(self.pair, self.project_paid, years))
            except NotApplicable as refusal:
                notes.append(f"No forecast from {12 * years} months back. {refusal}")
        names = ("Paid", "This method", "Chain ladder", "Error", "Chain ladder's error")
        table = exhibit(
            "Hold-out: payments of the latest years, forecast without them",
            {"Years held out": "count"} | dict.fromkeys(names, "amount"),
            map(astuple, scores),
            " ".join(notes),
        )
        return Findings(table, hold_out=list(map(asdict, scores)))

    def _strays(self) -> Findings:
        """Both methods set out to reconcile the chain ladders, so far outside them is a fault."""
        ultimates = (self.pair.paid.ultimates, self.pair.incurred.ultimates, self.before_tail())
        paid, incurred, own = (float(self.outstanding(each).sum()) for each in ultimates)
        margin = _STRAY * max(abs(paid), abs(incurred))
        if min(paid, incurred) - margin <= own <= max(paid, incurred) + margin:
            return Findings()
        warning = (
            f"The reserve before any tail, {own:,.0f}, lies well outside those of the paid and "
            f"incurred chain ladders, {paid:,.0f} and {incurred:,.0f}. Look at the slopes before "
            "relying on it."
        )
        return Findings(failed_check("unstable", warning))


def _ratio(paid: Vector, incurred: Vector) -> list[float | None]:
    return [p / i if i > 0 else None for p, i in zip(paid.tolist(), incurred.tolist(), strict=True)]
