"""A reserve that is fitted to the whole diagonals, and rolled forward to a partial one."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.findings import Findings
from solvency.messages import Message, note
from solvency.reserving.book import Book
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.methods.exposure import OnPremium, on_new_premium
from solvency.reserving.methods.prior import loss_ratios
from solvency.reserving.pattern import left_after, still_to_come
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import CashFlows, by_period, payment_shares


class Rolled(Reserve):
    """Each origin's latest amount, plus its prior times what is left of its pattern.

    The months since the year end take a part of each later year's development, and leave the rest.
    A new origin has outstanding just what the earlier ones have lost, so a steady book stays level.
    """

    def __init__(self, book: Book, ladder: ChainLadder) -> None:
        super().__init__(book, ladder.fit)
        self._ladder, self.triangle = ladder, book.triangle
        self._part = self.triangle.partial_months / 12
        self._new = len(self.triangle.origins) > len(ladder.paid)

    @property
    def rests_on(self) -> Reserve:
        return self._ladder

    @property
    def fitted(self) -> Reserve:
        return self._ladder

    @cached_property
    def on_premium(self) -> Mask:
        if self.book.judgement.exposure:
            return loss_ratios(self.book)[0]
        return np.zeros(len(self.paid), dtype=np.bool_)

    @cached_property
    def priors(self) -> Vector:
        earlier, book = self._ladder.priors, self.book
        if not self._new:
            return earlier
        if not self.on_premium[-1]:
            return np.append(earlier, earlier[-1])
        assert book.premium is not None
        premium = book.premium[-1] / self._part
        if (inflation := book.judgement.inflation) and inflation.index is not None:
            premium /= self.fit.growth ** ((1 + self._part) / 2)  # to the prices of the fit
        return np.append(earlier, premium * self.prior_ratios[-1])

    @cached_property
    def prior_ratios(self) -> Vector:
        """By origin, the prior's loss ratio. Cape Cod's trend runs on into a new origin."""
        exposure = self.book.judgement.exposure
        assert exposure is not None
        if exposure.method != "cape_cod":
            return loss_ratios(self.book)[1]
        every = self._ladder.book.judged(exposure=exposure.model_copy(update={"origins": None}))
        ratios = OnPremium(every, self.fit).prior_ratios
        return np.append(ratios, [ratios[-1] * (1 + exposure.trend)] * self._new)

    @cached_property
    def _passed(self) -> Vector:
        """By step, the share of its development that comes in the months since the year end."""
        return _share_passed(1 - self.fit.pattern.shares, self._part)

    @cached_property
    def _dated(self) -> tuple[Matrix, Matrix]:
        """By earlier origin and year from the year end: what arises, and its part that is early."""
        future, expected = self.fit.future, self._ladder.expected
        rows, early = len(self._ladder.paid), self._passed[future.columns - 1] * expected
        return by_period(future, expected, rows), by_period(future, early, rows)

    @cached_property
    def _arising(self) -> Matrix:
        """By origin and year from today, with inflation, on the claims that have occurred."""
        amounts = _from_today(*self._dated)
        if self._new:
            balance = np.zeros(amounts.shape[1])
            balance[: len(self._passed)] = self._passed * np.diff(self.fit.pattern.shares)
            amounts = np.vstack(
                [amounts, self.priors[-1] * self.elapsed[-1] / self._part * balance]
            )
        return np.asarray(amounts * self.fit.price_levels(np.arange(amounts.shape[1]), self._part))

    @cached_property
    def unseen(self) -> Vector:
        triangle, rows = self.triangle, len(self._ladder.paid)
        stale = (triangle.ages_today > triangle.latest_ages)[:rows]
        unseen = stale * (self._ladder.unseen + self._dated[1][:, 0])
        return np.append(unseen, [0.0] * self._new)

    @cached_property
    def _undated(self) -> Vector:
        """Case reserves. As in the chain ladder, the unseen counts only beside today's payments."""
        unseen = 0.0 if self.book.paid_to_date is None else self.unseen
        return np.asarray(self.triangle.latest_amounts + unseen - self.paid)

    @cached_property
    def _outstanding(self) -> Vector:
        return np.asarray(self._undated + self._arising.sum(axis=1))

    @cached_property
    def by_origin(self) -> Vector:
        return np.asarray(self.covered * self._outstanding)

    @property
    def ultimates(self) -> Vector:
        to_occur = (1 - self.elapsed) * self.priors
        if self._new and self.book.judgement.inflation:  # paid as the year before's claims were
            shares = np.diff(self.fit.pattern.shares, prepend=0.0)
            to_occur *= (shares * self.fit.price_levels(np.arange(len(shares)), self._part)).sum()
        return np.asarray(self.paid + self._outstanding + to_occur)

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        if self.book.paid is None:
            return None
        if self._ladder.settlement is None:
            amounts = self.covered[:, None] * self._arising
            return CashFlows(amounts, 1, payment_shares(amounts, 1))
        dated = self._ladder.settlement.amounts
        early = _share_passed(still_to_come(dated), self._part) * dated
        shares = payment_shares(np.vstack([_from_today(dated, early), early[-1:][: self._new]]), 1)
        return CashFlows(self.by_origin[:, None] * shares, 1, shares)

    def with_ultimates(self, fitted: Vector) -> tuple[Vector, Vector]:
        """Today's ultimates and reserves, for another method's ultimates at the year end.

        What that method adds to an origin's reserve is paid as the rest of that reserve is.
        """
        ladder, (dated, early) = self._ladder, np.abs(self._dated)
        added = (fitted - ladder.ultimates) * (1 - quotient(early[:, 0], dated.sum(axis=1)))
        if not self._new:
            return self.ultimates + added, self.by_origin + self.covered * added
        more = float(quotient(fitted[-1:], ladder.ultimates[-1:], 1.0)[0]) - 1
        to_come = self.ultimates[-1] - self.triangle.latest_amounts[-1], self._arising[-1].sum()
        ultimates, reserves = (np.append(added, more * amount) for amount in to_come)
        return self.ultimates + ultimates, self.by_origin + self.covered * reserves

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        return (*self._ladder.messages, *self.on_rolling(), *self.on_new_origin())

    def on_rolling(self) -> Iterator[Message]:
        yield note(
            "rolled_forward",
            "The latest diagonal is partial, so each method is fitted to the whole diagonals and "
            "rolled forward. Risk is their loss as a share of their reserve, applied to today's. "
            "Quarterly triangles, if you have them, are more exact.",
        )

    def on_new_origin(self, *, blended: bool = False) -> Iterator[Message]:
        triangle, newest = self.triangle, self.triangle.origins[-1]
        if self._new and self.on_premium[-1]:
            yield from on_new_premium(self.book)
        elif self._new:
            start, fix = "is not reserved on premium, so its prior is", "put it under exposure"
            if blended:
                start, fix = "uses a method whose prior is", "select only methods on premium for it"
            yield Message(
                "prior_from_year_before",
                f"Origin {newest} {start} that of origin {triangle.origins[-2]}, as it was "
                f"estimated at the year end. If the business has grown or shrunk, {fix}.",
            )
        elif triangle.whole.latest[-1] == 0:
            yield Message(
                "no_new_origin",
                f"The triangle has no origin after {newest}, so nothing is reserved for claims "
                "since the year end. If the line still covers any, add their row, even with 0.",
            )


