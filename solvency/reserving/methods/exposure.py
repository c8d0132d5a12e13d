"""Bornhuetter-Ferguson and Cape Cod.

Both are the chain ladder applied to another amount: what the prior ultimate would have produced
by today, in place of what the origin has produced.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.reserving.book import Book
from solvency.reserving.development import Development
from solvency.reserving.factors import named, numbered
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.loss_ratios import Levels
from solvency.reserving.methods.prior import Prior
from solvency.reserving.reserve import PriorRule
from solvency.triangles.triangle import Triangle

_FAR = 20.0  # claims this many times what the prior expects, or the reverse, suggest another unit
_SHORT = 0.75  # June's premium, left in place in September, is two thirds of what is due


@dataclass(frozen=True, eq=False)
class Mix:
    """By origin, the weights of the chain ladder and of Benktander. The prior has the rest."""

    own: Vector
    benktander: Vector


class OnPremium(ChainLadder):
    """With no `mix`, the origins that `exposure` names rest on the prior alone."""

    def __init__(self, book: Book, fit: Development, mix: Mix | None = None) -> None:
        self._prior = prior = Prior(book)
        self._mix = mix or Mix(np.where(prior.named, 0.0, 1.0), np.zeros(len(prior.named)))
        self.on_premium = self._mix.own < 1
        counts = self.on_premium if book.covered is None else self.on_premium & (book.covered != 0)
        relevant = (prior.amounts != 0) & (counts | prior.cape_cod)
        steps = len(fit.factors)
        crossed = np.arange(steps) >= fit.triangle.latest[relevant].min(initial=steps)
        if (unusable := np.flatnonzero(crossed & (fit.steps.undefined | (fit.factors <= 0)))).size:
            raise NotApplicable(
                f"The factor at development {numbered(unusable)} is undefined or not above zero, "
                "so there is no pattern to apply to premium. Give it under selected_factors."
            )
        super().__init__(book, fit)

    def refitted(self, fit: Development) -> Self:
        return type(self)(self.book, fit, self._mix)

    def starts(self, latest: Matrix, factors: Matrix) -> Matrix:
        expected = self._prior.expected(latest, self._developed(factors))
        trust = self._trust[:, None]
        return np.where(self.on_premium[:, None], trust * latest + (1 - trust) * expected, latest)

    @cached_property
    def rule(self) -> PriorRule:
        prior, mix = self._prior, self._mix
        return PriorRule(
            prior.amounts, mix.own, mix.benktander, prior.cape_cod, prior.levels, prior.decay
        )

    def outstanding(self, ultimates: Vector) -> Vector:
        """On premium, the elapsed share is of the prior alone: what has arisen counts in full."""
        latest = self.triangle.latest_amounts
        beyond = latest - self.starts(latest[:, None], self.fit.factors[:, None])[:, 0]
        return super().outstanding(ultimates) + self.covered * (1 - self.elapsed) * beyond

    @property
    def prior_ratios(self) -> Vector:
        """By origin, the prior's loss ratio."""
        return self._prior.ratios(self.triangle.latest_amounts[:, None], self._today[:, None])[:, 0]

    def _developed(self, factors: Matrix) -> Matrix:
        """By origin, the share that is developed under `factors`, followed by today's tail."""
        rest = np.append(self.fit.factors[len(factors) :], 1.0)[:, None]
        steps = np.vstack([factors, np.broadcast_to(rest, (len(rest), factors.shape[1]))])
        return quotient(np.ones(1), np.cumprod(steps[::-1], axis=0)[::-1][self.triangle.latest])

    @cached_property
    def _today(self) -> Vector:
        return self._developed(self.fit.factors[:, None])[:, 0]

    @cached_property
    def _trust(self) -> Vector:
        """The weight of an origin's own claims against the prior."""
        return self._mix.own + self._mix.benktander * self._today

    @cached_property
    def _weights(self) -> Matrix:
        """Of each origin's own loss ratio, in each one's Cape Cod ratio."""
        used_up = self._prior.nearness * self._prior.amounts * self._today
        return quotient(used_up, used_up.sum(axis=1, keepdims=True))

    @cached_property
    def _by_decay(self) -> Vector:
        """The weight that decay gives an origin's own claims. At 1, this is the chain ladder."""
        used_up = self._prior.amounts * self._today
        if self._prior.decay == 1:
            return np.zeros(len(used_up))
        even = quotient(used_up, used_up.sum())
        return quotient(np.diagonal(self._weights) - even, 1 - even).clip(0, 1)

    @cached_property
    def credibility(self) -> Vector:
        return self._trust + (1 - self._trust) * self._by_decay

    @cached_property
    def _levels(self) -> Levels:
        trended = self._prior.amounts * self._prior.levels
        return Levels(self.fit, trended, trended * self._today)

    @cached_property
    def loss_ratio_cv(self) -> float:
        given = self.book.judgement.exposure and self.book.judgement.exposure.loss_ratio_cv
        return self._levels.cv if self._prior.cape_cod and given is None else given or 0.0

    @cached_property
    def prior_errors(self) -> Matrix:
        errors = np.where(self.on_premium[:, None], self.loss_ratio_cv, 0.0)
        if not self._prior.cape_cod:
            return errors
        return errors * quotient(self._levels.errors(self._weights), 1 - self._by_decay[:, None])

    def _on_inflation(self) -> Iterator[Message]:
        """A planned loss ratio has usually allowed for inflation already."""
        inflation = self.fit.judgement.inflation
        if inflation is None or not (inflation.index or inflation.future_rate):
            return
        rows, earned = (
            np.flatnonzero(self.on_premium & (self._prior.amounts != 0)),
            self.book.premium,
        )
        if earned is None or not rows.size:
            return
        row = rows[-1]
        premium = earned[row] / self.triangle.elapsed[row]
        yield Message(
            "loss_ratio_at_constant_prices",
            "With inflation, exposure.loss_ratio is taken at constant prices, and future inflation "
            f"is added. Origin {self.triangle.origins[row]} so ends at a loss ratio of "
            f"{self.ultimates[row] / premium:.1%} in money as it is paid. If yours allows for "
            "inflation already, that is counted twice.",
        )

    def _cautions(self) -> Iterator[Message]:
        """Also where the reserve rests on premium that does not look like that of these claims."""
        yield from super()._cautions()
        triangle, prior = self.triangle, self._prior
        yield from _on_earnings(
            triangle, prior.earned, self.on_premium | prior.cape_cod, prior.cape_cod
        )
        if prior.cape_cod:
            return
        yield from self._on_inflation()
        if not self.loss_ratio_cv:
            yield Message(
                "certain_prior",
                "The prior loss ratio is treated as certain, which understates risk. "
                "Give exposure.loss_ratio_cv.",
            )
        # Older origins count too, at 100%: a new one alone may well have paid almost nothing.
        claims = triangle.latest_amounts[prior.amounts != 0].sum()
        expected = prior.amounts @ self._today
        if claims > 0 and not expected / _FAR < claims < expected * _FAR:
            yield Message(
                "claims_far_from_prior",
                f"Claims to date are over {_FAR:g} times {'more' if claims > expected else 'less'} "
                "than earned premium suggests. Check that both are in one unit.",
            )


