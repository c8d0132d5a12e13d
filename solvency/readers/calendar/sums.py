"""Add up the entries that share a cell: payments, or the amounts to date of claims or covers."""

import re
from collections.abc import Iterator

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.errors import InputError
from solvency.messages import Message, failed_check, listed
from solvency.readers.sheets.cells import Remarks, folded, quotes
from solvency.readers.tables.coded import Coded, joint, ranks
from solvency.readers.tables.entries import Entries, Timing
from solvency.triangles.shape import check_size, diagonals_of

_COUNTER = re.compile(r"|#|x|id|n[or]\.?|index|(row|unnamed)\b.*")  # numbers a pasted row anew


def added_up(entries: Entries, timing: Timing, cumulative: bool, remarks: Remarks) -> Matrix:
    shape = len(timing.origins), int(timing.columns.max()) + 1
    check_size(*shape)
    cells = timing.rows * shape[1] + timing.columns
    counts = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
    adding, shared = entries.listing and not cumulative, counts.max() > 1
    if shared:
        if not adding:
            _check_distinct(
                entries, timing, cells, timing.last_month is not None and not cumulative
            )
        else:
            remarks.messages += _pasted_twice(entries, timing, cells)
        _check_no_blank(entries, timing, cells)
        if entries.shares:
            _check_whole(entries, entries.shares, timing, remarks)
        remarks.notes.append("Rows that fall in the same cell were added up.")
    # Adding in order of size makes the sums independent of the order of the rows.
    order = np.argsort(timing.amounts)
    sums = np.bincount(cells[order], timing.amounts[order], counts.size).reshape(shape)
    values = np.where(counts > 0, sums, np.nan)
    if entries.pivot and not cumulative:
        return _with_absent_zeros(values, counts * ~np.isnan(values), timing, remarks)
    if entries.claims and shared:  # before its first claim is reported, an origin has paid nothing
        diagonals = diagonals_of(shape, timing.stagger)
        run = diagonals[~np.isnan(values)]
        return np.where((counts == 0) & np.isin(diagonals, run), 0.0, values)
    return _with_absent_zeros(values, counts, timing, remarks) if adding else values


def _pasted_twice(entries: Entries, timing: Timing, cells: Indices) -> Iterator[Message]:
    """Two payments may be equal, but not all of a calendar period's in pairs."""
    paid = np.flatnonzero(np.nan_to_num(timing.amounts))
    diagonals = timing.stagger * timing.rows + timing.columns
    if entries.column is None or not _may_repeat(diagonals[paid], timing.amounts[paid]):
        return
    keys = [cells[paid], ranks(timing.amounts[paid])]

    def repeated() -> tuple[Indices, Indices]:
        """The first of each distinct payment, and the diagonals on which none stands alone."""
        _, places, counts = np.unique(joint(*keys), return_index=True, return_counts=True)
        firsts = paid[places]
        return firsts, np.setdiff1d(diagonals[firsts], diagonals[firsts[counts == 1]])

    firsts, twice = repeated()
    if len(twice):  # equal amounts of different claims or dates are different payments
        told = (i for i, one in enumerate(entries.headings) if not _COUNTER.fullmatch(folded(one)))
        for column in told:
            keys = [joint(*keys, entries.column(column).index[timing.kept[paid]])]
        firsts, twice = repeated()
    rows = firsts[np.isin(diagonals[firsts], twice)]
    if len(rows) > 2 or (len(rows) and len(firsts) == len(np.unique(cells[paid]))):
        start, step = timing.first_month, timing.development_months
        years = () if start is None else (start + timing.first_age - 1 + step * twice) // 12
        yield failed_check(
            "rows_repeated",
            f"Every payment of {listed(years, 4) or 'a calendar period'} is listed more than once, "
            f"such as {entries.place(int(timing.kept[rows[0]]))}, and all were added up. Remove "
            "the rows that were pasted twice.",
        )


def _may_repeat(diagonals: Indices, amounts: Vector) -> bool:
    """Whether some diagonal has each amount twice. Most are cleared by their largest, unsorted."""
    largest = np.full(diagonals.max(initial=0) + 1, -np.inf)
    np.maximum.at(largest, diagonals, amounts)
    for diagonal in np.flatnonzero(np.bincount(diagonals[amounts == largest[diagonals]]) > 1):
        if np.unique(amounts[diagonals == diagonal], return_counts=True)[1].min() > 1:
            return True
    return False


