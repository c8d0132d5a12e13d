"""What the models of log increments share: log amount = origin effect + development effect.

A vector of *effects* holds one number for each origin that has data, then one for each such
development period. Logs are measured from their own average, so no result depends on the unit.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message, failed_check
from solvency.reserving.development import Development
from solvency.reserving.factors import numbered
from solvency.results.method import LEVEL

_LEAST_FREEDOM = 3
_LARGEST_LOG = 150.0  # past e^150 times a typical amount, squares and products overflow
_FURTHEST = 3.0  # of the median from the chain-ladder reserve, as a multiple either way
_WIDEST_SPREAD = 10.0  # of the 99.5% point over the median


@dataclass(frozen=True, eq=False, kw_only=True)
class LogTriangle:
    """The positive increments that count, and the future cells that they can predict."""

    origins: Indices  # the triangle's rows that have an effect
    developments: Indices  # and its columns
    observed: Indices  # (2, cells): where each cell's two effects stand in a vector of effects
    logs: Vector  # of the observed cells, less `centre`
    centre: float
    predicted: Mask  # which of `fit.cells` are simulated; the rest are zero
    future: Indices  # as `observed`, for the predicted cells
    messages: tuple[Message, ...] = ()

    @property
    def size(self) -> int:
        return len(self.origins) + len(self.developments)

    @property
    def freedom(self) -> int:
        """Observed cells less free terms."""
        return len(self.logs) - self.size + 1

    def effects(self, terms: Matrix) -> Matrix:
        """Effects from free terms, each with a column a draw.

        The terms are the intercept and every effect but the first of each kind, which makes its
        kind sum to zero. The origins' effects carry the intercept.
        """
        split = len(self.origins)
        effects = np.empty((self.size, terms.shape[1]))
        effects[0] = terms[0] - terms[1:split].sum(axis=0)
        effects[1:split] = terms[0] + terms[1:split]
        effects[split] = -terms[split:].sum(axis=0)
        effects[split + 1 :] = terms[split:]
        return effects

    @cached_property
    def coding(self) -> Matrix:
        """`effects` as a matrix."""
        return self.effects(np.eye(self.size - 1))

    @cached_property
    def information(self) -> Matrix:
        """X'X of the regression on the free terms."""
        shared = np.zeros((self.size, self.size))
        shared[*self.observed] = 1.0
        shared += shared.T
        return np.asarray(self.coding.T @ (shared + np.diag(shared.sum(axis=0))) @ self.coding)

    @cached_property
    def covariance(self) -> Matrix:
        """Of the least-squares effects, at unit variance. It also turns `totals` into effects."""
        return self.coding @ np.linalg.solve(self.information, self.coding.T)

    @cached_property
    def least_squares(self) -> Vector:
        return self.covariance @ self.totals(self.logs)

    @cached_property
    def residuals(self) -> Vector:
        return self.logs - self.fitted(self.least_squares)

    def cells(self, places: Indices) -> tuple[Indices, Indices]:
        """The rows and columns in the triangle of `observed` or `future`."""
        return self.origins[places[0]], self.developments[places[1] - len(self.origins)]

    def totals(self, values: Vector) -> Vector:
        """For each effect, the sum of `values` over its observed cells."""
        return np.asarray(np.bincount(self.observed.ravel(), np.tile(values, 2), self.size), float)

    def fitted(self, effects: Matrix) -> Matrix:
        """A row an observed cell, from effects with a column a draw."""
        return np.asarray(effects[self.observed[0]] + effects[self.observed[1]])

    def payments(self, effects: Matrix, noise: Matrix) -> Matrix:
        """A row for each of `fit.cells`, given the log errors of the predicted ones."""
        logs = effects[self.future[0]] + effects[self.future[1]] + noise
        if logs.max(initial=0.0) > _LARGEST_LOG:
            raise NotApplicable(
                "The increments are too few or too erratic for a model of their logarithms: "
                "it simulates amounts too large to calculate with."
            )
        payments = np.zeros((len(self.predicted), effects.shape[1]))
        payments[self.predicted] = np.exp(logs + self.centre)
        return payments

    def require_freedom(self) -> None:
        """Refuse a model with a variance where too little is left to estimate it from."""
        if self.freedom < _LEAST_FREEDOM:
            raise NotApplicable(
                f"{len(self.logs)} positive increments are too few to estimate {self.size - 1} "
                f"effects and a variance: at least {self.size - 1 + _LEAST_FREEDOM} are needed."
            )

    def findings(self, totals: Vector, reserve: float) -> Findings:
        """What was done with the data, and whether the simulated `totals` run wild."""
        median, far = np.quantile(totals, [0.5, LEVEL])
        faults = []
        if far > _WIDEST_SPREAD * median > 0:
            faults.append(
                f"The 99.5% point is more than {_WIDEST_SPREAD:.0f} times the median. A tail so "
                "long comes from erratic increments, or from effects that rest on one or two: do "
                "not set capital by it."
            )
        if abs(median - reserve) > (1 - 1 / _FURTHEST) * max(abs(median), abs(reserve)):
            faults.append(
                f"The median, {median:,.0f}, is not within a factor of {_FURTHEST:.0f} of the "
                f"chain-ladder reserve, {reserve:,.0f}. Look for increments near or below zero "
                "before relying on it."
            )
        return Findings(*self.messages, *(failed_check("unstable", fault) for fault in faults))


