"""Date a triangle, and bring it to the valuation date."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np

from solvency.errors import InputError
from solvency.messages import Message, failed_check
from solvency.readers.calendar.diagonal_length import looks_partial, looks_whole
from solvency.readers.calendar.origins import first_day
from solvency.readers.calendar.partial import (
    OPTION,
    check_option,
    check_reaches_date,
    describe_partial,
    months_into_year,
    with_partial_diagonal,
)
from solvency.readers.calendar.regrouping import regrouped, wanted_lengths
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import last_whole_month, month_end, month_of
from solvency.readers.sheets.source import naming
from solvency.readers.tables.entries import Timing
from solvency.triangles.plausibility import FULL, is_full
from solvency.triangles.shape import check_projectable
from solvency.triangles.triangle import Triangle


def on_calendar(
    triangle: Triangle,
    timing: Timing,
    options: ReadOptions,
    valuation_date: date | None,
    remarks: Remarks,
) -> Triangle:
    if options.last_diagonal:
        check_option(triangle, timing, options, valuation_date)
    if timing.year_end_unknown:
        triangle = _with_fiscal_start(triangle, valuation_date, remarks)
    triangle = with_partial_diagonal(triangle, timing, options, valuation_date)
    if valuation_date is not None:
        triangle = _as_at(triangle, valuation_date, timing, options, remarks)
    months = months_into_year(timing, options, valuation_date)
    if triangle.development_months == 12 and not timing.dated:
        remarks.messages += _length_doubts(triangle, timing, months, valuation_date)
    lengths = wanted_lengths(triangle, options)
    if lengths != (triangle.origin_months, triangle.development_months):
        triangle = regrouped(triangle, *lengths, options, remarks)
    if options.last_diagonal and valuation_date:
        check_reaches_date(triangle, months, valuation_date)
    if triangle.partial_months:
        describe_partial(triangle, remarks)
    with naming(f"as at {valuation_date}" if valuation_date else ""):
        check_projectable(*triangle.values.shape)
    if is_full(triangle.values):
        remarks.warn(
            "full_square",
            f"{FULL} If the table includes projections or later data, remove them or set "
            "`valuation_date`.",
        )
    return triangle


def _length_doubts(
    triangle: Triangle, timing: Timing, months: int, valuation_date: date | None
) -> Iterable[Message]:
    """Where no label dates the diagonals of a yearly triangle, the amounts are asked."""
    if triangle.partial_months:
        return looks_whole(triangle)
    if triangle.first_age < 12:
        return looks_partial(triangle, [triangle.first_age], f"set {OPTION}, with no `first_age`")
    if timing.year_end_unknown and valuation_date:  # which was then taken for a year end
        return looks_partial(triangle, [3, 6], f"set `year_end` and {OPTION}")
    if triangle.start is None and months:
        return looks_partial(triangle, [months], f"set {OPTION}")
    return ()


def _with_fiscal_start(
    triangle: Triangle, valuation_date: date | None, remarks: Remarks
) -> Triangle:
    """Fiscal years that end so that the latest diagonal falls in the valuation date's month."""
    if valuation_date is None or triangle.start is None:
        remarks.notes.append("The origins are fiscal years; `year_end` would give them dates.")
        return replace(triangle, start=None)
    covered = int(triangle.ages_today[0])
    early = (covered - last_whole_month(valuation_date) - 1) % 12
    in_december = early == 0 and "/" in triangle.origins[0]
    ends = month_of(triangle.start) - early + covered - 1
    # Only yearly diagonals all fall in one month. Shorter ones give the guess nothing to rest on.
    if ends > month_of(valuation_date) and (in_december or triangle.development_months < 12):
        raise InputError(
            f"the fiscal years run past the valuation date, {valuation_date}. Set `year_end` "
            "to their last month, 1 to 12, so that they can be cut back."
        )
    if in_december:
        remarks.warn(
            "year_end_assumed",
            f"Origins such as {triangle.origins[-1]} do not end in December, so the data may be "
            "older than the valuation date. Set `year_end` to their last month.",
        )
        return replace(triangle, start=None)
    remarks.notes.append(
        f"Fiscal years are taken to end in month {12 - early}, to suit the valuation date; "
        "`year_end` changes that."
    )
    return replace(triangle, start=first_day(month_of(triangle.start) - early))


def _as_at(
    triangle: Triangle, valuation_date: date, timing: Timing, options: ReadOptions, remarks: Remarks
) -> Triangle:
    ends, step = triangle.valuation_date, triangle.development_months
    if ends is None:
        return triangle
    excess = month_of(ends) - last_whole_month(valuation_date)
    if excess <= 0:
        return triangle
    may_be_partial = excess < step == triangle.first_age == 12 and options.first_age is None
    if may_be_partial and timing.ages_assumed:
        raise InputError(
            f"the valuation date, {valuation_date}, is not a year end, and the headings do not "
            f"say when each diagonal was valued. {_readings(triangle, 12 - excess)} If the years "
            "are fiscal, set `year_end`. To drop the latest diagonal, set `first_age: 12`."
        )
    if excess < step and timing.ages_assumed:
        raise InputError(
            f"the valuation date, {valuation_date}, falls inside the latest diagonal, which the "
            f"labels would end on {ends}. If every diagonal is valued at that time of year, set "
            f"`first_age: {step - excess}` (or `year_end` for fiscal years). To drop the latest "
            f"diagonal instead, set `first_age: {step}`."
        )
    diagonals = -(-excess // step)
    if (
        diagonals
        > triangle.last_diagonal - np.isnan(triangle.values[0, : triangle.latest[0]]).sum()
    ):
        raise InputError(f"all the data are later than the valuation date, {valuation_date}.")
    cut = triangle.cut_back(diagonals)
    remark = f"The data run to {ends}, and were cut back to {cut.valuation_date}."
    if excess % step:
        remarks.warn(
            "no_diagonal_at_date",
            f"{remark} No diagonal ends on the valuation date, {valuation_date}: if one should, "
            "set `first_age` or `year_end`.",
        )
    else:
        remarks.notes.append(remark)
    if may_be_partial:
        text = (
            f"The latest diagonal was left out, as its headings put it at {ends}, so the figures "
            f"are those of {cut.valuation_date}. It may hold the amounts at {valuation_date}. "
            f"{_readings(triangle, 12 - excess)} To confirm leaving it out, set `first_age: 12`."
        )
        remarks.messages.append(failed_check("latest_diagonal_dropped", text))
    return cut


def _readings(triangle: Triangle, months: int) -> str:
    """The two things that a yearly triangle can be between year ends, told by one of its cells."""
    row = min(len(triangle.origins), triangle.last_diagonal) - 1
    year_end = month_of(triangle.diagonal_date(row) or date.min)
    first = f"origin {triangle.origins[row]}'s first column"
    return (
        f"If the earlier diagonals are at year ends and only the latest is short ({first} is at "
        f"{month_end(year_end)}), set {OPTION}. If every diagonal is at the same month of its "
        f"year (that column is at {month_end(year_end - 12 + months)}), set `first_age: {months}`."
    )
