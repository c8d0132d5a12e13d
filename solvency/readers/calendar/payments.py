"""Group the dates of payments into development periods."""

from datetime import date

import numpy as np

from solvency.arrays import Indices
from solvency.errors import InputError
from solvency.readers.calendar.origins import Origins
from solvency.readers.calendar.timing import (
    PERIOD_NAMES,
)
from solvency.readers.calendar.year_ends import year_end_of
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import LENGTHS, Period, last_whole_month, month_end


def payment_months(periods: list[Period]) -> Indices:
    return np.array([period.month + LENGTHS.get(period.kind, 1) - 1 for period in periods])


def payment_periods(
    periods: list[Period],
    origins: Origins,
    months: int,
    options: ReadOptions,
    valuation_date: date | None,
    remarks: Remarks,
) -> Indices:
    """The last month of the development period that each payment date falls in."""
    length = LENGTHS.get(periods[0].kind, 1)
    paid = payment_months(periods)
    boundary = origins.first + (options.first_age or months) - 1
    if valuation_date and not options.first_age:
        boundary = last_whole_month(valuation_date)
    if options.first_age and (boundary + 1) % length:
        raise InputError(
            f"`first_age` is {options.first_age}, which falls inside a {PERIOD_NAMES[length]} of "
            "payments. Correct it, or give the payments by month."
        )
    boundary -= (boundary + 1) % length
    ends = paid + (boundary - paid) % months
    counted = ends <= (last_whole_month(valuation_date) if valuation_date else ends.max())
    if counted.any():
        _describe_grouping(months, int(paid[counted].max()), int(ends[counted].max()), remarks)
    return np.asarray(ends)


def last_month_paid(
    periods: list[Period],
    paid: Indices,
    origins: Origins,
    valuation_date: date | None,
    remarks: Remarks,
) -> int:
    """The month to which payments count as complete."""
    last = int(paid.max())
    end = last_whole_month(valuation_date) if valuation_date else last
    length = LENGTHS.get(periods[0].kind, 1)
    if origins.first % length:
        raise InputError(
            f"the years end inside a {PERIOD_NAMES[length]} of payments. Correct `year_end`, or "
            "give the payments by month."
        )
    # A year with no payments at all has no diagonal.
    end = min(end - (end + 1) % length, int(year_end_of(paid, origins.first).max()))
    _describe_grouping(12, last, end, remarks)
    return end


def _describe_grouping(months: int, last: int, end: int, remarks: Remarks) -> None:
    remarks.notes.append(
        f"Payments were grouped by {PERIOD_NAMES[months]}, up to {month_end(end)}."
    )
    if end - last >= 2:
        remarks.warn(
            "last_period_incomplete",
            f"The last payment is in {month_end(last):%Y-%m}, but its period counts as "
            f"complete to {month_end(end)}. If the data stop earlier, set `valuation_date` "
            "or `first_age`.",
        )
