"""Which cells of a triangle must be observed, and how large it may be."""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Indices, Mask
from solvency.errors import InputError

MAX_PERIODS = 1_200


@dataclass(frozen=True)
class Fault:
    """A cell that is blank in the past, or else filled in the future."""

    row: int
    column: int
    blank: bool


def check_size(origins: int, columns: int) -> None:
    if max(origins, columns) > MAX_PERIODS:
        what = "origin" if origins > columns else "development"
        raise InputError(
            f"the data span {max(origins, columns):,} {what} periods, which is over the limit of "
            f"{MAX_PERIODS:,}. Look for a mistyped label, or use longer periods."
        )


def check_projectable(origins: int, columns: int) -> None:
    for count, what in ((origins, "origins"), (columns, "development periods")):
        if count < 2:
            raise InputError(f"there are too few {what} to project: {count}. Give at least two.")


def diagonals_of(shape: tuple[int, ...], stagger: int) -> Indices:
    """Each cell's calendar period. `stagger` is the development periods in an origin period."""
    return np.add.outer(stagger * np.arange(shape[0]), np.arange(shape[1]))


def last_columns(observed: Mask) -> Indices:
    """Each row's last observed column, or -1."""
    return np.asarray((observed * np.arange(1, observed.shape[1] + 1)).max(axis=1) - 1)


def stagger_of(observed: Mask) -> int:
    """How many columns shorter each row is than the one before; 1 unless the rows agree."""
    last = last_columns(observed)
    last = last[last >= 0]
    # Rows that have reached the last column say nothing, and nor does the step down from them.
    unfinished = last[last < last.max(initial=0)]
    steps = -np.diff(unfinished if len(unfinished) > 2 else last)
    if len(steps) < 2:
        return 1
    usual = int(np.median(steps))
    return usual if usual in (2, 3, 4, 6, 12) and np.mean(steps == usual) > 0.7 else 1


def find_fault(observed: Mask, stagger: int) -> Fault | None:
    """The first cell that keeps the observed cells from being a band of whole diagonals."""
    diagonals = diagonals_of(observed.shape, stagger)
    if not observed.any():
        return Fault(0, 0, blank=True)
    first, last = diagonals[observed].min(), diagonals[observed].max()
    blank = ~observed & (diagonals >= first) & (diagonals <= last)
    blank[~observed.any(axis=1), 0] = True
    if not blank.any():
        return None
    # One amount typed past the latest diagonal would otherwise get every other origin blamed.
    beyond = observed & (diagonals == last)
    stray = beyond.sum() == 1 and (blank & (diagonals == last)).sum() > 1
    row, column = np.argwhere(beyond if stray else blank)[0]
    return Fault(int(row), int(column), blank=not stray)


def past_cells(observed: Mask, stagger: int) -> int:
    """How many cells would be in the past, up to the last column that has an observed one."""
    observed = observed[:, : last_columns(observed).max() + 1]
    diagonals = diagonals_of(observed.shape, stagger)
    return int((diagonals <= diagonals[observed].max(initial=diagonals[-1, 0])).sum())
