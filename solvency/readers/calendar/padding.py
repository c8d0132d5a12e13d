"""Tell zeros that were observed from zeros, repeats or errors that only fill the future."""

import numpy as np

from solvency.arrays import Indices, Matrix
from solvency.errors import InputError
from solvency.readers.sheets.amounts import is_error, not_an_amount
from solvency.readers.sheets.cells import Remarks, quoted
from solvency.readers.tables.entries import Entries, Timing
from solvency.triangles.shape import diagonals_of, last_columns


def check_errors_are_padding(entries: Entries, timing: Timing, remarks: Remarks) -> None:
    """Spreadsheet errors may fill the future, if they fill all of it and no origin entirely.

    Otherwise a broken link to the latest diagonal would pass for data of a period before.
    """
    errors = entries.cells.passing(is_error)[timing.kept]
    if not errors.any():
        return
    filled = ~np.isnan(timing.amounts)
    diagonals = timing.stagger * timing.rows + timing.columns
    future = diagonals > diagonals[filled].max(initial=-1)
    wrong = errors & ~(future & np.isin(timing.rows, timing.rows[filled]))
    # Under a dated heading, a cell is there because its date has come.
    partial = (future & ~errors).any() or errors.sum() < _future_cells(timing, diagonals[filled])
    if not wrong.any() and (partial or entries.by_valuation):
        wrong = errors
    if wrong.any():
        found = timing.kept[wrong][::-1]
        cells = dict(zip(entries.cells.fetch(found), found.tolist(), strict=True))
        named = [(cell, f"{entries.place(i)} holds {quoted(cell)}") for cell, i in cells.items()]
        raise InputError(*(not_an_amount(*each) for each in named[:5]))
    remarks.notes.append("Spreadsheet errors fill the future, and were taken as padding.")


def _future_cells(timing: Timing, observed: Indices) -> int:
    shape = len(timing.origins), int(timing.columns.max()) + 1
    return int((diagonals_of(shape, timing.stagger) > observed.max(initial=-1)).sum())


def without_padding(values: Matrix, stagger: int, cumulative: bool, remarks: Remarks) -> Matrix:
    """The values with NaN beyond the latest diagonal."""
    observed = ~np.isnan(values)
    diagonals = diagonals_of(values.shape, stagger)
    filled = int(diagonals[observed].max())
    newest = int(np.flatnonzero(observed.any(axis=1))[-1])
    # Where the newest origin runs as far as any other, no blanks mark the future.
    lengths = last_columns(observed)
    full = bool(lengths[newest] == lengths.max())
    moving = int(diagonals[np.nan_to_num(values) != 0].max(initial=-1))
    if moving < 0:
        last = newest * stagger if full else filled
    elif cumulative:
        last = _cumulative_end(values, diagonals, moving, newest * stagger if full else filled)
    else:
        last = _incremental_end(diagonals[observed], moving, full, newest * stagger, remarks)
    if last < filled:
        remarks.notes.append("Zeros beyond the latest diagonal were taken as padding.")
    elif cumulative and full:
        last = _end_of_movement(values, diagonals, newest, stagger, remarks)
    return np.where(diagonals <= last, values, np.nan)


def _cumulative_end(values: Matrix, diagonals: Indices, moving: int, otherwise: int) -> int:
    """Amounts to date do not all drop to zero at once, unless such drops are usual in the book."""
    drops = diagonals[:, 1:][(np.nan_to_num(values[:, :-1]) != 0) & (values[:, 1:] == 0)]
    if otherwise < diagonals[~np.isnan(values)].max():
        padded = (drops > moving).any()
    else:
        padded = len(drops) > 2 and moving < otherwise and (drops == otherwise).all()
    return moving if padded else max(moving, otherwise)


def _incremental_end(
    filled: Indices, moving: int, full: bool, newest_diagonal: int, remarks: Remarks
) -> int:
    last = int(filled.max())
    if moving == last:
        return last
    if not full:
        remarks.warn(
            "zero_latest_diagonal",
            "Every increment on the latest diagonal is zero, and was taken as observed. If those "
            "cells are the future, leave them blank.",
        )
        return last
    if moving < newest_diagonal:
        remarks.warn(
            "zero_newest_origin",
            "The newest origin has only zeros, and so has its diagonal, so both were taken as the "
            "future. If they were observed, leave the future blank.",
        )
    return moving


def _end_of_movement(
    values: Matrix, diagonals: Indices, newest: int, stagger: int, remarks: Remarks
) -> int:
    """A running sum dragged across a square repeats each origin's latest amount."""
    moves = np.nan_to_num(np.diff(values, axis=1, prepend=0.0)) != 0
    last, filled = int(diagonals[moves].max(initial=-1)), int(diagonals[~np.isnan(values)].max())
    if last == filled or last // stagger != newest:
        return filled
    remarks.warn(
        "repeats_as_padding",
        "Past one diagonal, every amount only repeats the one before, so the repeats were "
        "taken as padding. Leave the future blank to confirm.",
    )
    return last
