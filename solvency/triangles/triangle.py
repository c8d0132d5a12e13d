"""One triangle type for squares, trapezoids, closed books and every calendar."""

from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.errors import InputError
from solvency.messages import Message, sentences
from solvency.triangles.plausibility import FULL, doubts, is_full
from solvency.triangles.shape import check_projectable, check_size, diagonals_of, find_fault

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Triangle:
    """Cumulative amounts by origin (oldest first, with no gaps) and development period.

    NaN marks the future, and early diagonals from before records began. Zero is an observation.
    Every origin runs to the same valuation date or to the last column.

    With `partial_months`, the latest diagonal lies only that long after the last year end, so its
    amounts are younger than their columns' `ages`. Nothing is fitted to it: see `whole`.
    """

    values: Matrix
    origins: tuple[str, ...]
    origin_months: int = 12
    development_months: int = 12  # divides both 12 and origin_months
    first_age: int = 12  # months from the start of an origin period to its first column
    start: date | None = None  # first day of the oldest origin period, where known
    notes: tuple[str, ...] = ()  # what the reader inferred or skipped
    warnings: tuple[str, ...] = ()  # where the data contradict the settings
    messages: tuple[Message, ...] = ()  # the same, with their codes
    partial_months: int = 0  # 1 to 11; 0 where the latest diagonal is as long as the others

    def __post_init__(self) -> None:
        values = _amounts(self.values)
        values.flags.writeable = False
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "origins", tuple(self.origins))
        coded = {message.text: message for message in self.messages}
        messages = tuple(coded.get(text, Message("uncoded", text)) for text in self.warnings)
        object.__setattr__(self, "messages", messages)
        self._check_calendar()
        self._check_cells()

    def _check_calendar(self) -> None:
        if len(set(self.origins)) != len(self.origins) or len(self.origins) != len(self.values):
            raise InputError(f"Give one distinct origin label for each of {len(self.values)} rows.")
        step, length = self.development_months, self.origin_months
        if min(step, length, self.first_age) < 1 or 12 % step or length % step:
            raise InputError(
                f"Origins of {length} months cannot develop in steps of {step} months from an age "
                f"of {self.first_age}. The step must divide both 12 and the origin period."
            )
        annual = step == length == self.first_age == 12
        if self.partial_months and not (annual and 0 < self.partial_months < 12):
            raise InputError(
                "A partial diagonal covers 1 to 11 months, and follows year-end diagonals of "
                "annual origins."
            )

    def _check_cells(self) -> None:
        def named(row: int, column: int) -> str:
            return f"Origin {self.origins[row]} at {self.ages[column]} months"

        if len(huge := np.argwhere(np.isinf(self.values))):
            raise InputError(f"{named(*huge[0])} is infinite. Give a finite amount.")
        fault = find_fault(~np.isnan(self.values), self.origin_months // self.development_months)
        if fault and fault.blank:
            raise InputError(
                f"{named(fault.row, fault.column)} has no amount, but is on or before the latest "
                "diagonal. Give the amount to date: only the future may be NaN."
            )
        if fault:
            raise InputError(
                f"{named(fault.row, fault.column)} is beyond the latest diagonal of the other "
                "origins. Make it NaN."
            )
        if np.isnan(self.values[:, -1]).all():
            raise InputError(f"No origin has an amount at {self.ages[-1]} months. Drop the column.")
        if self.partial_months and np.isnan(self.values[self.diagonals < self.last_diagonal]).all():
            raise InputError("A partial diagonal needs a whole one before it. Add the year ends.")

    @classmethod
    def from_array(cls, values: ArrayLike) -> Self:
        """An annual triangle from cumulative amounts, with NaN for the future.

        Origins are numbered from 1. Columns that no origin has reached are dropped.
        """
        amounts, found = _amounts(values), []
        if (future := _zeros_for_the_future(amounts)) is not None:
            amounts[future] = np.nan
            text = "The zeros beyond the latest diagonal were taken as NaN: the future."
            found.append(Message("zeros_as_future", text))
        reached = np.flatnonzero(~np.isnan(amounts).all(axis=0))
        amounts = amounts[:, : reached.max(initial=0) + 1]
        check_projectable(*amounts.shape)
        origins = tuple(str(i + 1) for i in range(len(amounts)))
        checked = cls(values=amounts, origins=origins)
        found += doubts(amounts, origins, cumulative=True)
        if is_full(amounts):
            found.append(Message("full_square", f"{FULL} Make projections or later data NaN."))
        return replace(checked, warnings=sentences(found), messages=tuple(found))

    @staticmethod
    def from_frame(frame: "DataFrame", *, cumulative: bool = True, **options: Any) -> "Triangle":
        """A triangle from a wide or long DataFrame, with the keywords of `read_triangle`."""
        from solvency.readers.frames import read_frame

        return read_frame(frame, {"cumulative": cumulative, **options})

    def to_frame(self) -> "DataFrame":
        """A copy of the cumulative amounts, by origin and by age in months."""
        import pandas as pd

        return pd.DataFrame(
            self.values.copy(),
            index=pd.Index(self.origins, name="origin"),
            columns=pd.Index(self.ages, name="development"),
        )

    @property
    def _calendar(self) -> tuple[object, ...]:
        months = self.origin_months, self.development_months, self.first_age, self.partial_months
        return self.origins, *months, self.start

    def __eq__(self, other: object) -> bool:
        """The same amounts on the same calendar, however they were read."""
        if not isinstance(other, Triangle):
            return NotImplemented
        same = np.array_equal(self.values, other.values, equal_nan=True)
        return same and self._calendar == other._calendar

    def __hash__(self) -> int:
        return hash(self._calendar)

    def __repr__(self) -> str:
        valued = f", valued at {self.valuation_date}" if self.start else ""
        return (
            f"<Triangle of {len(self.origins)} origins, {self.origins[0]} to {self.origins[-1]}, "
            f"at {self.ages[0]} to {self.ages[-1]} months{valued}; "
            f"latest total {self.latest_amounts.sum():,.2f}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickled arrays are writeable, so the copy is frozen again."""
        self.__dict__.update(state)
        self.__post_init__()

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

    @property
    def linked(self) -> Mask:
        """By origin and step, the link ratios that have both of their ends."""
        return np.asarray(~np.isnan(self.increments[:, 1:]))

    @cached_property
    def ages(self) -> Indices:
        """Months from the start of the origin period to the end of each column."""
        return self.age_of(np.arange(self.values.shape[1]))

    def age_of(self, columns: Indices) -> Indices:
        """The same for any columns, those of a tail too."""
        return np.asarray(self.first_age + self.development_months * columns)

    def stretch_to(self, column: int) -> tuple[int, int]:
        """The ages between which a column's increment arises. Columns count from 0."""
        end = int(self.age_of(np.array(column)))
        return (end - self.development_months if column else 0), end

    @cached_property
    def ages_today(self) -> Indices:
        """Each origin's age at the valuation date: in a trapezoid, past the last column's."""
        return self._months_to(self.last_diagonal) - self.starts

    @cached_property
    def cell_ages(self) -> Indices:
        """By origin and column, the age of the amount: less than the column's if it is partial."""
        latest = self.diagonals == self.last_diagonal
        return np.where(latest, self.ages_today[:, None], self.ages)

    @property
    def latest_ages(self) -> Indices:
        """The age of each origin's latest amount."""
        return np.asarray(np.minimum(self.ages_today, self.ages[self.latest]))

    @property
    def starts(self) -> Indices:
        """Months from the start of the oldest origin period to the start of each."""
        return self.origin_months * np.arange(len(self.origins))

    def _months_to(self, diagonal: int) -> int:
        """From the start of the oldest origin period. Future diagonals count on from today."""
        short = -self.partial_months % 12 if diagonal >= self.last_diagonal else 0
        return self.first_age + diagonal * self.development_months - short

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
        return np.asarray(np.minimum(1.0, self.ages_today / self.origin_months))

    def diagonal_date(self, diagonal: int) -> date | None:
        """The last day of a calendar period, past or future; None where origins have no dates."""
        if self.start is None:
            return None
        months = self.start.month - 1 + self._months_to(diagonal)
        return date(self.start.year + months // 12, months % 12 + 1, 1) - timedelta(days=1)

    @property
    def valuation_date(self) -> date | None:
        return self.diagonal_date(self.last_diagonal)

    def cut_back(self, diagonals: int) -> Self:
        """The triangle as it stood that many diagonals ago."""
        if diagonals > self.last_diagonal:
            raise InputError(f"The triangle has no data from {diagonals} periods ago.")
        known = self.diagonals <= self.last_diagonal - diagonals
        rows, columns = int(known[:, 0].sum()), int(known[0].sum())
        values = np.where(known, self.values, np.nan)[:rows, :columns]
        partial = 0 if diagonals else self.partial_months
        return replace(self, values=values, origins=self.origins[:rows], partial_months=partial)

    @cached_property
    def whole(self) -> Self:
        """Without a partial diagonal: the triangle as it stood at the last year end."""
        return self.cut_back(1) if self.partial_months else self


def _zeros_for_the_future(amounts: Matrix) -> Mask | None:
    """With no NaN, all amounts dropping to zero past one diagonal would pass for a settled book."""
    diagonals = diagonals_of(amounts.shape, 1)
    last = max(len(amounts) - 1, int(diagonals[amounts != 0].max(initial=0)))
    future = diagonals > last
    drops = future[:, 1:] & (amounts[:, :-1] != 0)
    return future if drops.any() and not np.isnan(amounts).any() else None


def _amounts(values: ArrayLike) -> Matrix:
    """A float copy. Masked cells count as NaN."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        amounts = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "A triangle needs rows of numbers, all of one length, with NaN for the future."
        ) from None
    if amounts.ndim != 2 or not amounts.size:
        raise InputError(
            f"A triangle needs origins by development periods, not the shape {amounts.shape}."
        )
    check_size(*amounts.shape)
    return amounts


def same_cells(first: Triangle, second: Triangle) -> bool:
    return (
        first.origins == second.origins
        and (first.start, first.partial_months) == (second.start, second.partial_months)
        and np.array_equal(first.ages, second.ages)
        and np.array_equal(np.isnan(first.values), np.isnan(second.values))
    )


def extent(triangle: Triangle) -> str:
    partial = f", the latest {triangle.partial_months} months after a year end"
    return (
        f"origins {triangle.origins[0]} to {triangle.origins[-1]}, ages {triangle.ages[0]} to "
        f"{triangle.ages[-1]} months and {np.isfinite(triangle.values).sum()} amounts"
        f"{partial if triangle.partial_months else ''}"
    )
