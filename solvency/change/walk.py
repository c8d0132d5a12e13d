"""The best estimate from opening to closing, as a ledger would show it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

from solvency.change.data import changed
from solvency.change.origins import Emergence
from solvency.errors import InputError, NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.results.change import Walk

# The causes that change the estimate of the claims. Rates have a place of their own.
_ESTIMATE = ("restated", "run_off", "new_origins", "judgement", "method", "booked")


def movements(start: Line, stages: Iterable[tuple[str, Portfolio]]) -> dict[str, float]:
    """Of one line's best estimate, by cause. A stage with no value joins the next."""
    moved, last = defaultdict[str, float](float), start.best_estimate
    for cause, portfolio in stages:
        line = next(one for one in portfolio.lines if one.name == start.name)
        with suppress(InputError):
            moved[cause], last = line.best_estimate - last, line.best_estimate
    return moved


def line_walk(
    opening: float,
    closing: float,
    moved: Mapping[str, float],
    seen: Emergence | None,
    *,
    timeless: bool,
) -> Walk:
    """With no payments to go by, what time has done to the line cannot be taken apart."""
    parts = dict.fromkeys(("payments", "unwinding", "earlier_claims", "new_claims"), 0.0)
    estimate = math.fsum(moved.get(cause, 0.0) for cause in _ESTIMATE)
    if seen and (found := _in_time(seen)):
        parts |= found | {"earlier_claims": estimate - math.fsum(found.values())}
    elif timeless and not seen:
        parts["earlier_claims"] = estimate
    parts |= {"rates": moved.get("rates", 0.0), "exchange": moved.get("exchange_rates", 0.0)}
    other = closing - opening - math.fsum(parts.values())
    rounding = 1e-12 * (abs(opening) + abs(closing))
    return Walk(opening=opening, closing=closing, other=other * (abs(other) > rounding), **parts)


def total_walk(walks: Iterable[Walk]) -> Walk:
    lines = list(walks)
    return Walk(**{key: math.fsum(getattr(one, key) for one in lines) for key in Walk.model_fields})


def _in_time(seen: Emergence) -> dict[str, float] | None:
    books, then, now, share = seen.books, seen.then, seen.now, seen.pair.old.retained
    outstanding = _on_new_claims(seen)
    if now is None or seen.result is None or seen.paid is None or outstanding is None:
        return None
    (old_rows, new_rows), today = books.rows, books.new.payments
    assert today is not None
    # A triangle cannot tell an origin's earlier claims from its new ones. The result can.
    earlier = seen.result + then.by_origin[old_rows] - now.by_origin[new_rows]
    new = ((seen.paid - earlier) * (books.covered[new_rows] < 1)).sum()
    new += today[new_rows[-1] + 1 :].sum()
    return {
        "payments": -share * float(earlier.sum() + new),
        "unwinding": share * _unwinding(seen),
        "new_claims": share * (float(new) + outstanding),
    }


def _unwinding(seen: Emergence) -> float:
    """What the expected payments gain in value, at the old rates, by being that much nearer."""
    flows, discount = seen.then.cash_flows, seen.books.old.discount
    if flows is None or discount is None:
        return 0.0
    nearer = np.maximum(flows.times - (seen.books.months or 0) / 12, 0.0)
    return float(flows.amounts @ (discount(nearer) - discount(flows.times)))


def _on_new_claims(seen: Emergence) -> float | None:
    """Their reserve on today's judgement, at the old rates."""
    books = seen.books
    line = changed(seen.pair.new, book=changed(books.new, discount=books.old.discount))
    try:
        reserve = line.estimate or line.reserve
    except NotApplicable:
        return None
    if reserve is None:
        return None
    present = reserve.discounted_by_origin
    return float((1 - books.covered) @ (reserve.by_origin if present is None else present))
