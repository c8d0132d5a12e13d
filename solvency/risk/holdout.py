"""A line's own back-test: each past year's result against the range predicted a year before."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import InputError, NotApplicable
from solvency.reserving.book import Book
from solvency.reserving.choice import ladder_of
from solvency.reserving.choices.origins import origins_named
from solvency.reserving.judgement import Exclusion, Exposure, Judgement
from solvency.reserving.year_end import at_year_end
from solvency.results.backtest import HoldOut, HoldOutYear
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
    return HoldOut(method=method, years=tuple(years), notes=(*_notes(book), *refusals))


def one_year_outcome(then: Book, later: Matrix) -> float:
    """The next year's payments plus the closing chain-ladder reserve, for the claims of `then`.

    `later` holds the cumulative amounts a year or more on, starting from the same origin. Its newer
    origins, columns and diagonals are ignored, as they are when a simulated year is re-reserved.
    """
    before = then.triangle
    rows, columns = before.values.shape
    known = before.diagonals <= before.last_diagonal + before.periods_per_year
    after = replace(before, values=np.where(known, later[:rows, :columns], np.nan))
    # Premium is grossed up by the elapsed share, and the whole period's must stay as it is.
    earned = None if then.premium is None else then.premium * (after.elapsed / before.elapsed)
    alone = replace(
        then, paid=after, incurred=None, basis="paid", paid_to_date=None, premium=earned
    ).judged(elapsed=None)
    return float(ladder_of(then).outstanding(ladder_of(alone).ultimates).sum())


def _one_year(
    book: Book, back: int, method: str, settings: Mapping[str, Any], seed: int, pool: Pool
) -> HoldOutYear:
    then = _as_it_stood(book, back)
    reserve = ladder_of(then).total
    loss = one_year_outcome(then, book.triangle.values) - reserve
    outlook = assess_book(
        then, method, settings, simulations=_SIMULATIONS, seed=seed, pool=pool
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


def _as_it_stood(book: Book, back: int) -> Book:
    periods = back * book.triangle.periods_per_year
    elapsed = book.triangle.cut_back(periods).elapsed
    rows = len(elapsed)
    earned = elapsed / book.triangle.elapsed[:rows]  # the share of today's premium, by then
    bare = replace(
        book,
        name=f"{book.name}, {back} back",
        paid=book.paid and book.paid.cut_back(periods),
        incurred=book.incurred and book.incurred.cut_back(periods),
        paid_to_date=None if book.paid else _latest_incurred(book, periods),
        premium=None if book.premium is None else book.premium[:rows] * earned,
        judgement=Judgement(),
        discount=None,
    )
    judgement = Judgement(
        exclude=tuple(one for one in book.judgement.exclude if _had_arisen(one, bare)),
        latest_years=book.judgement.latest_years,
        exposure=_exposure_then(book, rows),
        last_sigma=book.judgement.last_sigma,
        elapsed=book.judgement.elapsed,
    )
    return replace(bare, judgement=judgement)


def _latest_incurred(book: Book, periods: int) -> Vector:
    """Past payments are unknown without a paid triangle, so the reserve tested is the IBNR."""
    return book.triangle.cut_back(periods).latest_amounts


def _had_arisen(exclusion: Exclusion, then: Book) -> bool:
    try:
        ladder_of(replace(then, judgement=Judgement(exclude=(exclusion,))))
    except (InputError, NotApplicable):
        return False
    return True


def _exposure_then(book: Book, rows: int) -> Exposure | None:
    """Cape Cod is a rule, so it can be applied to the origins that were as young at the time."""
    exposure = book.judgement.exposure
    if exposure is None or exposure.method != "cape_cod":
        return None
    if exposure.origins is None:
        return exposure
    labels = book.triangle.origins
    named = np.flatnonzero(origins_named(book.triangle, exposure.origins, "exposure.origins"))
    moved = [row - (len(labels) - rows) for row in named]
    origins = tuple(labels[row] for row in moved if row >= 0)
    return exposure.model_copy(update={"origins": origins}) if origins else None


def _notes(book: Book) -> list[str]:
    judgement = book.judgement
    exposure = judgement.exposure
    hindsight = {
        "selected factors": judgement.selected_factors,
        "the tail": judgement.tail,
        "Bornhuetter-Ferguson loss ratios": exposure and exposure.method != "cape_cod",
        "the inflation assumption": judgement.inflation,
    }
    notes = []
    if set_aside := [name for name, chosen in hindsight.items() if chosen]:
        notes.append(f"Set aside, as chosen with today's knowledge: {', '.join(set_aside)}.")
    if judgement.exclude:
        notes.append("An exclusion applies only once it is past: it still counts in its own year.")
    if book.paid is None:
        notes.append("With no paid triangle, the opening reserve leaves out case reserves.")
    return notes
