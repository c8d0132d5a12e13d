"""A chain ladder by quarter or by month as an annual one, with the same judgement.

The method was fitted to years. Quarters of one year tend to move together, which Mack's error on
a quarterly triangle does not see, so nothing is read from that layout itself.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvency.arrays import quotient
from solvency.reserving.book import Book
from solvency.reserving.choices.exclusions import excluded_ratios, excluding, select
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_ends
from solvency.reserving.judgement import (
    FACTOR_RULES,
    Elapsed,
    Exclusion,
    Exposure,
    Judgement,
    SelectedFactor,
    Tail,
)
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.exposure import Mix, OnPremium
from solvency.reserving.uses import other
from solvency.triangles.valuation_years import ValuationYears

_FEWEST_RATIOS = 2
_MOST = 0.5
_LONGEST_TAIL = 100


def in_years(ladder: ChainLadder, years: ValuationYears) -> ChainLadder:
    """Inflation is left out: the loss is carried back in proportion to a reserve that has it."""
    book, fit = ladder.book, ladder.fit
    if book.triangle.development_months == 12:
        return ladder
    annual = replace(
        book,
        paid=book.paid and years.regrouped(book.paid),
        incurred=book.incurred and years.regrouped(book.incurred),
        paid_to_date=None if book.paid_to_date is None else years.summed(book.paid_to_date),
        premium=None if book.premium is None else years.summed(book.premium),
        covered=None if book.covered is None else years.averaged(book.covered),
        judgement=Judgement(**{key: getattr(book.judgement, key) for key in FACTOR_RULES}),
    )
    for role in (book.basis, other(book.basis)):
        if getattr(book, role):
            left_out = _exclusions(book.on(role), annual.on(role), years)
            annual = annual.judged_on(role, exclude=left_out)
    elapsed = book.judgement.elapsed and Elapsed(share=years.averaged(book.elapsed)[-1])
    annual = annual.judged(
        selected_factors=tuple(_selected(fit, years)),
        tail=_tail(fit),
        elapsed=elapsed,
        exposure=_exposure(ladder, annual, years),
    )
    rule = ladder.rule
    return ladder_with(annual, rule and Mix(*map(years.averaged, (rule.own, rule.benktander))))


def ladder_with(book: Book, mix: Mix | None) -> ChainLadder:
    fit = Development.of(book.triangle, book.judgement)
    return OnPremium(book, fit, mix) if mix else ChainLadder(book, fit)


def _exclusions(book: Book, annual: Book, years: ValuationYears) -> tuple[Exclusion, ...]:
    """A year's link ratio goes where the excluded parts make most of its miss.

    One ordinary month must not take a bad year with it, nor may a step be left with too few.
    """
    if not (exclude := book.judgement.exclude):
        return ()
    triangle, out = book.triangle, excluded_ratios(book.triangle, exclude)
    starts, ends = (one.sum(axis=0) for one in ratio_ends(triangle, triangle.linked & ~out))
    before, after = ratio_ends(triangle, triangle.linked)
    misses = after - quotient(ends, starts, 1.0) * before
    excluded, whole = (np.abs(years.spanned(one)) for one in (out * misses, misses))
    used, _ = select(annual.triangle, annual.judgement)
    gone = used & (excluded > _MOST * whole)
    return excluding(annual.triangle, gone & ((used & ~gone).sum(axis=0) >= _FEWEST_RATIOS))


def _selected(fit: Development, years: ValuationYears) -> Iterator[SelectedFactor]:
    """The factor that the actuary's pattern implies, for each year that is mostly typed."""
    every = np.ones(fit.ratios_used.shape)
    typed, whole = (years.spanned(every * one)[0] for one in (fit.steps.typed[: fit.tail_start], 1))
    shares = years.at_year_ends(fit.pattern.shares)
    factors = quotient(shares[1:], shares[:-1])
    for step in np.flatnonzero((typed > _MOST * whole) & (factors > 0)).tolist():
        yield SelectedFactor(development=step + 1, factor=factors[step])


def _tail(fit: Development) -> Tail | None:
    if not fit.has_tail:
        return None
    steps, factor = fit.steps.from_step(fit.tail_start), float(fit.tail_factors.prod())
    return Tail(
        factor=factor,
        years=min(math.ceil(len(steps.factors) / fit.triangle.periods_per_year), _LONGEST_TAIL),
        sigma=math.hypot(*steps.sigmas),
        standard_error=factor * math.hypot(*(steps.errors / steps.factors)),
    )


def _exposure(ladder: ChainLadder, annual: Book, years: ValuationYears) -> Exposure | None:
    exposure, rule, premium = ladder.book.judgement.exposure, ladder.rule, ladder.book.premium
    if exposure is None or rule is None or premium is None:
        return None
    if not isinstance(exposure.loss_ratio, dict):
        return exposure.model_copy(update={"origins": None})
    assert isinstance(ladder, OnPremium)
    weights = (1 - rule.own) * premium
    means = quotient(years.summed(weights * ladder.prior_ratios), years.summed(weights), 1.0)
    ratios = dict(zip(annual.triangle.origins, means.tolist(), strict=True))
    return exposure.model_copy(update={"origins": None, "loss_ratio": ratios})
