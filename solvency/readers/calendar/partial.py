"""`last_diagonal: partial`: what the option needs of the data, and how long the diagonal is."""

from dataclasses import replace
from datetime import date

import numpy as np

from solvency.errors import InputError
from solvency.readers.calendar.timing import PERIOD_NAMES
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import last_whole_month, month_end, month_of
from solvency.readers.tables.entries import Timing
from solvency.triangles.triangle import Triangle

OPTION = "`last_diagonal: partial`"


def months_into_year(timing: Timing, options: ReadOptions, valuation_date: date | None) -> int:
    """Since the origins' last year end: 0 at a year end, or with no date."""
    if valuation_date is None:
        return 0
    first = timing.first_month if timing.origin_months == 12 else None
    return (last_whole_month(valuation_date) + 1 - (first or options.year_end or 12)) % 12


def expects_partial(timing: Timing, options: ReadOptions, valuation_date: date | None) -> bool:
    yearly = timing.development_months == 12
    return bool(
        options.last_diagonal and yearly and months_into_year(timing, options, valuation_date)
    )


def check_option(
    triangle: Triangle, timing: Timing, options: ReadOptions, valuation_date: date | None
) -> None:
    """Refuse the option where the dates or the labels give it no meaning."""
    if timing.year_end_unknown:
        raise InputError(
            f"{OPTION} needs to know when the fiscal years end. Set `year_end` to their last "
            "month, 1 to 12."
        )
    if valuation_date is None and not timing.dated:
        raise InputError(
            f"{OPTION} needs the date of the latest diagonal, and the headings do not give it. "
            "Set `valuation_date`."
        )
    if valuation_date and valuation_date.day > 1:
        closed = last_whole_month(valuation_date)
        if closed < month_of(valuation_date):
            raise InputError(
                f"{OPTION} counts whole months, but the valuation date is {valuation_date}. Set "
                f"`valuation_date` to the month end of the data, such as {month_end(closed)}."
            )
    step = triangle.development_months
    months = months_into_year(timing, options, valuation_date)
    if step < 12 and months % step:
        name = PERIOD_NAMES[step]
        raise InputError(
            f"{OPTION} is for yearly development, but this is by {name}, and {valuation_date} "
            f"falls inside a {name}. Remove `last_diagonal` and value at the end of a {name}, or "
            "give the amounts at each year end and at the valuation date."
        )
    if triangle.first_age % step or (step == 12 and months and triangle.first_age != 12):
        raise InputError(
            f"{OPTION} needs diagonals at year ends from 12 months on, but the labels put the "
            f"first column at {triangle.first_age} months. Remove `last_diagonal`, or correct "
            "the labels or `year_end`."
        )


def with_partial_diagonal(
    triangle: Triangle, timing: Timing, options: ReadOptions, valuation_date: date | None
) -> Triangle:
    """The triangle with its latest diagonal shortened, where the labels or the option say so."""
    if triangle.development_months < 12:
        return triangle
    ends = triangle.valuation_date
    if ends and timing.last_month is not None:
        short = month_of(ends) - timing.last_month
        return shortened(triangle, 12 - short) if 0 < short < 12 else triangle
    if timing.dated or not (timing.expects_partial and valuation_date):
        return triangle
    months = months_into_year(timing, options, valuation_date)
    excess = month_of(ends) - last_whole_month(valuation_date) if ends else 12 - months
    if excess < 0:  # refused by `check_reaches_date`, as dated headings are
        return triangle
    if excess > 12:
        raise InputError(
            f"the data run into the year that ends on {ends}, so they hold more diagonals than "
            f"{OPTION} allows at {valuation_date}, and none is at that date. Give the file as it "
            "stood then, or correct `valuation_date`."
        )
    return shortened(triangle, months)


def shortened(triangle: Triangle, months: int) -> Triangle:
    """Factors come from the diagonals before the latest, so those must show some development."""
    earlier = ~np.isnan(triangle.values) & (triangle.diagonals < triangle.last_diagonal)
    if earlier.any(axis=1).sum() < 2 or earlier.sum(axis=1).max() < 2:
        raise InputError(
            "there are too few year ends before the partial diagonal to project. Give at least "
            "two, for at least two origins, or give the amounts by quarter."
        )
    return replace(triangle, partial_months=months)


def check_reaches_date(triangle: Triangle, months: int, valuation_date: date) -> None:
    """The option promises a diagonal at the valuation date, which an old file lacks."""
    if triangle.development_months < 12 or not months:
        return
    ends = triangle.valuation_date
    if ends is None and triangle.partial_months != months:
        raise InputError(
            f"the data end {triangle.partial_months or 12} months into a year, but "
            f"{valuation_date} is {months} months into one. Correct `valuation_date` or "
            "`year_end`, or give the origins dates."
        )
    if ends and month_of(ends) != last_whole_month(valuation_date):
        raise InputError(
            f"{OPTION} expects a diagonal at the valuation date, {valuation_date}, but the latest "
            f"by then is at {ends}. Give the file with the amounts at {valuation_date}, or "
            "correct `valuation_date`."
        )


def moves_only_at_year_ends(triangle: Triangle) -> bool:
    """Ages of 12, 24 and then 27 months pass for quarters, in most of which nothing was paid."""
    year_end = triangle.ages % 12 == 0
    years = (triangle.starts[:, None] + triangle.ages - 1) // 12
    moved = (np.nan_to_num(triangle.increments) != 0) & (years < triangle.ages_today[0] // 12)
    yearly = triangle.origin_months == 12 and len(np.unique(years[moved])) > 1
    return yearly and not moved[:, ~year_end].any()


def describe_partial(triangle: Triangle, remarks: Remarks) -> None:
    at = f", to {triangle.valuation_date}" if triangle.start else ""
    remarks.notes.append(
        f"The latest diagonal is partial: it covers {triangle.partial_months} of 12 months{at}. "
        "The others are at year ends."
    )
