"""The shape of a table of S.19.01: a row for each accident year, with its sums beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solvency.arrays import Mask, Matrix, Vector

YEARS = 15  # shown one by one; older ones are "Prior"
DEVELOPMENT = YEARS + 1  # the columns before the sums
_ROWS = YEARS + 2  # Prior, N-14 to N, and Total


@dataclass(frozen=True, slots=True, eq=False)
class YearGrid:
    """NaN is unknown. A cell that is not `used` is 0: in the future, or in a year of no claims."""

    values: Matrix
    used: Mask

    @classmethod
    def blank(cls, sums: int) -> Self:
        shape = (_ROWS, DEVELOPMENT + sums)
        return cls(np.zeros(shape), np.zeros(shape, dtype=np.bool_))

    @classmethod
    def unknown(cls, sums: int) -> Self:
        """It leaves nothing of any sum that it enters."""
        blank = cls.blank(sums)
        return replace(blank, values=blank.values + np.nan)

    @classmethod
    def of(cls, years: Mapping[int, tuple[Vector, Sequence[float]]], sums: int) -> Self:
        """By years back from N: the amounts of each development year so far, and the sums."""
        grid = cls.blank(sums)
        for back, (amounts, ends) in years.items():
            row, first = max(YEARS - back, 0), 0
            if not row:  # Prior has one cell, for year N alone (EIOPA's Q&A 1268)
                first, amounts, ends = YEARS, amounts[-1:], [ends[0]] * sums
            grid._add(row, slice(first, first + len(amounts)), amounts)
            grid._add(row, slice(DEVELOPMENT, None), ends)
            grid._add(-1, slice(DEVELOPMENT, None), ends)
        return grid

    def _add(self, row: int, columns: slice, amounts: Vector | Sequence[float]) -> None:
        self.values[row, columns] += amounts
        self.used[row, columns] = True

    def plus(self, other: "YearGrid", factor: float = 1.0) -> Self:
        return type(self)(self.values + factor * other.values, self.used | other.used)

    def with_total(self, total: float | None) -> Self:
        values, used = self.values.copy(), self.used.copy()
        values[-1, -1], used[-1, -1] = np.nan if total is None else total, True
        return type(self)(values, used)

    def cells(self, factor: float) -> list[list[float | None]]:
        shown = self.used & ~np.isnan(self.values)
        return [
            [amount if known else None for amount, known in zip(amounts, row, strict=True)]
            for amounts, row in zip((factor * self.values).tolist(), shown, strict=True)
        ]
