"""An earlier run's triangle, with its amounts as they are known today."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solvency.arrays import Indices
from solvency.triangles.triangle import Triangle

_ROUNDING = 1e-14


def shared_rows(old: Triangle, new: Triangle) -> tuple[Indices, Indices]:
    """Where the origins that both have stand in the old triangle, and in the new."""
    alike = old.origin_months == new.origin_months
    shared = [origin for origin in old.origins if alike and origin in new.origins]
    return (
        np.array([old.origins.index(origin) for origin in shared], dtype=np.int64),
        np.array([new.origins.index(origin) for origin in shared], dtype=np.int64),
    )


def same_ages(old: Triangle, new: Triangle) -> bool:
    return (old.first_age, old.development_months) == (new.first_age, new.development_months)


@dataclass(frozen=True, eq=False)
class Restatement:
    triangle: Triangle
    compared: int  # the amounts that today's data give for the same origin and age
    restated: int  # those of them that differ

    @classmethod
    def of(cls, old: Triangle, new: Triangle) -> Self:
        """An amount at an age that `new` lacks moves as the last one before it did."""
        today = np.full(old.values.shape, np.nan)
        for then, now in zip(*shared_rows(old, new), strict=True):
            _, own, other = np.intersect1d(
                old.cell_ages[then], new.cell_ages[now], return_indices=True
            )
            today[then, own] = new.values[now, other]
        # Sums of the same amounts, to another number of decimals, may differ in the last digit.
        today = np.where(np.isclose(today, old.values, rtol=_ROUNDING, atol=0), old.values, today)
        moves = today - old.values
        known = ~np.isnan(moves)
        last = np.maximum.accumulate(np.where(known, np.arange(known.shape[1]), 0), axis=1)
        carried = np.nan_to_num(np.take_along_axis(moves, last, axis=1))
        values = np.where(known, today, old.values + carried)
        return cls(replace(old, values=values), int(known.sum()), int((abs(moves) > 0).sum()))


def is_earlier_view(cut: Triangle, new: Triangle) -> bool:
    """Whether `cut`, read from the file of `new` at an earlier date, really is of that date.

    Where only the valuation date tells what a diagonal is, the same amounts come back relabelled.
    """
    back = new.last_diagonal - cut.last_diagonal
    if back < 0:
        return False
    own = new.cut_back(back)
    same = np.array_equal(own.values, cut.values, equal_nan=True)
    return not same or own.valuation_date == cut.valuation_date
