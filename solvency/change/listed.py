"""A listing between two runs: today's rows under the old rules, and then under today's."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.portfolio.line import Line
from solvency.portfolio.listing.cuts import as_before
from solvency.portfolio.listing.listing import Listed
from solvency.readers.listing.cut import Cut
from solvency.reserving.book import Book


class UnderRules(NamedTuple):
    book: Book  # today's judgement, with the data that the rules give
    listed: Listed


@dataclass(frozen=True, eq=False)
class ListedPair:
    """A line whose claims come from a listing in both runs."""

    old: Line
    new: Line
    then: Listed
    now: Listed

    @classmethod
    def of(cls, old: Line, new: Line) -> "ListedPair | None":
        return cls(old, new, old.listed, new.listed) if old.listed and new.listed else None

    @cached_property
    def steps(self) -> tuple[UnderRules, UnderRules] | None:
        """Under the old rules and treaty; then under today's rules and the old treaty.

        None where the later run kept no such sums.
        """
        first, second = map(self._under, as_before(self.then.cut, self.now.cut))
        return (first, second) if first and second else None

    @property
    def joined(self) -> tuple[str, ...]:
        """The causes that cannot be told from those of the data."""
        if self.steps:
            return ()
        first, second = as_before(self.then.cut, self.now.cut)
        return ("judgement",) * (first != second) + ("reinsurance",) * (second != self.now.cut)

    def _under(self, cut: Cut) -> UnderRules | None:
        book, listed = self.new.book, self.now.under(cut)
        if book is None or listed is None:
            return None
        with suppress(InputError):  # the old rules leave no triangle of today's rows
            book = replace(book, **listed.retained_at())
            return UnderRules(replace(book, premium=self._premium(book)), listed)
        return None

    def _premium(self, book: Book) -> Vector | None:
        """Origins that have left today's triangle keep the premium that they had."""
        known: dict[str, float] = {}
        for one in (self.old.book, self.new.book):
            if one and one.premium is not None:
                known |= zip(one.triangle.origins, one.premium.tolist(), strict=True)
        if book.premium is None or not known.keys() >= set(book.triangle.origins):
            return None
        return np.array([known[origin] for origin in book.triangle.origins])
