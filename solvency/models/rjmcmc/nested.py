"""The nested actuary-in-the-box: the model's own reserve after one more year of data.

Given the shares, an origin's posterior mean is known exactly: its count to date, new year
included, plus its prior's, times a `multiple` that depends on the shares alone. The posterior mean
of that multiple is a function of the new year's row and column totals, which are sufficient. It is
found by regression on pilot draws, and then audited against whole nested chains.

Amounts here are counts. The priors and the dispersion stay as they are today, so the reserve is
expected neither to rise nor to fall.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.models.rjmcmc.chain import States, product
from solvency.models.rjmcmc.poisson import draw_counts
from solvency.models.rjmcmc.target import PILOT_BATCH, Target
from solvency.reserving.valuation import Cells
from solvency.sampling.streams import Stream

_PILOT_CHAINS = 4
_PILOT_DRAWS = 30_000  # a chain
# Standard deviations at which the regression may bend: a large payment can free a column from
# the curve. Each term is linear far out, so extreme scenarios extrapolate safely.
_BENDS = (-1.0, 0.5, 2.0)
_MOST_TERMS = 400  # beyond which the bends would fit noise
_AUDIT_LEVELS = np.concatenate([np.linspace(0.02, 0.98, 12), np.linspace(0.99, 0.999, 12)])
_AUDIT_DRAWS = 8_000


@dataclass(frozen=True)
class Audit:
    """Scenarios from favourable to adverse, each re-reserved both ways."""

    levels: Vector
    losses: Vector  # of the year, by the regression
    regressed: Vector  # closing reserves
    nested: Vector


class NestedReserve:
    """`ahead` holds each future cell's expected sign, and 0 for the past."""

    def __init__(self, target: Target, future: Cells, ahead: Matrix, stream: Stream) -> None:
        from scipy.sparse import csr_array  # slow to import, and most runs nest nothing

        self._target, self._stream = target, stream
        self.next_year = future.years == 0
        self._rows, self._columns = future.rows[self.next_year], future.columns[self.next_year]
        self._signs = ahead[self._rows, self._columns]
        self._later, self._seen = ahead.copy(), target.posterior.used.copy()
        self._later[self._rows, self._columns] = 0.0
        self._seen[self._rows, self._columns] = 1.0
        by_row = np.arange(ahead.shape[0])[:, None] == self._rows
        by_column = np.arange(ahead.shape[1])[:, None] == self._columns
        self._by_row, self._by_column = csr_array(by_row), csr_array(by_column)
        # On an annual triangle a new cell is both its row's total and its column's.
        self._totals = csr_array(np.unique(np.vstack([by_row, by_column]), axis=0))

        first = self._totals @ next(self._pilot("scale"))[1]
        self._centres = first.mean(axis=1, keepdims=True)
        self._scales = np.maximum(first.std(axis=1, keepdims=True), 0.5)
        self.opening, self._coefficients = self._regress(ahead)

    def closing(self, new: Matrix) -> Matrix:
        """By origin and scenario, from the counts of the next year's cells."""
        return self._to_date(new) * product(self._coefficients, self._terms(new))

    def by_chain(self, new: Vector, stream: Stream, draws: int) -> float:
        """One scenario's total closing reserve, by running the sampler again."""
        today = self._target.posterior
        posterior = today._replace(
            used=self._seen,
            row_counts=today.row_counts + self._by_row @ new,
            column_counts=today.column_counts + self._by_column @ new,
        )
        to_date = self._to_date(new[:, None])
        batches = Target.of(posterior, self._target.sizes).chain(stream).batches(draws, PILOT_BATCH)
        return float(sum((to_date * self._multiples(states)).sum() for states in batches) / draws)

    def audit(self) -> Audit:
        """Run nested chains on scenarios that the regression has not seen."""
        scenarios = np.hstack([new for _, new in self._pilot("audit", draws=10_000)])
        closing = np.concatenate(
            [self.closing(batch).sum(axis=0) for batch in np.array_split(scenarios, 10, axis=1)]
        )
        losses = product(self._signs[None], scenarios)[0] + closing - self.opening.sum()
        chosen = np.argsort(losses)[(_AUDIT_LEVELS * len(losses)).astype(np.int64)]
        nested = [
            self.by_chain(scenarios[:, at], self._stream.child("nested", number), _AUDIT_DRAWS)
            for number, at in enumerate(chosen)
        ]
        return Audit(_AUDIT_LEVELS, losses[chosen], closing[chosen], np.array(nested))

    def _pilot(self, name: int | str, draws: int = _PILOT_DRAWS) -> Iterator[tuple[States, Matrix]]:
        """Batches of parameters, each draw with a next year of its own."""
        stream = self._stream.child(name)
        random = stream.child("payments").generator()
        for states in self._target.chain(stream).batches(draws, PILOT_BATCH):
            yield states, draw_counts(states, self._rows, self._columns, random)

    def _regress(self, ahead: Matrix) -> tuple[Vector, Matrix]:
        """Today's reserves and the multiples' coefficients, from the same draws."""
        opening = sums = np.zeros(1)
        for chain in range(_PILOT_CHAINS):
            for states, new in self._pilot(chain):
                terms = self._terms(new)
                opening = opening + states.expected(ahead).sum(axis=1)
                sums = sums + terms @ np.vstack([terms, self._multiples(states)]).T
        squares, products = np.hsplit(sums, [len(sums)])
        # A ridge worth one draw settles terms that repeat each other or hardly ever vary.
        ridge = np.diag(np.arange(len(squares)) > 0)
        coefficients = np.linalg.solve(squares + ridge, products).T.astype(np.float64)
        return opening / (_PILOT_CHAINS * _PILOT_DRAWS), coefficients

    def _to_date(self, new: Matrix) -> Matrix:
        posterior = self._target.posterior
        return np.asarray(posterior.row_shape + posterior.row_counts[:, None] + self._by_row @ new)

    def _multiples(self, states: States) -> Matrix:
        rates = self._target.posterior.row_rates[:, None] + product(self._seen, states.shares)
        return product(self._later, states.shares) / rates

    def _terms(self, new: Matrix) -> Matrix:
        scores = (self._totals @ new - self._centres) / self._scales
        bends = _BENDS if len(scores) * (len(_BENDS) + 1) <= _MOST_TERMS else ()
        curved = [np.sqrt(1 + (scores - bend) ** 2) for bend in bends]
        return np.vstack([np.ones(new.shape[1]), scores, *curved])
