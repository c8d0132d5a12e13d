"""The Munich chain ladder of Quarg and Mack (2004).

Each triangle's factor is corrected by how far the other triangle stands from its usual multiple.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_residuals
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.paired import NOTHING_TO_RELATE, PaidIncurred
from solvency.reserving.methods.paired_estimate import PairedEstimate
from solvency.results.stored import Exhibit, exhibit
from solvency.schema import Schema

_FEWEST_RESIDUALS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Side:
    """How one triangle answers to the other. Vectors have one entry a step."""

    correlation: float  # lambda: the slope of link-ratio residuals on ratio residuals
    correlation_error: float | None  # None where there is nothing to regress
    factors: Vector
    multiples: Vector  # the other triangle over this one, on average
    spreads: Vector  # rho: of that multiple, per root of this triangle's amount
    slopes: Vector  # lambda x sigma / rho

    def develop(self, step: int, own: Vector, other: Vector) -> Vector:
        """Written without the ratio of the two, so that it holds where nothing is paid yet."""
        developed = np.where(own == 0, 0.0, self.factors[step] * own)
        return np.asarray(developed + self.slopes[step] * (other - self.multiples[step] * own))


@dataclass(frozen=True, eq=False, kw_only=True)
class MunichFit:
    paid_side: Side
    incurred_side: Side
    paid: Matrix  # cumulative squares
    incurred: Matrix


def munich(pair: PaidIncurred) -> MunichFit:
    varies = np.asarray(pair.gaps.any(axis=0))
    first = _side(pair.paid.fit, *pair.levels, varies)
    second = _side(pair.incurred.fit, *pair.levels[::-1], varies)
    if first.correlation_error is None and second.correlation_error is None:
        raise NotApplicable(NOTHING_TO_RELATE)
    paid, incurred = pair.paid.triangle.values.copy(), pair.incurred.triangle.values.copy()
    with np.errstate(over="ignore", invalid="ignore"):  # refused just below
        for step, rows in enumerate(pair.ahead.T):
            paid[rows, step + 1] = first.develop(step, paid[rows, step], incurred[rows, step])
            incurred[rows, step + 1] = second.develop(step, incurred[rows, step], paid[rows, step])
    pair.check(paid, "paid")
    pair.check(incurred, "incurred")
    return MunichFit(paid_side=first, incurred_side=second, paid=paid, incurred=incurred)


def _side(fit: Development, own: Matrix, other: Matrix, varies: Mask) -> Side:
    """A step whose link ratios or multiples do not vary gets no correction."""
    multiples = quotient(other.sum(axis=0), own.sum(axis=0))
    gaps = varies * quotient(other - multiples * own, np.sqrt(own))
    spreads = np.sqrt((gaps**2).sum(axis=0) / np.maximum((own > 0).sum(axis=0) - 1, 1))
    misses, exists = ratio_residuals(fit.triangle, fit.ratios_used)
    # A step with one link ratio has a residual of zero by construction.
    paired = exists & (own > 0) & varies & misses.any(axis=0) & (exists.sum(axis=0) > 1)
    correlation, error = _through_origin(
        quotient(gaps, spreads)[paired], quotient(misses, fit.sigmas)[paired]
    )
    return Side(
        correlation=correlation,
        correlation_error=error,
        factors=np.where(fit.steps.undefined, np.nan, fit.factors),
        multiples=multiples,
        spreads=spreads,
        slopes=correlation * quotient(fit.sigmas, spreads),
    )


def _through_origin(x: Vector, y: Vector) -> tuple[float, float | None]:
    """The least-squares slope and its standard error."""
    squares = float(x @ x)
    if len(x) < _FEWEST_RESIDUALS or not squares:
        return 0.0, None
    slope = float(x @ y) / squares
    return slope, math.sqrt(float(((y - slope * x) ** 2).sum()) / (len(x) - 1) / squares)


class Munich(PairedEstimate):
    """Projects both triangles, and reserves on that of the line's basis."""

    def __init__(self, plain: ChainLadder, settings: Schema) -> None:
        super().__init__(plain, settings)
        result = munich(self.pair)
        self.sides = {"paid": result.paid_side, "incurred": result.incurred_side}
        self.last_paid, self.last_incurred = result.paid[:, -1], result.incurred[:, -1]

    def project_paid(self, pair: PaidIncurred) -> Matrix:
        return munich(pair).paid

    def before_tail(self) -> Vector:
        return self.last_paid if self.book.basis == "paid" else self.last_incurred

    def coefficients(self) -> Findings:
        diagnostics: dict[str, object] = {}
        for name, side in self.sides.items():
            diagnostics[f"lambda_{name}"] = side.correlation
            diagnostics[f"lambda_{name}_error"] = side.correlation_error
            diagnostics[f"rho_{name}"] = side.spreads.tolist()
        return Findings(*self._doubts(), *self._exhibits(), **diagnostics)

    def _doubts(self) -> Iterator[Message]:
        for name, side in self.sides.items():
            if side.correlation_error is None:
                yield Message(
                    "lambda_unknown",
                    f"Too few {name} link ratios vary to estimate their lambda, so that triangle "
                    "follows its chain ladder.",
                )
            elif side.correlation < -side.correlation_error:
                yield Message(
                    "lambda_negative",
                    f"The {name} lambda is {side.correlation:.2f}. Below zero, it drives the paid "
                    "and incurred projections apart.",
                )

    def _exhibits(self) -> Iterator[Exhibit]:
        sides = self.sides.items()
        yield exhibit(
            "How link ratios answer to the other triangle",
            {"Triangle": "text", "Lambda": "factor", "Standard error": "factor"},
            ((name.capitalize(), side.correlation, side.correlation_error) for name, side in sides),
            "A lambda of zero gives the chain ladder.",
        )
        figures = np.column_stack([self.pair.average_ratios, *(side.slopes for _, side in sides)])
        yield exhibit(
            "Corrections by development period",
            {"Development": "count", "Average paid/incurred": "percent"}
            | {"Paid slope": "factor", "Incurred slope": "factor"},
            ((step, row[0] or None, *row[1:]) for step, row in enumerate(figures.tolist(), 1)),
            "A factor moves by its slope for each unit by which the other triangle's ratio "
            "to its own exceeds the average.",
        )
