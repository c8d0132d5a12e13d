"""A line's data between two runs: history restated, then developed, and only then new origins."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from solvency.arrays import Indices, Vector
from solvency.reserving.book import Book
from solvency.reserving.judgement import Exclusion, Inflation, Judgement, Tail
from solvency.reserving.reserve import Reserve
from solvency.triangles.triangle import Triangle

_Item = TypeVar("_Item")
_ROLES = ("paid", "incurred")
_DATA = (*_ROLES, "paid_to_date", "premium")


def changed(item: _Item, **values: Any) -> _Item:
    """A dataclass with these values; itself where it has them, so that it is not run again."""
    if isinstance(item, Book):
        return item if (book := replace(item, **values)) == item else book
    same = all(getattr(item, name) == value for name, value in values.items())
    return item if same else replace(item, **values)  # type: ignore[type-var]


def with_data(book: Book, source: Book) -> Book:
    return changed(book, **{name: getattr(source, name) for name in _DATA})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Covered(Triangle):
    """Today's amounts, reserved for the share of each origin period that had elapsed before."""

    covered: tuple[float, ...]

    @cached_property
    def elapsed(self) -> Vector:
        return np.array(self.covered[: len(self.origins)])

    @property
    def _calendar(self) -> tuple[object, ...]:
        return (*super()._calendar, self.covered)


