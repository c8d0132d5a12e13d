"""What an earlier run expected each origin to bring by a later date."""

import numpy as np

from solvency.arrays import Matrix, Vector, quotient
from solvency.change.data import BookPair
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.checks.effect import reserve_or_none
from solvency.reserving.methods.chain_ladder import ChainLadder, ladder_in
from solvency.reserving.pattern import Pattern
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import by_period


def expected_paid(books: BookPair, then: Reserve) -> Vector | None:
    """For the origins of both runs, on all of their claims: also those that have occurred since.

    Additions are left out, as their payments are in no triangle.
    """
    fitted, ladder = then.fitted, ladder_in(then)
    if (flows := fitted.cash_flows) is None:
        return None
    if ladder.settlement is None and not then.book.judgement.select:
        dated = _arising(ladder)
    else:
        to_occur = fitted.ultimates - fitted.paid - fitted.by_origin
        dated = flows.dated + to_occur[:, None] * flows.shares
    reach = sum(leg.ladder.covered[-1] * _reach(leg.ladder) for leg in legs_in(then))
    return _in_window(books, then, dated, books.payment_pattern, then.priors[-1] * reach)


def _reach(ladder: ChainLadder) -> float:
    """The share of the ultimate that the paid pattern covers.

    With no paid tail it ends at the last column, where some of an incurred ultimate is unpaid.
    """
    if ladder.settlement is None or ladder.settlement.has_paid_tail:
        return 1.0
    return (1 - ladder.settlement.unpaid) / float(ladder.fit.tail_factors.prod())


def expected_incurred(books: BookPair, then: Reserve) -> Vector | None:
    """Where the reserve is set on payments, by the incurred triangle's own chain ladder."""
    book = then.book
    if book.incurred is None:
        return None
    if used := [leg.ladder for leg in legs_in(then) if leg.ladder.book.basis == "incurred"]:
        ladder = used[0]
    else:
        own, made = book.ladder_on("incurred"), book.judgement
        if not own.judgement.made:  # what distorts the payments is likely to distort these too
            own = own.judged(exclude=made.exclude, latest_years=made.latest_years)
        if (found := reserve_or_none(own)) is None:
            return None
        ladder = ladder_in(found)
    return _in_window(books, then, _arising(ladder), ladder.fit.pattern, then.priors[-1])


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
