"""A line's own back-test: each past year's result against the range predicted a year before."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvency.arrays import Matrix
from solvency.errors import InputError, NotApplicable
from solvency.reserving.blend.blend import Blend
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.year_end import at_year_end
from solvency.results.backtest import HoldOut, HoldOutYear
from solvency.risk.as_it_stood import as_it_stood, notes_on
from solvency.risk.line import assess_book
from solvency.sampling.pool import Pool
from solvency.triangles.triangle import Triangle

_MOST_YEARS = 5
_FEWEST_DIAGONALS = 5  # with fewer, the errors rest on a handful of link ratios
_SIMULATIONS = 10_000
_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)


def hold_out(
    book: Book, method: str, settings: Mapping[str, Any], *, seed: int, pool: Pool
) -> HoldOut:
    """Go back a year at a time, and predict that year from what was known when it began."""
    book = at_year_end(book)
    triangle = book.triangle
    diagonals = len(np.unique(triangle.diagonals[~np.isnan(triangle.values)]))
    available = min(_MOST_YEARS, (diagonals - _FEWEST_DIAGONALS) // triangle.periods_per_year)
    if available < 1:
        reason = f"Fewer than {_FEWEST_DIAGONALS} diagonals are left once a year is removed."
        return HoldOut(method=method, reason=reason)
    years, refusals = [], []
    for back in range(available, 0, -1):
        try:
            years.append(_one_year(book, back, method, settings, seed, pool))
        except (NotApplicable, InputError) as refusal:
            refusals.append(f"The year ending {_label(triangle, back)} is not tested. {refusal}")
    if not years:
        return HoldOut(method=method, reason=refusals[-1])
    return HoldOut(method=method, years=tuple(years), notes=(*notes_on(book), *refusals))


def one_year_outcome(then: Book, *later: Matrix) -> float:
    """The next year's payments plus the closing reserve, for the claims of `then`.

    `later` holds the cumulative amounts a year or more on, starting from the same origin, for each
    of `then.roles`. Their newer origins, columns and diagonals are ignored, as they are when a
    simulated year is re-reserved.
    """
    before = then.triangle
    rows, columns = before.values.shape
    known = before.diagonals <= before.last_diagonal + before.periods_per_year
    after = {
        role: replace(before, values=np.where(known, amounts[:rows, :columns], np.nan))
        for role, amounts in zip(then.roles, later, strict=True)
    }
    # Premium is grossed up by the elapsed share, and the whole period's must stay as it is.
    grown = after[then.basis].elapsed / before.elapsed
    book = replace(
        then,
        paid=after.get("paid"),
        incurred=after.get("incurred"),
        paid_to_date=None,
        premium=None if then.premium is None else then.premium * grown,
    )
    opening, closing = reserve_of(then), reserve_of(book.judged(elapsed=None))
    if not (isinstance(opening, Blend) and isinstance(closing, Blend)):
        return float(opening.outstanding(closing.ultimates).sum())
    return math.fsum(
        shares @ opening.menu.reserve(name).outstanding(closing.menu.reserve(name).ultimates)
        for name, shares in opening.weights.items()
    )


def _one_year(
    book: Book, back: int, method: str, settings: Mapping[str, Any], seed: int, pool: Pool
) -> HoldOutYear:
    then = as_it_stood(book, back)
    reserve = reserve_of(then).total
    later = (book.on(role).triangle.values for role in then.roles)
    loss = one_year_outcome(then, *later) - reserve
    outlook = assess_book(
        then, method, settings, simulations=_SIMULATIONS, seed=seed, pool=pool, total_only=True
    ).outlook
    if outlook is None:
        raise NotApplicable(f"{method} gives a reserve and no range.")
    # Compared as losses, since a model with its own tail opens from a different reserve.
    losses = outlook.one_year.quantiles(np.array(_LEVELS)) - outlook.opening_reserve
    rounding = 1e-12 * np.abs(then.triangle.latest_amounts).sum()
    if max(abs(loss), *np.abs(losses)) <= rounding:
        raise NotApplicable("No change in the ultimate was expected, and none came.")
    return HoldOutYear(
        years_back=back,
        label=_label(book.triangle, back),
        opening_reserve=reserve,
        loss=loss,
        quantiles={str(level): float(point) for level, point in zip(_LEVELS, losses, strict=True)},
        percentile=outlook.one_year.cdf(outlook.opening_reserve + loss),
        breached=bool(loss > losses[-1]),
    )


def _label(triangle: Triangle, back: int) -> str:
    """When the year that began `back` years before the valuation date ended."""
    end = triangle.diagonal_date(triangle.last_diagonal - (back - 1) * triangle.periods_per_year)
    if end is not None:
        return end.isoformat()
    return {1: "at the valuation", 2: "1 year earlier"}.get(back, f"{back - 1} years earlier")