@dataclass(frozen=True, eq=False)
class BookPair:
    """One line's book in two runs. Origins are matched by their labels."""

    old: Book
    new: Book

    @cached_property
    def rows(self) -> tuple[Indices, Indices]:
        """Where the origins that both have stand in the old triangle, and in the new."""
        old, new = self.old.triangle, self.new.triangle
        alike = old.origin_months == new.origin_months
        shared = [origin for origin in old.origins if alike and origin in new.origins]
        return (
            np.array([old.origins.index(origin) for origin in shared], dtype=np.int64),
            np.array([new.origins.index(origin) for origin in shared], dtype=np.int64),
        )

    @cached_property
    def same_ages(self) -> bool:
        """Whether the cells of the two triangles can be laid over one another."""
        old, new = self.old.triangle, self.new.triangle
        ages = (old.first_age, old.development_months) == (new.first_age, new.development_months)
        return ages and len(self.rows[0]) > 0

    @cached_property
    def months(self) -> int | None:
        """From the end of the old data to the end of the new; None where that cannot be told."""
        old, new = self.old.triangle, self.new.triangle
        then, now = old.valuation_date, new.valuation_date
        if then and now:
            return 12 * (now.year - then.year) + now.month - then.month
        if not len(self.rows[0]):
            return None
        return _age(new, self.rows[1][0]) - _age(old, self.rows[0][0])

    @property
    def moved_on(self) -> bool:
        return self.months is not None and self.months > 0

    @cached_property
    def restated(self) -> Book:
        """The old book with its history as it is known today."""
        if not self.moved_on:
            return with_data(self.old, self.new)
        triangles = {role: self._overlaid(role) for role in _ROLES}
        return changed(self.old, premium=self._premium, **triangles)

    @cached_property
    def restated_cells(self) -> int:
        """How many amounts that both runs have are no longer what they were."""
        pairs = [(getattr(self.old, role), self._overlaid(role)) for role in _ROLES]
        cells = sum(int((abs(old.values - new.values) > 0).sum()) for old, new in pairs if old)
        return cells + int(np.sum(self.old.premium != self._premium))

    @cached_property
    def _premium(self) -> Vector | None:
        """The old premium as it is known today, for the origin periods that were over."""
        if self.old.premium is None or self.new.premium is None:
            return self.old.premium
        (old_rows, new_rows), premium = self.rows, self.old.premium.copy()
        over = self.old.triangle.elapsed[old_rows] == 1
        premium[old_rows[over]] = self.new.premium[new_rows[over]]
        return premium

    def developed(self, reserve: Reserve | None) -> Book:
        """Today's data on the claims that the old book covered, under its judgement."""
        if not self.moved_on:
            return self.restated
        book = replace(with_data(self.old, self.new), judgement=self._carried(reserve))
        old_rows, new_rows = self.rows
        if not len(old_rows):
            return book
        rows = int(new_rows[-1]) + 1
        elapsed = self.new.triangle.elapsed[:rows]
        covered = elapsed.copy()
        covered[new_rows] = self.old.triangle.elapsed[old_rows]
        return changed(
            book,
            paid=book.paid and _first_origins(book.paid, covered),
            incurred=book.incurred and _first_origins(book.incurred, covered),
            paid_to_date=None if book.paid_to_date is None else book.paid_to_date[:rows],
            # Premium is grossed up by the elapsed share, and the whole period's must stay as it is.
            premium=None if book.premium is None else book.premium[:rows] * (covered / elapsed),
        )

    def _overlaid(self, role: str) -> Any:
        old, new = getattr(self.old, role), getattr(self.new, role)
        if old is None or new is None or not self.same_ages:
            return old
        (old_rows, new_rows), values = self.rows, old.values.copy()
        columns = min(values.shape[1], new.values.shape[1])
        then, now = values[old_rows, :columns], new.values[new_rows, :columns]
        values[old_rows, :columns] = np.where(np.isnan(then + now), then, now)
        return replace(old, values=values)

    def _carried(self, reserve: Reserve | None) -> Judgement:
        """The old judgement, brought up to date only as far as the new data make it necessary."""
        old, new = self.old.judgement, self.new.judgement
        origins = {origin.casefold() for origin in self.new.triangle.origins}
        carried: dict[str, object] = {
            "exclude": tuple(one for one in old.exclude if _still_there(one, origins)),
            "inflation": _extended(old.inflation, new.inflation),
            "tail": self._tail_left(reserve),
        }
        if not self.same_ages:  # a factor chosen for 9 to 21 months is none for 12 to 24
            carried["selected_factors"] = old.selected_factors and new.selected_factors
        return old.model_copy(update=carried)

    @cached_property
    def grown_into_tail(self) -> int:
        """The columns that the triangle has gained, where a given tail factor stood for them."""
        tail = self.old.judgement.tail
        grown = len(self.new.triangle.ages) - len(self.old.triangle.ages)
        given = tail and tail.factor and tail.factor != 1
        return max(grown, 0) if given and self.same_ages and self.moved_on else 0

    def _tail_left(self, reserve: Reserve | None) -> Tail | None:
        """The same factor from a later age would be a stronger assumption than the old one."""
        old = self.old.judgement.tail
        if not (reserve and old and self.grown_into_tail):
            return old
        left = reserve.fit.tail_factors[self.grown_into_tail :]
        return old.model_copy(update={"factor": float(left.prod())}) if len(left) else None


def _age(triangle: Triangle, row: int) -> int:
    """Months from the start of an origin period to the end of the data."""
    periods = triangle.last_diagonal - int(triangle.diagonals[row, 0])
    return triangle.first_age + triangle.development_months * periods


def _first_origins(triangle: Triangle, covered: Vector) -> Triangle:
    rows = len(covered)
    cut = replace(triangle, values=triangle.values[:rows], origins=triangle.origins[:rows])
    if np.array_equal(cut.elapsed, covered):
        return cut
    parts = {field.name: getattr(cut, field.name) for field in fields(cut)}
    return _Covered(**parts, covered=tuple(covered.tolist()))


def _still_there(exclusion: Exclusion, origins: set[str]) -> bool:
    position = exclusion.link_ratio or exclusion.cell
    return position is None or position.origin.strip().casefold() in origins


def _extended(old: Inflation | None, new: Inflation | None) -> Inflation | None:
    """The old price index, carried into the years since at the rates of the new one."""
    if not (old and old.index and new and new.index) or max(old.index) not in new.index:
        return old
    last = max(old.index)
    scale = old.index[last] / new.index[last]
    later = {year: level * scale for year, level in new.index.items() if year > last}
    return old.model_copy(update={"index": old.index | later})
