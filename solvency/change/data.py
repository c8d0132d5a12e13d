"""A line's data between two runs: history restated, then developed, and only then new origins."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from solvency.arrays import Indices, Vector
from solvency.change.carried import carried
from solvency.change.history import Restatement, is_earlier_view, shared_rows
from solvency.errors import InputError
from solvency.portfolio.line import Rereader
from solvency.portfolio.listing.listing import Listed
from solvency.readers.sheets.periods import month_of
from solvency.reserving.blend.menu import Menu
from solvency.reserving.book import Book
from solvency.reserving.pattern import Pattern
from solvency.reserving.reserve import Reserve
from solvency.reserving.year_end import of_first
from solvency.triangles.triangle import Triangle

_Item = TypeVar("_Item")
_ROLES = ("paid", "incurred")
_DATA = (*_ROLES, "paid_to_date", "premium", "set_aside")


def changed(item: _Item, **values: Any) -> _Item:
    """A dataclass with these values; itself where it has them, so that it is not run again."""
    if isinstance(item, Book):
        return item if (book := replace(item, **values)) == item else book
    same = all(getattr(item, name) == value for name, value in values.items())
    return item if same else replace(item, **values)  # type: ignore[type-var]


def data_of(book: Book) -> dict[str, Any]:
    return {name: getattr(book, name) for name in _DATA}


@dataclass(frozen=True, eq=False)
class BookPair:
    """One line's book in two runs. Origins are matched by their labels."""

    old: Book
    new: Book
    then: Reserve | None  # the old book's
    reread: Rereader | None = None  # the new book's files
    listed: Listed | None = None  # or its listing
    spread: bool = False  # whether its premium is a year's, spread over shorter origins

    @cached_property
    def rows(self) -> tuple[Indices, Indices]:
        return shared_rows(self.old.triangle, self.new.triangle)

    @cached_property
    def months(self) -> int | None:
        """From the end of the old data to the end of the new; None where that cannot be told."""
        old, new = self.old.triangle, self.new.triangle
        then, now = old.valuation_date, new.valuation_date
        if then and now:
            return 12 * (now.year - then.year) + now.month - then.month
        if not len(self.rows[0]):
            return None
        return int(new.ages_today[self.rows[1][0]] - old.ages_today[self.rows[0][0]])

    @property
    def moved_on(self) -> bool:
        return self.months is not None and self.months > 0

    @cached_property
    def histories(self) -> dict[str, Restatement]:
        """By role. Where the new files hold the old date too, they are cut back to it."""
        found = {}
        for role in _ROLES:
            old, new = getattr(self.old, role), getattr(self.new, role)
            if old and new and role in self._listed_then:
                # Today's triangle has lost the history of each claim that was set aside since.
                found[role] = Restatement.of(old, self._listed_then[role])
            elif old and new:
                found[role] = Restatement.of(old, new)
                lacking = found[role].compared < np.isfinite(old.values).sum()
                if lacking and (cut := self._cut_back.get(role)) and is_earlier_view(cut, new):
                    found[role] = Restatement.of(old, cut)
        return found

    @cached_property
    def _listed_then(self) -> dict[str, Any]:
        """Today's listing as at the old date, with only the claims that were set aside by then."""
        day = self.old.triangle.valuation_date
        with suppress(InputError):  # too little of it is that old: a note says so
            return self.listed.retained_at(day) if self.listed and day and self.moved_on else {}
        return {}

    @cached_property
    def _cut_back(self) -> dict[str, Triangle]:
        day = self.old.triangle.valuation_date
        with suppress(InputError):  # the files cannot be read at that date: a note says so
            cuts = self.reread(day) if self.reread and day and self.moved_on else {}
            return {role: cut for role, cut in cuts.items() if cut.valuation_date == day}
        return {}

    @cached_property
    def restated(self) -> Book:
        """The old book with its history as it is known today."""
        if not self.moved_on:
            return self.today
        triangles = {role: history.triangle for role, history in self.histories.items()}
        aside = self._listed_then.get("set_aside", ())
        return changed(self.old, premium=self._premium, set_aside=aside, **triangles)

    @cached_property
    def restated_cells(self) -> int:
        """How many amounts that both runs have are no longer what they were."""
        cells = sum(history.restated for history in self.histories.values())
        return cells + int(np.sum(self.old.premium != self._premium))

    @cached_property
    def _premium(self) -> Vector | None:
        """The old premium as it is known today, for the origin periods that were over."""
        if self.old.premium is None or self.new.premium is None:
            return self.old.premium
        (old_rows, new_rows), premium = self.rows, self.old.premium.copy()
        old = self.old.triangle
        over = old.elapsed[old_rows] == 1
        if self.spread and old.valuation_date:  # a running year's is spread afresh at each date
            over &= old.ages_today[old_rows] > old.valuation_date.month % 12
        premium[old_rows[over]] = self.new.premium[new_rows[over]]
        return premium

    @cached_property
    def today(self) -> Book:
        """All of today's data, under the old judgement."""
        data = data_of(self.new)
        if not self.moved_on:
            return changed(self.old, **data)
        return changed(self.old, judgement=carried(self.old, self.new, self.then), **data)

    @cached_property
    def developed(self) -> Book:
        """The same, on the claims that the old book covered."""
        book, new_rows = self.today, self.rows[1]
        if not (self.moved_on and len(new_rows)):
            return book
        rows, judgement = int(new_rows[-1]) + 1, book.judgement
        month = month_of(self.old.triangle.valuation_date or date.max)
        if rows < len(book.triangle.origins):
            with suppress(InputError):  # the step is refused when it is valued
                judgement = book.judged(**of_first(book, rows)).judgement
        return changed(
            book,
            paid=book.paid and _first_origins(book.paid, rows),
            incurred=book.incurred and _first_origins(book.incurred, rows),
            paid_to_date=None if book.paid_to_date is None else book.paid_to_date[:rows],
            premium=None if book.premium is None else book.premium[:rows],
            set_aside=tuple(one.occurred_by(month) for one in book.set_aside),
            judgement=judgement,
            covered=None if (self.covered[:rows] == 1).all() else self.covered[:rows],
        )

    @cached_property
    def covered(self) -> Vector:
        """By origin of today, the share of its reserve that is for claims of the old date."""
        (old_rows, new_rows), triangle = self.rows, self.new.triangle
        covered = np.ones(len(triangle.origins))
        if self.moved_on and len(new_rows):
            last = int(new_rows[-1])
            covered[last + 1 :] = 0.0
            then, now = self.old.elapsed[old_rows[-1]], self.new.elapsed[last]
            if then < now:
                age = triangle.ages_today[last]
                covered[last] = self.payment_pattern.share_on_older_claims(age, then, now)
        return covered

    @cached_property
    def payment_pattern(self) -> Pattern:
        """As the old book had it. With no paid triangle, that of incurred claims stands in."""
        old = self.old
        if self.then and (old.basis == "paid" or old.paid is None):
            return self.then.fit.pattern
        try:
            return Menu(old).fit("paid" if old.paid else old.basis).pattern
        except InputError:  # a step has no ratio, and only the basis's judgement bridged it
            return Menu(old).fit(old.basis).pattern


def _first_origins(triangle: Triangle, rows: int) -> Triangle:
    return replace(triangle, values=triangle.values[:rows], origins=triangle.origins[:rows])
