"""What an earlier run expected each origin to bring by a later date."""

from dataclasses import replace

import numpy as np

from solvency.arrays import Matrix, Vector, quotient
from solvency.change.data import BookPair
from solvency.reserving.checks.effect import reserve_or_none
from solvency.reserving.judgement import Judgement
from solvency.reserving.methods.chain_ladder import ChainLadder, ladder_in
from solvency.reserving.pattern import Pattern
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import by_period


def expected_paid(books: BookPair, then: Reserve) -> Vector | None:
    """For the origins of both runs, on all of their claims: also those that have occurred since."""
    ladder = ladder_in(then)
    if (flows := ladder.cash_flows) is None:
        return None
    pattern, prior = books.payment_pattern, then.priors[-1]
    if ladder.settlement is None:
        return _in_window(books, then, _arising(ladder), pattern, prior)
    # The paid pattern ends at the last column, where some of the incurred ultimate is unpaid.
    prior *= (1 - ladder.settlement.unpaid) / ladder.fit.tail_factors.prod()
    return _in_window(books, then, ladder.whole.reserves[:, None] * flows.shares, pattern, prior)


def expected_incurred(books: BookPair, then: Reserve) -> Vector | None:
    """Where the reserve is set on payments, by the incurred triangle's own chain ladder."""
    book, own = then.book, then
    if book.incurred is None:
        return None
    if book.basis == "paid":
        made = book.judgement
        plain = Judgement(
            exclude=made.exclude, latest_years=made.latest_years, elapsed=made.elapsed
        )
        if (found := reserve_or_none(replace(book, basis="incurred", judgement=plain))) is None:
            return None
        own = found
    return _in_window(books, then, _arising(ladder_in(own)), own.fit.pattern, then.priors[-1])


def is_interpolated(books: BookPair) -> bool:
    """Whether either date falls between two ages of the old triangle."""
    old = books.old.triangle
    return bool(old.partial_months or (books.months or 0) % old.development_months)


def _arising(ladder: ChainLadder) -> Matrix:
    return by_period(ladder.fit.future, ladder.whole.weights * ladder.expected, len(ladder.paid))


def _in_window(
    books: BookPair, then: Reserve, dated: Matrix, pattern: Pattern, prior: float
) -> Vector:
    """`dated` is by origin and period after the last whole diagonal; `prior` is the newest's.

    Only as far as the new triangle can show it: nothing is seen past its last column.
    """
    (old_rows, new_rows), old, fitted = books.rows, then.triangle, then.fit.triangle
    seen = books.new.triangle.latest_ages[new_rows] - old.latest_ages[old_rows]
    start = old.ages_today[old_rows]
    end = start + np.maximum(seen, 0)
    found = prior * (pattern.developed(end) - pattern.developed(start))
    rows = old_rows[earlier := old_rows < len(dated)]
    edges = fitted.ages_today[rows, None] + old.development_months * np.arange(dated.shape[1] + 1)
    inside = np.clip(edges, start[earlier, None], end[earlier, None])
    whole, part = (np.diff(pattern.developed(ages)) for ages in (edges, inside))
    by_months = np.diff(inside) / old.development_months
    shares = np.where(np.abs(whole) > 1e-9, quotient(part, whole), by_months)
    found[earlier] = (dated[rows] * shares).sum(axis=1)
    return np.asarray(found)
