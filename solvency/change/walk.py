"""The best estimate from opening to closing, as a ledger would show it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

from solvency.arrays import Vector
from solvency.change.aside import paid, reserve
from solvency.change.causes import LinePair
from solvency.change.data import changed
from solvency.change.origins import Emergence
from solvency.errors import InputError, NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.results.change import Walk

# The causes that change the estimate of the claims. Rates have a place of their own.
_ESTIMATE = ("restated", "run_off", "new_origins", "judgement", "method", "booked")


def movements(pair: LinePair, stages: Iterable[tuple[str, Portfolio]]) -> dict[str, float]:
    """Of one line's best estimate, by cause. A stage with no value joins the next.

    No triangle shows what is spent on handling claims, so its provision moves under its own name.
    """
    moved, last = defaultdict[str, float](float), _value(pair.old)
    for cause, portfolio in stages:
        line = next(one for one in portfolio.lines if one.name == pair.old.name)
        with suppress(InputError):
            total, expenses = _value(line) - last
            apart = expenses if cause in _ESTIMATE and not math.isnan(expenses) else 0.0
            moved[cause], last = total - apart, _value(line)
            moved["expenses"] += apart
    if "reinsurance" in pair.joined:
        moved["reinsurance"] += moved.pop("restated", 0.0)
    return moved


def _value(line: Line) -> Vector:
    """The best estimate and the expenses in it, which a booked amount does not tell."""
    return np.array([line.best_estimate, line.expenses if line.booked is None else math.nan])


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
    parts["expenses"] = moved.get("expenses", 0.0)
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
    set_aside = seen.aside.of_new_claims(books.new.set_aside, paid)
    return {
        "payments": -share * (float(earlier.sum() + new) + seen.aside.all_paid),
        "unwinding": share * _unwinding(seen),
        "new_claims": share * (float(new) + set_aside + outstanding),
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
    books, judged = seen.books, seen.pair.judged
    assert judged is not None
    try:
        today = changed(seen.pair.new, book=changed(judged, discount=books.old.discount)).net_claims
    except (InputError, NotApplicable):
        return None
    present = today.by_origin if today.discounted_by_origin is None else today.discounted_by_origin
    rows = min(len(present), len(books.covered))  # today's rules may start at another origin
    value = (today.present_value - present.sum()) / today.added if today.added else 1.0
    set_aside = value * seen.aside.of_new_claims(judged.set_aside, reserve)
    return float((1 - books.covered[-rows:]) @ present[-rows:] + set_aside)
