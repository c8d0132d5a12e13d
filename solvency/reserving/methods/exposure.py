"""Bornhuetter-Ferguson and Cape Cod.

Both are the chain ladder applied to another amount: what the prior ultimate would have produced
by today, in place of what the origin has produced.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvency.arrays import Indices, Mask, Matrix, Vector, quotient
from solvency.errors import InputError, NotApplicable
from solvency.messages import Message
from solvency.reserving.book import Book
from solvency.reserving.choices.inflation import uplifts
from solvency.reserving.choices.origins import origin_row, origins_named
from solvency.reserving.development import Development
from solvency.reserving.factors import named, numbered
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.loss_ratios import Levels
from solvency.triangles.triangle import Triangle

_FAR = 20.0  # claims this many times what the prior expects, or the reverse, suggest another unit
_SHORT = 0.75  # June's premium, left in place in September, is two thirds of what is due


class OnPremium(ChainLadder):
    def __init__(self, book: Book, fit: Development) -> None:
        exposure, triangle = fit.judgement.exposure, fit.triangle
        assert exposure is not None
        self.on_premium, ratios = loss_ratios(book)
        assert book.premium is not None
        self._earned, self._premium = book.premium, _restated(book, book.premium)  # so far
        self._given_cv, self._cape_cod = exposure.loss_ratio_cv, exposure.method == "cape_cod"
        # Prior ultimates; for Cape Cod, premium, to which its loss ratio is applied. An origin is
        # projected whole, so the premium earned so far is grossed up to match.
        self._priors = self._premium / triangle.elapsed * ratios
        relevant = (self._priors != 0) & (self.on_premium | self._cape_cod)
        crossed = np.arange(len(fit.factors)) >= triangle.latest[relevant].min()
        if (unusable := np.flatnonzero(crossed & (fit.steps.undefined | (fit.factors <= 0)))).size:
            raise NotApplicable(
                f"The factor at development {numbered(unusable)} is undefined or not above zero, "
                "so there is no pattern to apply to premium. Give it under selected_factors."
            )
        super().__init__(book, fit)

    def starts(self, latest: Matrix, factors: Matrix, columns: Indices | None = None) -> Matrix:
        expected = self._expected_by(self.triangle.latest if columns is None else columns, factors)
        if self._cape_cod:
            # Claims with no premium behind them would raise the loss ratio of every other origin.
            claims = latest[self._priors != 0].sum(axis=0)
            expected = expected * quotient(claims, expected.sum(axis=0))
        return np.where(self.on_premium[:, None], expected, latest)

    def outstanding(self, ultimates: Vector) -> Vector:
        """On premium, the elapsed share is of the prior alone: what has arisen counts in full."""
        latest = self.triangle.latest_amounts
        beyond = latest - self.starts(latest[:, None], self.fit.factors[:, None])[:, 0]
        return super().outstanding(ultimates) + self.covered * (1 - self.elapsed) * beyond

    @property
    def cape_cod_ratio(self) -> float:
        claims = self.triangle.latest_amounts[self._priors != 0].sum()
        return float(quotient(claims, self._expected_today.sum()))

    def _expected_by(self, columns: Indices, factors: Matrix) -> Matrix:
        """What `factors`, followed by today's tail, expect of the priors by these columns."""
        rest = np.append(self.fit.factors[len(factors) :], 1.0)[:, None]
        steps = np.vstack([factors, np.broadcast_to(rest, (len(rest), factors.shape[1]))])
        return quotient(self._priors[:, None], np.cumprod(steps[::-1], axis=0)[::-1][columns])

    @cached_property
    def _expected_today(self) -> Vector:
        return self._expected_by(self.triangle.latest, self.fit.factors[:, None])[:, 0]

    @cached_property
    def _levels(self) -> Levels:
        return Levels(self.fit, self._priors, self._expected_today)

    @cached_property
    def loss_ratio_cv(self) -> float:
        if self._cape_cod and self._given_cv is None:
            return self._levels.cv
        return self._given_cv or 0.0

    @cached_property
    def prior_errors(self) -> Matrix:
        errors = np.where(self.on_premium[:, None], self.loss_ratio_cv, 0.0)
        return errors * self._levels.errors if self._cape_cod else errors

    def _on_inflation(self) -> Iterator[Message]:
        """A planned loss ratio has usually allowed for inflation already."""
        inflation = self.fit.judgement.inflation
        if inflation is None or not (inflation.index or inflation.future_rate):
            return
        row = np.flatnonzero(self.on_premium & (self._priors != 0))[-1]
        premium = self._earned[row] / self.triangle.elapsed[row]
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
        triangle, used = self.triangle, self.on_premium | self._cape_cod
        yield from _on_earnings(triangle, self._premium, used, self._cape_cod)
        if self._cape_cod:
            return
        yield from self._on_inflation()
        if not self.loss_ratio_cv:
            yield Message(
                "certain_prior",
                "The prior loss ratio is treated as certain, which understates risk. "
                "Give exposure.loss_ratio_cv.",
            )
        # Older origins count too, at 100%: a new one alone may well have paid almost nothing.
        claims = triangle.latest_amounts[self._priors != 0].sum()
        expected = self._expected_today.sum()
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