def log_triangle(fit: Development) -> LogTriangle:
    """Increments at or below zero are missing. No effect is ever estimated without data."""
    increments = fit.triangle.increments
    positive = fit.cells_used & (increments > 0)
    if not positive.any():
        raise NotApplicable("The triangle has no positive increment to take the logarithm of.")
    rows, columns = fit.cells.rows, fit.cells.columns
    has_row, has_column = positive.sum(axis=1) > 0, positive.sum(axis=0) > 0
    predicted = has_row[rows] & has_column[columns]
    messages = (
        *_missing_cells(fit, positive),
        *_empty_developments(fit, np.unique(columns[~has_column[columns]])),
        *_empty_origins(fit, np.unique(rows[~has_row[rows] & has_column[columns]])),
    )
    kept = _linked(positive, rows[predicted], columns[predicted])
    origins, developments = np.flatnonzero(kept.any(axis=1)), np.flatnonzero(kept.any(axis=0))

    def places(row: Indices, column: Indices) -> Indices:
        return np.array(
            [origins.searchsorted(row), len(origins) + developments.searchsorted(column)]
        )

    logs = np.log(increments[kept])
    return LogTriangle(
        origins=origins,
        developments=developments,
        observed=places(*np.nonzero(kept)),
        logs=logs - logs.mean(),
        centre=float(logs.mean()),
        predicted=predicted,
        future=places(rows[predicted], columns[predicted]),
        messages=messages,
    )


def _missing_cells(fit: Development, positive: Mask) -> Iterator[Message]:
    missing = fit.cells_used & ~positive
    if missing.any():
        row, column = np.argwhere(missing)[0]
        yield Message(
            "increments_missing",
            f"Increments at or below zero are treated as missing: {missing.sum()} of "
            f"{fit.cells_used.sum()}, the first at origin {fit.triangle.origins[row]}, development "
            f"{column + 1}. The model never predicts such amounts, so it overstates the reserve "
            "where they recur.",
        )


def _empty_developments(fit: Development, columns: Indices) -> Iterator[Message]:
    for column in columns:
        if not fit.cells_used[:, column].any():
            raise NotApplicable(
                f"Development period {column + 1} has no increment left to estimate it from."
            )
    if len(columns):
        yield Message(
            "developments_at_zero",
            "Development periods with no positive increment are projected at zero, with no risk: "
            f"{numbered(columns)}.",
        )


def _empty_origins(fit: Development, rows: Indices) -> Iterator[Message]:
    labels = fit.triangle.origins
    for row in rows:
        if fit.triangle.latest_amounts[row]:
            raise NotApplicable(
                f"Origin {labels[row]} has no positive increment left to estimate its level from."
            )
    if len(rows):
        yield Message(
            "origins_at_zero",
            "Origins that stand at zero are projected at zero, with no risk: "
            f"{', '.join(labels[row] for row in rows)}.",
        )


def _linked(positive: Mask, rows: Indices, columns: Indices) -> Mask:
    """The cells tied to the future ones through a chain of shared rows and columns."""
    reached = np.zeros(len(positive), dtype=np.bool_)
    reached[rows[0] if len(rows) else positive.sum(axis=1).argmax()] = True
    while True:
        touched = positive[reached].sum(axis=0) > 0
        wider = positive[:, touched].sum(axis=1) > 0
        if (wider == reached).all():
            break
        reached = wider
    if not (reached[rows].all() and touched[columns].all()):
        raise NotApplicable(
            "The positive increments fall into groups that share no origin or development "
            "period, so the level of one group cannot be compared with another's."
        )
    return np.asarray(positive & reached[:, None])
