"""One triangle type for squares, trapezoids, closed books and every calendar."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solvency.arrays import Indices, Matrix, Vector
from solvency.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Triangle:
    """Cumulative amounts by origin (oldest first, with no gaps) and development period.

    NaN marks the future, and early diagonals from before records began. Zero is an observation.
    Every origin runs to the same valuation date or to the last column.
    """

    values: Matrix
    origins: tuple[str, ...]
    origin_months: int = 12
    development_months: int = 12  # divides both 12 and origin_months
    first_age: int = 12  # months from the start of an origin period to its first column
    start: date | None = None  # first day of the oldest origin period, where known
    notes: tuple[str, ...] = ()  # what the reader inferred or skipped
    warnings: tuple[str, ...] = ()  # where the data contradict the settings

    def __post_init__(self) -> None:
        values = np.array(self.values, dtype=np.float64, order="C")
        values.flags.writeable = False
        object.__setattr__(self, "values", values)
        expected = np.minimum(values.shape[1] - 1, self.last_diagonal - self.diagonals[:, 0])
        for origin, found, wanted in zip(self.origins, self.latest, expected, strict=True):
            if found != wanted:
                raise InputError(
                    f"Origin {origin} has {found + 1} development periods, but needs {wanted + 1} "
                    "to reach the latest diagonal. Add the missing amounts."
                )

    @classmethod
    def from_array(cls, values: ArrayLike) -> Self:
        """An annual triangle from cumulative amounts, with NaN for the future."""
        amounts = np.asarray(values, dtype=np.float64)
        return cls(values=amounts, origins=tuple(str(i + 1) for i in range(len(amounts))))

    @cached_property
    def latest(self) -> Indices:
        """Each origin's latest observed column."""
        observed = ~np.isnan(self.values)
        return np.asarray(observed.shape[1] - 1 - observed[:, ::-1].argmax(axis=1), dtype=np.int64)

    @cached_property
    def latest_amounts(self) -> Vector:
        return self.values[np.arange(len(self.origins)), self.latest]

    @cached_property
    def increments(self) -> Matrix:
        """Incremental amounts; NaN where this cell or the one before it is not observed."""
        return np.diff(self.values, axis=1, prepend=0.0)

    @cached_property
    def ages(self) -> Indices:
        """Months from the start of the origin period to the end of each column."""
        return self.first_age + self.development_months * np.arange(self.values.shape[1])

    @cached_property
    def diagonals(self) -> Indices:
        """Each cell's calendar period, counted from 0 in development periods."""
        rows, columns = np.indices(self.values.shape, dtype=np.int64)
        return np.asarray(rows * (self.origin_months // self.development_months) + columns)

    @cached_property
    def last_diagonal(self) -> int:
        return int((self.diagonals[:, 0] + self.latest).max())

    @property
    def periods_per_year(self) -> int:
        return 12 // self.development_months

    @cached_property
    def elapsed(self) -> Vector:
        """The share of each origin period that lies before the valuation date."""
        months = self.first_age + self.development_months * (
            self.last_diagonal - self.diagonals[:, 0]
        )
        return np.asarray(np.minimum(1.0, months / self.origin_months))

    def diagonal_date(self, diagonal: int) -> date | None:
        """The last day of a calendar period, past or future; None where origins have no dates."""
        if self.start is None:
            return None
        months = self.start.month - 1 + self.first_age + diagonal * self.development_months
        return date(self.start.year + months // 12, months % 12 + 1, 1) - timedelta(days=1)

    @property
    def valuation_date(self) -> date | None:
        return self.diagonal_date(self.last_diagonal)

    def cut_back(self, diagonals: int) -> Self:
        """The triangle as it stood that many development periods ago."""
        known = self.diagonals <= self.last_diagonal - diagonals
        rows, columns = int(known[:, 0].sum()), int(known[0].sum())
        values = np.where(known, self.values, np.nan)[:rows, :columns]
        return replace(self, values=values, origins=self.origins[:rows])