def _restated(book: Book, premium: Vector) -> Vector:
    """At the prices of the claims, where an index restates those."""
    triangle, inflation = book.triangle, book.judgement.inflation
    if inflation is None or inflation.index is None:
        return premium
    middle = triangle.diagonals[:, 0] + triangle.origin_months // triangle.development_months // 2
    uplift = uplifts(triangle, inflation.index)[np.minimum(middle, triangle.last_diagonal)]
    return np.asarray(premium * uplift)


def loss_ratios(book: Book) -> tuple[Mask, Vector]:
    """The origins on premium, and each origin's prior loss ratio: 1 where none is given."""
    exposure, triangle, premium = book.judgement.exposure, book.triangle, book.premium
    assert exposure is not None
    if premium is None:
        raise InputError(f"exposure: {exposure.method} needs earned premium for every origin.")
    by_origin = exposure.loss_ratio if isinstance(exposure.loss_ratio, dict) else None
    origins = exposure.origins
    if origins is None:
        origins = triangle.origins if by_origin is None else tuple(by_origin)
    chosen = origins_named(triangle, origins, "exposure.origins")
    if not chosen.any():
        raise InputError("exposure.origins is empty. Name the origins, or leave it out for all.")
    ratios = np.ones(len(chosen))
    if isinstance(exposure.loss_ratio, float):
        ratios *= exposure.loss_ratio
    elif by_origin is not None:
        rows = [origin_row(triangle, label, "exposure.loss_ratio") for label in by_origin]
        ratios[rows] = list(by_origin.values())
        if set(rows) != set(np.flatnonzero(chosen)):
            raise InputError(
                "exposure.loss_ratio and exposure.origins name different origins. "
                "Give one loss ratio for each, or leave out origins."
            )
    if ratios.max() > 20:
        raise InputError(
            f"exposure.loss_ratio is {ratios.max():g}, which is {ratios.max():.0%}. "
            f"Write {ratios.max():g}% or {ratios.max() / 100:g}."
        )
    if (premium < 0).any() or not premium[chosen].any():
        raise InputError(
            f"exposure: {exposure.method} cannot use negative earned premium, or none at all. "
            "Correct the premium, or remove exposure."
        )
    return chosen, ratios


def _looks_whole(premium: Vector, elapsed: Vector) -> Mask:
    """Part-elapsed origins whose premium is nearer the previous whole one than its share of it."""
    previous = np.append(0.0, premium[:-1] / elapsed[:-1])
    return np.asarray((elapsed < 1) & (previous > 0) & (premium > previous * np.sqrt(elapsed)))
