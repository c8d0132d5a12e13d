"""Actual against expected for each origin that two runs have."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Vector
from solvency.change.causes import LinePair
from solvency.change.data import BookPair
from solvency.change.expected import expected_incurred, expected_paid, is_interpolated
from solvency.errors import InputError, NotApplicable
from solvency.reserving.choice import reserve_of
from solvency.reserving.reserve import Reserve
from solvency.results.change import Experience, OriginChange


@dataclass(frozen=True, eq=False)
class Emergence:
    """One line since the previous run, undiscounted. Vectors are by shared origin, and gross."""

    pair: LinePair
    books: BookPair
    then: Reserve

    @classmethod
    def of(cls, pair: LinePair) -> Self | None:
        """None unless the same claims have developed."""
        books, then = pair.books, pair.old.reserve
        if not (books and then and books.moved_on and len(books.rows[0])):
            return None
        return cls(pair, books, then)

    @cached_property
    def now(self) -> Reserve | None:
        """Of the claims that the previous run covered, on its judgement."""
        with suppress(InputError, NotApplicable):  # the step that fails with it has a note
            return reserve_of(self.books.developed)
        return None

    @cached_property
    def expected(self) -> Vector | None:
        return expected_paid(self.books, self.then)

    @cached_property
    def paid(self) -> Vector | None:
        """A correction to earlier amounts is no payment of this period."""
        return self._movement(self.books.restated.payments, self.books.new.payments)

    @cached_property
    def result(self) -> Vector | None:
        """Payments since, plus the reserve now, less the reserve then."""
        if (now := self.now) is None:
            return None
        (old_rows, new_rows), then, history = self.books.rows, self.then, self.books.restated.paid
        corrected = history.latest_amounts - then.paid if history else np.zeros(len(then.paid))
        rise = now.ultimates[new_rows] - then.ultimates[old_rows]
        # The tail that has passed since is in no triangle, and counts as paid just as was expected.
        passed = now.unseen[new_rows] - then.unseen[old_rows]
        known = now.book.paid_to_date is not None
        return np.asarray(
            then.elapsed[old_rows] * rise - corrected[old_rows] + (not known) * passed
        )

    @property
    def experience(self) -> Experience:
        expected, paid, result = (
            None if amounts is None else self.pair.old.retained * float(amounts.sum())
            for amounts in (self.expected, self.paid, self.result)
        )
        return Experience(
            expected_payments=expected,
            actual_payments=paid,
            actual_result=result,
            approximate=is_interpolated(self.books),
        )

    @property
    def origins(self) -> tuple[OriginChange, ...]:
        books, old, new = self.books, self.pair.old, self.pair.new
        (old_rows, new_rows), share = books.rows, old.retained
        incurred = (books.restated.incurred, books.new.incurred)
        latest = (one.latest_amounts if one else None for one in incurred)
        columns = {
            "expected_paid": (share, self.expected),
            "actual_paid": (share, self.paid),
            "expected_incurred": (share, expected_incurred(books, self.then)),
            "actual_incurred": (share, self._movement(*latest)),
            "previous_ultimate": (share, self.then.ultimates[old_rows]),
            "ultimate": (new.retained, new.reserve.ultimates[new_rows] if new.reserve else None),
        }
        return tuple(
            OriginChange(
                origin=books.old.triangle.origins[row],
                **{k: None if one is None else by * one[at] for k, (by, one) in columns.items()},
            )
            for at, row in enumerate(old_rows)
        )

    def _movement(self, then: Vector | None, now: Vector | None) -> Vector | None:
        """A trapezoid of other ages may end at a younger one, and so show nothing new."""
        if then is None or now is None:
            return None
        (old_rows, new_rows), old, new = self.books.rows, self.books.old, self.books.new
        seen = new.triangle.latest_ages[new_rows] >= old.triangle.latest_ages[old_rows]
        return np.where(seen | (now is new.paid_to_date), now[new_rows] - then[old_rows], 0.0)
