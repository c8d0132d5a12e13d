"""Dated entries gathered into year-end diagonals, and a partial one for the year under way."""

from itertools import takewhile

import numpy as np

from solvency.arrays import Indices, Mask, Vector
from solvency.errors import InputError
from solvency.readers.sheets.amounts import is_error
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import month_end
from solvency.readers.tables.entries import Entries


def year_end_of(months: Indices, first_month: int) -> Indices:
    """The year end on or after each month, for years that start as `first_month` does."""
    return np.asarray(months + (first_month - 1 - months) % 12)


def last_of_year_ends(ends: Indices, first_month: int) -> int | None:
    """The last of two year ends or more, if other dates follow, all within the next year."""
    distinct = np.unique(ends).tolist()
    yearly = list(takewhile(lambda month: (month + 1 - first_month) % 12 == 0, distinct))
    followed = 2 <= len(yearly) < len(distinct) and distinct[-1] - yearly[-1] <= 12
    return int(yearly[-1]) if followed else None


def gathered_valuations(
    entries: Entries,
    amounts: Vector,
    ends: Indices,
    current: Mask,
    first_month: int,
    cumulative: bool,
    remarks: Remarks,
) -> tuple[Mask, int]:
    """The entries that count, and the month in which the latest diagonal ends.

    Of the last year's valuations, the latest amounts to date count, or all the increments.
    `ends` and `current` are by entry: its month, and whether that is by the valuation date.
    """
    # A template has columns for the quarters to come. A broken link is no such column.
    filled = np.nan_to_num(amounts) != 0 if cumulative else ~np.isnan(amounts)
    filled |= entries.cells.passing(is_error)
    last = int(ends[current & filled].max(initial=ends.min()))
    counted, within = ends <= last, ends != year_end_of(ends, first_month)
    if cumulative:
        return counted & (~within | (ends == last)), last
    later = np.unique(ends[counted & (within | (ends == last))]).tolist()
    if len(later) > 1:
        steps = np.diff([later[0] - (later[0] + 1 - first_month) % 12, *later])
        if not (entries.listing or entries.pivot) and len(set(steps.tolist())) > 1:
            gap = later[int(steps.argmax())]
            raise InputError(
                f"the increments of the last year are not evenly spaced, so a column before "
                f"{month_end(gap)} may be missing. Add it, or give that year in one column."
            )
        remarks.notes.append(
            f"The increments from {month_end(later[0])} to {month_end(last)} were added up."
        )
        if not amounts[(ends == last) & filled].any():
            remarks.warn(
                "zero_latest_diagonal",
                f"Every increment at {month_end(last)} is zero, and was taken as observed. If "
                "those cells are the future, leave them blank.",
            )
    if entries.pivot:  # its blanks are zeros, which must not blank the sums that they join
        counted &= filled
    return counted, last
