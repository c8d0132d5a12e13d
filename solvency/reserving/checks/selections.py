"""Selected factors and tails that the data do not bear out, and that move the reserve."""

import math
from collections.abc import Iterator

import numpy as np

from solvency.arrays import Vector
from solvency.messages import Message, failed_check, listed
from solvency.reserving.checks.effect import Effect, reserve_or_none
from solvency.reserving.development import Development
from solvency.reserving.factors import quotient, ratio_ends
from solvency.reserving.methods.chain_ladder import ChainLadder

_FEW_RATIOS = 3
_MARGIN = 0.25  # of the range of a step's link ratios: a selection may lie so far beyond it
_SETTLED_STEPS, _SETTLED = 2, 0.1  # the last steps add under this share of the tail's first
_LARGEST_USUAL_TAIL = 3.0
_SMALL_TAIL = 1.15  # no tail factor within this of 1, either way, needs the data's support


def on_selections(reserve: ChainLadder) -> Iterator[Message]:
    yield from _on_factors(reserve)
    yield from _on_tail(reserve)


def _on_factors(reserve: ChainLadder) -> Iterator[Message]:
    book, fit, ages = reserve.book, reserve.fit, reserve.triangle.ages
    chosen = book.judgement.selected_factors
    own = _own_factors(fit)
    far = [one for one in chosen if own[one.development - 1] > 0]
    far = [one for one in far if _beyond_the_ratios(one.factor, one.development - 1, fit)]

    def without(*places: int) -> Effect:
        factors = tuple(
            one.model_copy(update={"factor": own[one.development - 1]})
            if one.development in places
            else one
            for one in chosen
        )
        return Effect(reserve, reserve_or_none(book.judged(selected_factors=factors)))

    if not far:
        return
    alone = [one for one in far if without(one.development).moves_reserve()]
    effect = without(*(one.development for one in far))
    if alone or effect.moves_reserve():
        found = (
            f"{one.factor:g} for their {own[one.development - 1]:.4g} at development "
            f"{one.development} ({ages[one.development - 1]} to {ages[one.development]} months)"
            for one in [*alone, *(one for one in far if one not in alone)]
        )
        yield failed_check(
            "selected_factor_far_from_data",
            f"A selected factor is far from the data: {listed(found, 3)}."
            f"{effect.told('on their factors')} Check that it is meant for those ages, and that "
            "2% of growth is written 1.02.",
        )


def _own_factors(fit: Development) -> Vector:
    """On the ratios in use, or on all of a step's where none is; zero where there is no factor."""
    observed = ~np.isnan(fit.triangle.increments[:, 1:])
    used = np.where(fit.ratios_used.any(axis=0), fit.ratios_used, observed)
    before, after = ratio_ends(fit.triangle, used)
    return quotient(after.sum(axis=0), before.sum(axis=0))


def _beyond_the_ratios(factor: float, step: int, fit: Development) -> bool:
    """A step with few ratios may be smoothed: to no growth at all, or to the step before it."""
    before, after = ratio_ends(fit.triangle, ~np.isnan(fit.triangle.increments[:, 1:]))
    ratios = quotient(after, before)
    near = ratios[fit.ratios_used[:, step] | ~fit.ratios_used[:, step].any(), step]
    if step > 1 and (near > 0).sum() < _FEW_RATIOS:
        near = np.r_[near, ratios[:, step - 1], 1.0]
    logs = np.log(near[near > 0])
    return bool(logs.size) and abs(math.log(factor) - (logs.max() + logs.min()) / 2) > (
        0.5 + _MARGIN
    ) * float(np.ptp(logs))


def _on_tail(reserve: ChainLadder) -> Iterator[Message]:
    fit, tail = reserve.fit, reserve.book.judgement.tail
    if tail is None:
        return
    effect = Effect(reserve, reserve_or_none(reserve.book.judged(tail=None)))
    factor, told = tail.factor or float(fit.tail_factors.prod()), effect.told("with no tail")
    first = min(fit.tail_start // 2, fit.tail_start - 2) if fit.tail_start > 2 else 0
    later = fit.factors[first : fit.tail_start]
    growth = float(later.prod())
    shown = f"claims move by {growth - 1:+.1%} from {reserve.triangle.ages[first]} months on"
    reach = max(abs(growth), 1e-9) ** 2
    reach = max(reach, 1 / reach)  # twice the later half's development
    if tail.curve:
        straddles = (fit.factors[: fit.tail_start] < 1).any() and factor > growth
        # The curve leaves out factors of 1, so it would run on past claims that have settled.
        last = fit.factors[: fit.tail_start][-_SETTLED_STEPS:]
        settled = np.abs(last - 1).sum() < _SETTLED * (fit.tail_factors[:1].prod() - 1)
        if (straddles or settled or factor > reach) and effect.moves_reserve():
            fault = "straddle 1" if straddles else "hardly decay"
            if settled and not straddles:
                fault, age = "end at 1", reserve.triangle.ages[fit.tail_start - len(last)]
                shown = f"claims stand still from {age} months on"
            yield failed_check(
                "tail_fitted_to_noise",
                f"The {tail.curve} tail curve gives a factor of {factor:.4g}, but the factors it "
                f"rests on {fault}: {shown}.{told} Give "
                "tail.factor from other evidence, or remove the tail if the claims have settled.",
            )
    elif factor > _LARGEST_USUAL_TAIL or (
        max(factor, 1 / factor) > max(_SMALL_TAIL, reach) and effect.moves_reserve()
    ):
        yield failed_check(
            "large_tail" if factor > 1 else "small_tail",
            f"The tail factor is {factor:g}, where {shown}.{told} "
            "A tail that adds 5% is written 1.05.",
        )
