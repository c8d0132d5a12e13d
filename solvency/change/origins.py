"""Actual against expected for each origin that two runs have."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Vector
from solvency.change.aside import AsideMovement, incurred, paid, reserve, ultimate, uplift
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
        """None where it was of another treaty than the payments are."""
        return None if "reinsurance" in self.pair.joined else expected_paid(self.books, self.then)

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

    @cached_property
    def aside(self) -> AsideMovement:
        """What the vectors above leave out."""
        return AsideMovement.of(self.books, self.then)

    @property
    def experience(self) -> Experience:
        aside = self.aside
        with_aside = (
            (self.expected, aside.expected(reserve).sum() + aside.older_expected),
            (self.paid, aside.moved(paid).sum() + aside.older_paid),
            (None if self.pair.changes_source or self.pair.joined else self.result, aside.result),
        )
        expected, actual, result = (
            None if amounts is None else self.pair.old.retained * float(amounts.sum() + more)
            for amounts, more in with_aside
        )
        return Experience(
            expected_payments=expected,
            actual_payments=actual,
            actual_result=result,
            approximate=is_interpolated(self.books),
        )

    @property
    def origins(self) -> tuple[OriginChange, ...]:
        """Each with its claims that are set aside, so that crossing a threshold moves nothing."""
        books, aside, share, new = self.books, self.aside, self.pair.old.retained, self.pair.new
        old_rows, triangles = books.rows[0], (books.restated.incurred, books.new.incurred)
        latest = (one.latest_amounts if one else None for one in triangles)
        then, now = (
            aside.by_origin(book.set_aside if book else (), ultimate)
            for book in (books.old, new.book)
        )
        columns = {
            "expected_paid": (share, self.expected, aside.expected(reserve)),
            "actual_paid": (share, self.paid, aside.moved(paid)),
            "expected_incurred": (
                share,
                expected_incurred(books, self.then),
                aside.expected(uplift),
            ),
            "actual_incurred": (share, self._movement(*latest), aside.moved(incurred)),
            "previous_ultimate": (share, self.then.ultimates[old_rows], then),
            "ultimate": (new.retained, self._ultimates_today(), now),
        }
        amounts = {
            key: None if own is None else by * (own + more)
            for key, (by, own, more) in columns.items()
        }
        return tuple(
            OriginChange(
                origin=books.old.triangle.origins[row],
                **{key: None if one is None else one[at] for key, one in amounts.items()},
            )
            for at, row in enumerate(old_rows)
        )

    def _ultimates_today(self) -> Vector | None:
        """An origin that today's `first_origin` sets aside has none in the triangle."""
        if (today := self.pair.new.reserve) is None:
            return None
        known = dict(zip(today.book.triangle.origins, today.ultimates.tolist(), strict=True))
        origins = self.books.old.triangle.origins
        return np.array([known.get(origins[row], 0.0) for row in self.books.rows[0]])

    def _movement(self, then: Vector | None, now: Vector | None) -> Vector | None:
        """A trapezoid of other ages may end at a younger one, and so show nothing new."""
        if then is None or now is None:
            return None
        (old_rows, new_rows), old, new = self.books.rows, self.books.old, self.books.new
        seen = new.triangle.latest_ages[new_rows] >= old.triangle.latest_ages[old_rows]
        return np.where(seen | (now is new.paid_to_date), now[new_rows] - then[old_rows], 0.0)