def _check_distinct(
    entries: Entries, timing: Timing, cells: Indices, adds_valuations: bool
) -> None:
    shares = entries.shares
    keys = cells * len(shares.firsts) + shares.index[timing.kept] if shares else cells
    if adds_valuations:
        keys = keys * len(entries.times.labels) + entries.times.index[timing.kept]
    distinct, counts = np.unique(keys, return_counts=True)
    if counts.max() == 1:
        return
    first, second = map(int, timing.kept[keys == distinct[counts.argmax()]][:2])
    repeat = f"{entries.place(second)} repeats {entries.place(first)}"
    if shares:
        raise InputError(f"{repeat}, for {shares.cell(first)}. Keep one of the two rows.")
    raise InputError(
        f"{repeat}. Keep one amount for each origin and period. If the rows are different lines, "
        "choose one with `where`; if different claims, name them with `columns: {claim: ...}`."
    )


def _check_no_blank(entries: Entries, timing: Timing, cells: Indices) -> None:
    """A blank may mark the future, but not in a cell where another row has an amount."""
    paid = cells[np.nan_to_num(timing.amounts) != 0]
    if len(blank := timing.kept[np.isnan(timing.amounts) & np.isin(cells, paid)]):
        raise InputError(
            f"{entries.place(int(blank[0]))} has no amount. Enter it, or 0 if there was none."
        )


def _check_whole(entries: Entries, shares: Coded, timing: Timing, remarks: Remarks) -> None:
    """A claim or cover that lacks a row would take its amount to date out of the sum."""
    filled = ~np.isnan(timing.amounts)
    kept, rows, columns = timing.kept[filled], timing.rows[filled], timing.columns[filled]
    moving = timing.amounts[filled] != 0
    if not moving.any():
        return
    last = (timing.stagger * rows + columns)[moving].max()
    starts = np.full(len(timing.origins), columns.max())
    np.minimum.at(starts, rows, columns)
    owners = shares.index[kept]
    # A run is the entries of one share in one origin.
    _, firsts, runs = np.unique(joint(owners, rows), return_index=True, return_inverse=True)
    begins = starts[rows[firsts]]
    if entries.claims:
        begins = columns[firsts]
        np.minimum.at(begins, runs, columns)
    ends = np.minimum(last - timing.stagger * rows[firsts], columns[moving].max())
    held = np.bincount(runs[columns <= ends[runs]], minlength=len(firsts))
    if len(short := np.flatnonzero(held < ends - begins + 1)):
        run = short[firsts[short].argmin()]
        column = np.setdiff1d(np.arange(begins[run], ends[run] + 1), columns[runs == run])[0]
        raise InputError(
            f"{shares.cell(int(shares.firsts[owners[firsts[run]]]))} has no amount for origin "
            f"{timing.origins[rows[firsts[run]]]} at "
            f"{timing.first_age + column * timing.development_months} months, so the sum "
            "would lack it. Give its amount to date there, even if it is closed or 0."
        )
    for share, name in enumerate([] if entries.claims else shares.kinds):
        absent = np.setdiff1d(rows[firsts], rows[firsts[owners[firsts] == share]])
        if lacking := [timing.origins[row] for row in absent]:
            remarks.warn(
                "origins_lack_a_cover",
                f"There is no row of {name} for origin {quotes(lacking)}, which was taken to "
                "have no such claims.",
            )


def _with_absent_zeros(values: Matrix, counts: Indices, timing: Timing, remarks: Remarks) -> Matrix:
    """In a list of increments, nothing listed means nothing paid."""
    stagger = timing.stagger
    diagonals = diagonals_of(values.shape, stagger)
    filled = diagonals[~np.isnan(values)]
    last = int(filled.max(initial=-1))
    absent = (counts == 0) & (diagonals <= last)
    if not absent.any():
        return values
    remarks.notes.append("Past cells with no row were taken as zero.")
    if filled.min() * 2 > 3 * stagger:
        remarks.warn(
            "early_periods_empty",
            f"No row falls in the first {filled.min()} calendar periods. If records began late, "
            "the older origins are understated: give cumulative amounts instead.",
        )
    lone = (filled == last).sum() == 1 and (absent & (diagonals == last)).sum() > 3
    if lone and not timing.expects_partial:  # in a month or two, few origins may pay
        remarks.warn(
            "lone_latest_diagonal",
            "Only one origin has a row on the latest diagonal. Check for a mistyped date, and "
            "check `development_period`.",
        )
    check_size(1, last + 1)
    longer = np.full((len(values), last + 1), np.nan)
    longer[diagonals_of(longer.shape, stagger) <= last] = 0.0
    longer[:, : values.shape[1]] = np.where(absent, 0.0, values)[:, : last + 1]
    return longer
