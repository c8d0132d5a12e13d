"""Date a triangle, cut it back to the valuation date, and regroup it into longer periods."""

from dataclasses import replace
from datetime import date

import numpy as np

from solvency.errors import InputError
from solvency.readers.calendar.origins import first_day, period_label
from solvency.readers.calendar.timing import PERIOD_NAMES, check_periods, months_in
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import last_whole_month, month_of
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
    if timing.year_end_unknown:
        triangle = _with_fiscal_start(triangle, valuation_date, remarks)
    if valuation_date is not None:
        triangle = _as_at(triangle, valuation_date, timing.ages_assumed, remarks)
    lengths = _wanted_lengths(triangle, options)
    if lengths != (triangle.origin_months, triangle.development_months):
        triangle = _regrouped(triangle, *lengths, options.year_end or 12, remarks)
    with naming(f"as at {valuation_date}" if valuation_date else ""):
        check_projectable(*triangle.values.shape)
    if is_full(triangle.values):
        remarks.warn(
            "full_square",
            f"{FULL} If the table includes projections or later data, remove them or set "
            "`valuation_date`.",
        )
    return triangle


def _months_covered(triangle: Triangle) -> int:
    return triangle.first_age + triangle.last_diagonal * triangle.development_months


def _with_fiscal_start(
    triangle: Triangle, valuation_date: date | None, remarks: Remarks
) -> Triangle:
    """Fiscal years that end so that the latest diagonal falls in the valuation date's month."""
    if valuation_date is None or triangle.start is None:
        remarks.notes.append("The origins are fiscal years; `year_end` would give them dates.")
        return replace(triangle, start=None)
    early = (_months_covered(triangle) - last_whole_month(valuation_date) - 1) % 12
    in_december = early == 0 and "/" in triangle.origins[0]
    ends = month_of(triangle.start) - early + _months_covered(triangle) - 1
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
    triangle: Triangle, valuation_date: date, ages_assumed: bool, remarks: Remarks
) -> Triangle:
    if triangle.start is None:
        return triangle
    ends, step = triangle.valuation_date, triangle.development_months
    excess = month_of(triangle.start) + _months_covered(triangle) - 1
    excess -= last_whole_month(valuation_date)
    if excess <= 0:
        return triangle
    if excess < step and ages_assumed:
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
    return cut


def _wanted_lengths(triangle: Triangle, options: ReadOptions) -> tuple[int, int]:
    origin = months_in(options.origin_period) or triangle.origin_months
    development = months_in(options.development_period) or triangle.development_months
    if development == 1:  # with columns 12, 24, 36 this only says that the headings are in months
        development = triangle.development_months
    for option, wanted, found in (
        ("origin_period", origin, triangle.origin_months),
        ("development_period", development, triangle.development_months),
    ):
        if wanted < found:
            raise InputError(
                f"`{option}` is {PERIOD_NAMES[wanted]}, but the labels are a "
                f"{PERIOD_NAMES[found]} apart. Remove `{option}`."
            )
    check_periods(origin, development)
    return (12, 12) if options.regroup_to_years else (origin, development)


def _regrouped(
    triangle: Triangle, origin_months: int, step: int, year_end: int, remarks: Remarks
) -> Triangle:
    """Longer origins, valued every `step` months back from the latest diagonal."""
    merging = origin_months > triangle.origin_months
    start = triangle.start
    lead = (month_of(start) - year_end) % origin_months if start and merging else 0
    born = lead + triangle.origin_months * np.arange(len(triangle.origins))
    covered = lead + _months_covered(triangle)
    first_age = (covered - 1) % step + 1
    oldest = triangle.ages[-1] + (origin_months - triangle.origin_months)
    ages = np.arange(first_age, min(covered, oldest + step - 1) + 1, step)
    groups = born // origin_months
    own_ages = ages - (born % origin_months)[:, None]
    columns = (own_ages - triangle.first_age) // triangle.development_months
    # Past its last column an origin stays as it is, as it does in the chain ladder.
    parts = np.take_along_axis(triangle.values, columns.clip(0, len(triangle.ages) - 1), axis=1)
    parts = np.where(own_ages <= 0, 0.0, np.where(columns < 0, np.nan, parts))
    values = np.zeros((groups[-1] + 1, len(ages)))
    np.add.at(values, groups, parts)
    values[origin_months * np.arange(len(values))[:, None] + ages > covered] = np.nan
    remarks.notes.append(
        f"Regrouped into origins of a {PERIOD_NAMES[origin_months]}, developed by "
        f"{PERIOD_NAMES[step]}."
    )
    if lead:
        remarks.warn(
            "oldest_origin_incomplete",
            f"The oldest origin lacks its first {lead} months, which overstates its early "
            "development. Consider excluding its link ratios.",
        )
    return Triangle(
        values=values,
        origins=_labels(triangle, len(values), origin_months, lead)
        if merging
        else triangle.origins,
        origin_months=origin_months,
        development_months=step,
        first_age=first_age,
        start=start and first_day(month_of(start) - lead),
    )


def _labels(triangle: Triangle, count: int, months: int, lead: int) -> tuple[str, ...]:
    if triangle.start is None:
        return tuple(str(i + 1) for i in range(count))
    first = month_of(triangle.start) - lead
    split = first % 12 != 0
    return tuple(period_label(first + i * months, months, split=split) for i in range(count))