def on_new_premium(book: Book) -> Iterator[Message]:
    """The same cautions for the origin of a partial diagonal."""
    assert book.premium is not None
    newest = np.arange(len(book.premium)) == len(book.premium) - 1
    return _on_earnings(book.triangle, book.premium, newest, in_ratio=False)


def _on_earnings(
    triangle: Triangle, premium: Vector, used: Mask, in_ratio: bool
) -> Iterator[Message]:
    if (bare := used & (premium == 0) & (triangle.latest_amounts != 0)).any():
        left_out = "it is left out of the loss ratio, and " if in_ratio else ""
        yield Message(
            "claims_without_premium",
            f"Origin {named(triangle, bare)} has claims but no earned premium, so {left_out}"
            "exposure gives it no further development. Check the premium.",
        )
    if (whole := used & _looks_whole(premium, triangle.elapsed)).any():
        yield Message(
            "premium_looks_whole",
            f"The premium of origin {named(triangle, whole)} is grossed up, since its period "
            "has not ended, but it looks like that of a whole period already. Give the premium "
            "earned by the valuation date.",
        )
    before = np.append(0.0, premium[:-1]) * triangle.elapsed
    if (short := used & ~bare & (triangle.elapsed < 1) & (premium < _SHORT * before)).any():
        yield Message(
            "premium_looks_short",
            f"The premium of origin {named(triangle, short)} is {premium[-1] / before[-1]:.0%} of "
            "what the origin before earned in as many months, and its prior is lower by as much. "
            "Check that it is the premium earned by the valuation date, not by an earlier one.",
        )


def _looks_whole(premium: Vector, elapsed: Vector) -> Mask:
    """Part-elapsed origins whose premium is nearer the previous whole one than its share of it.

    Growth that has lasted for the two periods before is taken to go on.
    """
    previous = np.append(0.0, premium[:-1] / elapsed[:-1])
    if len(premium) > 3 and (last := previous[-3:]).all():
        previous[-1] *= max(1.0, float((last[1:] / last[:-1]).min()))
    return np.asarray((elapsed < 1) & (previous > 0) & (premium > previous * np.sqrt(elapsed)))
