"""A window by quarters, or in part years. Annual data are given synthetic quarters."""

from dataclasses import replace

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.backtest.windows import Filing, Window, cut, measured
from solvency.reserving.development import Development
from solvency.reserving.judgement import Judgement
from solvency.sampling.streams import Stream
from solvency.triangles.triangle import Triangle

_SHAPES = (2.0, 8.0)  # of the gamma weights: lumpy quarters, and smooth ones
_LEAST_SHARE = 1e-6  # of the ultimate in a quarter, so that every cell has somewhere to go


def in_quarters(window: Window) -> Window | None:
    return measured(_split(window, 0)) if window.book.triangle.origin_months == 12 else window


def in_part_years(window: Window) -> Window | None:
    """Annual origins, valued within a year. Synthetic ones are aged 3, 6 or 9 months at random."""
    if window.book.triangle.origin_months == 12:
        # An insurer's lines share the date, so that they have a total.
        stream = Stream((window.insurer or window.company, window.year, "age"))
        window = _split(window, int(stream.generator().integers(1, 4)))
    book, months = window.book, window.book.triangle.origin_months
    per_year, elapsed = 12 // months, window.month // months
    if elapsed == per_year:
        return None
    # An oldest year that lacks its first periods is left out.
    first = (len(book.triangle.origins) - elapsed) % per_year
    later = {role: _by_year(one[first:], per_year, elapsed) for role, one in window.later.items()}
    size = len(later["paid"])
    upper = np.add.outer(np.arange(size), np.arange(size)) < size
    origins = tuple(str(year + 1) for year in range(window.year - size, window.year))
    triangles = {
        role: Triangle(values=np.where(upper, one, np.nan), origins=origins, first_age=window.month)
        for role, one in later.items()
    }
    premium = book.premium
    if premium is not None:
        premium = np.add.reduceat(premium[first:], per_year * np.arange(size))
    book = replace(
        book, paid=triangles["paid"], incurred=triangles.get("incurred"), premium=premium
    )
    return measured(replace(window, book=book, later=later))


def _by_year(amounts: Matrix, per_year: int, elapsed: int) -> Matrix:
    """Calendar years of origins, every twelve months from the valuation date.

    The newest year's periods that are still to come repeat the mean of its elapsed ones, so that
    the outcome is that of the claims which had occurred.
    """
    to_come = np.tile(amounts[-elapsed:].mean(axis=0), (per_year - elapsed, 1))
    years = np.vstack([amounts, to_come]).reshape(-1, per_year, amounts.shape[1])
    periods = np.arange(per_year)[:, None]
    columns = elapsed - 1 + per_year * np.arange(len(years)) - periods
    return np.asarray(np.where(columns < 0, 0.0, years[:, periods, columns]).sum(axis=1))


def _split(window: Window, early: int) -> Window:
    """The paid square by quarters, valued `early` quarters before its year end."""
    square = window.later["paid"]
    years = len(square)
    generator = Stream((window.book.name, "quarters")).generator()
    lags, quarters = np.arange(4 * years), np.arange(4)[:, None]
    # The development year of each accident quarter's lags. The last few lie beyond the data.
    year = (lags + quarters) // 4
    weights = _lag_shares(window.book.triangle) * generator.gamma(
        generator.choice(_SHAPES), size=(years, 4, len(lags))
    )
    amounts = np.zeros_like(weights)
    for column, paid in enumerate(np.diff(square, prepend=0.0).T):
        own = weights * (year == column)
        shared = paid[:, None, None] * own / own.sum(axis=(1, 2), keepdims=True)
        amounts += np.where(year == column, shared, 0.0)
    filing = Filing(
        company=window.company,
        line=window.line,
        first_month=12 * (window.year - years + 1),
        months=3,
        paid=amounts.reshape(4 * years, -1).cumsum(axis=1),
        insurer=window.insurer,
        segment=window.segment,
        unit=window.book.unit,
        currency=window.book.currency,
    )
    return cut(filing, 0, 4 * years - early)


def _lag_shares(paid: Triangle) -> Vector:
    """By quarters since the accident: the annual pattern, interpolated on claims' average age."""
    developed = Development.of(paid, Judgement()).pattern.shares
    years = len(developed)
    edges = np.append(0.0, np.arange(4 * years) + 0.5) / 4
    reached = np.interp(edges, np.append(0.0, np.arange(years) + 0.5), np.append(0.0, developed))
    return np.asarray(np.maximum(np.diff(reached), _LEAST_SHARE))
