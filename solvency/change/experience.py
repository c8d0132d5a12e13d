"""What became of the claims that the previous run covered: net, undiscounted, on its judgement."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solvency.arrays import whole_sum
from solvency.capital.headline import Headlines
from solvency.change.causes import LinePair
from solvency.change.data import BookPair, changed
from solvency.errors import InputError, NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.choice import reserve_of
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.results.change import Experience
from solvency.sampling.distributions import Distribution


def experiences(
    old: Portfolio, shared: Mapping[str, LinePair], headlines: Headlines | None
) -> tuple[dict[str, Experience], Experience | None]:
    """For each line that has developed since, and for those lines together."""
    by_line = {name: seen for name, pair in shared.items() if (seen := _experience(pair))}
    if not by_line:
        return {}, None
    total = Experience(
        **{
            key: whole_sum([getattr(seen, key) for seen in by_line.values()])
            for key in ("expected_payments", "actual_payments", "actual_result")
        }
    )
    a_year_on = [
        _nominal(pair.old)
        for name, pair in shared.items()
        if name in by_line and pair.books and pair.books.months == 12
    ]
    if headlines is None or not a_year_on:
        return by_line, total
    try:
        then = headlines.summed(replace(old, lines=tuple(a_year_on)))
    except NotApplicable:  # the software has changed, which has a note of its own
        return by_line, total
    for name, outlook in then.outlooks.items():
        by_line[name] = _placed(by_line[name], outlook.one_year, outlook.opening_reserve)
    if len(a_year_on) == len(by_line):
        total = _placed(total, then.one_year.distribution, then.one_year.opening_reserve)
    return by_line, total


def _experience(pair: LinePair) -> Experience | None:
    books, then, share = pair.books, pair.old.reserve, pair.old.retained
    if not (books and then and books.moved_on and len(books.rows[0])):
        return None
    amounts = {
        "expected_payments": _expected(books, then),
        "actual_payments": _paid(books),
        "actual_result": _result(books, then),
    }
    return Experience(**{key: amount and share * amount for key, amount in amounts.items()})


def _expected(books: BookPair, then: ChainLadder) -> float | None:
    """In the cells that have been observed since: payments beyond the last column never are."""
    flows, (old_rows, new_rows) = then.cash_flows, books.rows
    if flows is None or not books.same_ages:
        return None
    periods = np.zeros(len(then.paid), dtype=np.int64)
    periods[old_rows] = books.new.triangle.latest[new_rows] - then.triangle.latest[old_rows]
    if then.book.basis == "incurred":
        seen = np.arange(flows.shares.shape[1]) < periods[:, None]
        return float(then.whole.reserves @ (flows.shares * seen).sum(axis=1))
    seen = then.fit.future.periods < periods[then.fit.future.rows]
    return float((then.whole.weights * then.expected)[seen].sum())


def _paid(books: BookPair) -> float | None:
    """A correction to earlier amounts is no payment of this period."""
    then, now = books.restated.payments, books.new.payments
    old_rows, new_rows = books.rows
    return None if then is None or now is None else float((now[new_rows] - then[old_rows]).sum())


def _result(books: BookPair, then: ChainLadder) -> float | None:
    """Payments since, plus the reserve now, less the reserve then."""
    try:
        now = reserve_of(books.developed(then))
    except (InputError, NotApplicable):  # the step that fails with it has a note
        return None
    (old_rows, new_rows), corrected = books.rows, books.restated.paid
    paid = corrected.latest_amounts if corrected else then.paid
    outstanding = then.triangle.elapsed[old_rows] * now.ultimates[new_rows] - paid[old_rows]
    # The tail that has passed since is in no triangle, and counts as paid just as was expected.
    passed = now.unseen[new_rows] - then.unseen[old_rows] if now.book.paid_to_date is None else 0
    return float((outstanding + passed - then.by_origin[old_rows]).sum())


def _nominal(line: Line) -> Line:
    book = line.book and changed(line.book, discount=None)
    return changed(line, book=book, scale_to_booked=False)


def _placed(seen: Experience, then: Distribution, opening_reserve: float) -> Experience:
    if seen.actual_result is None or then.sd == 0:  # a certain amount has no percentiles
        return seen
    return seen.model_copy(update={"percentile": then.cdf(opening_reserve + seen.actual_result)})