class RolledEstimate(Estimate):
    """A method with ultimates of its own, fitted to the whole diagonals."""

    def __init__(self, plain: Rolled, fitted: Estimate) -> None:
        super().__init__(plain, fitted.settings)
        self._fitted = fitted
        self._ultimates, self.by_origin = plain.with_ultimates(fitted.ultimates)

    @property
    def ultimates(self) -> Vector:
        return self._ultimates

    def findings(self) -> Findings:
        return self._fitted.findings()


def unselected_in(reserve: Reserve) -> Reserve:
    """Today's reserve on the basis, before `select` and additions."""
    return reserve if isinstance(reserve, ChainLadder | Rolled) else unselected_in(reserve.rests_on)


def _share_passed(left: Matrix, part: float) -> Matrix:
    """Of each period's amount, from what is left at the start of each period and at the end."""
    before, after = left[..., :-1], left[..., 1:]
    decays = (after > 0) & (before > after * (1 + 1e-9))
    passed = quotient(before - left_after(before, after, part), before - after)
    return np.where(decays, passed, part)


def _from_today(dated: Matrix, early: Matrix) -> Matrix:
    """Each twelve months hold the rest of one year, and the early part of the next."""
    return np.asarray(dated - early + np.pad(early[:, 1:], ((0, 0), (0, 1))))
