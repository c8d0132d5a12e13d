"""From placed entries to a triangle: add up, find the latest diagonal, and check for holes."""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Matrix
from solvency.errors import InputError
from solvency.readers.calendar.origins import first_day
from solvency.readers.calendar.padding import check_errors_are_padding, without_padding
from solvency.readers.calendar.sums import added_up
from solvency.readers.sheets.cells import Remarks, quoted, quotes
from solvency.readers.tables.entries import Entries, Timing
from solvency.triangles.plausibility import doubts
from solvency.triangles.shape import Fault, check_projectable, diagonals_of, find_fault
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True)
class _Names:
    """Names a triangle's cells as the file does."""

    entries: Entries
    timing: Timing

    def __call__(self, row: int, column: int) -> str:
        timing = self.timing
        found = timing.kept[(timing.rows == row) & (timing.columns == column)]
        blank = timing.kept[np.isnan(timing.amounts)]
        found = found[np.argsort(~np.isin(found, blank), kind="stable")]
        if len(found):
            cell = self.entries.cells.cell(int(found[0]))
            state = "is blank" if cell == "" else f"holds {quoted(cell)}"
            return f"{self.entries.place(int(found[0]))} {state}"
        age = timing.first_age + column * timing.development_months
        return f"origin {timing.origins[row]} has no entry at {age} months"


def assemble(entries: Entries, timing: Timing, *, cumulative: bool, remarks: Remarks) -> Triangle:
    names = _Names(entries, timing)
    check_errors_are_padding(entries, timing, remarks)
    _check_history(timing)
    values = added_up(entries, timing, cumulative, remarks)
    if np.isnan(values).all():
        raise InputError("the table has no amounts.")
    values = without_padding(values, timing.stagger, cumulative, remarks)
    top, bottom, width = _used_part(values, timing, entries.by_valuation, remarks)
    values = values[top:bottom, :width]
    check_projectable(*values.shape)
    fault = find_fault(~np.isnan(values), timing.stagger)
    if fault is None and np.isnan(values[0, 0]):
        if not cumulative:
            fault = Fault(0, 0, blank=True)
        elif np.isnan(values[0, 1]):
            remarks.notes.append(
                "The earliest diagonals are blank, and taken as unknown, not zero."
            )
        else:  # one cell is as likely to be a slip as the start of the records
            remarks.warn(
                "first_amount_unknown", f"The first amount is taken as unknown: {names(top, 0)}."
            )
    if fault:
        raise InputError(_explain(fault, names(top + fault.row, fault.column), values, cumulative))
    sparse = (entries.listing or entries.pivot) and not cumulative
    if sparse and np.isfinite(values[-1]).sum() > timing.stagger:
        remarks.warn(
            "closed_book",
            f"No origin after {timing.origins[bottom - 1]} has a row, so the book is taken to be "
            "closed. If it is open, add a row with an amount of 0 for the newest origin.",
        )
    remarks.messages += doubts(values, timing.origins[top:bottom], cumulative=cumulative)
    first_month = timing.first_month
    return Triangle(
        values=values if cumulative else values.cumsum(axis=1),
        origins=timing.origins[top:bottom],
        origin_months=timing.origin_months,
        development_months=timing.development_months,
        first_age=timing.first_age,
        start=None if first_month is None else first_day(first_month + top * timing.origin_months),
    )


def _check_history(timing: Timing) -> None:
    filled = ~np.isnan(timing.amounts)
    rows, columns = timing.rows[filled], timing.columns[filled]
    if len(rows) and np.ptp(rows) and np.ptp(timing.stagger * rows + columns) == 0:
        raise InputError(
            "the file holds one diagonal: every origin is given at one date only, so no "
            "development can be measured. Add the amounts at earlier dates."
        )


def _used_part(
    values: Matrix, timing: Timing, by_valuation: bool, remarks: Remarks
) -> tuple[int, int, int]:
    """The first row, and the ends of the rows and columns, without a template's empty ones."""
    observed = ~np.isnan(values)
    diagonals = diagonals_of(values.shape, timing.stagger)
    past = diagonals <= diagonals[observed].max()
    top, bottom = int(observed.any(axis=1).argmax()), int(past[:, 0].sum())
    width = int(np.flatnonzero(observed.any(axis=0))[-1]) + 1
    if empty := timing.origins[:top] + timing.origins[bottom:]:
        remarks.notes.append(f"Origins with no amounts were left out: {quotes(empty)}.")
    due = int(past[top:, width : width + 1].sum())
    # A missing corner under its own heading is a hole like any other, and stays to be refused.
    hole = due == 1 and not by_valuation
    if due and not hole:
        remarks.warn(
            "late_columns_empty",
            f"There are no amounts after the first {width} development periods, though older "
            "origins are past them. Development is taken to end there.",
        )
    return top, bottom, width + hole


def _explain(fault: Fault, cell: str, values: Matrix, cumulative: bool) -> str:
    if not fault.blank:
        return f"{cell}, beyond the latest diagonal of the other origins. Remove it."
    fix = "Enter the amount to date." if cumulative else "Enter the amount, or 0 if there was none."
    if np.isnan(values[-1, 0]) and not np.isnan(values[-1, -1]):
        fix = "If the columns are calendar periods, set `layout: calendar`."
    return f"{cell}, but it is on or before the latest diagonal. {fix}"
