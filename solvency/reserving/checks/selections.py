"""Selected factors and tails that the data do not bear out, and that move the reserve."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from solvency.arrays import quotient
from solvency.messages import Message, failed_check, listed
from solvency.reserving.blend.blend import fit_of
from solvency.reserving.checks.effect import Effect, reserve_or_none
from solvency.reserving.choices.selected import ages_of, is_one_step, overlaps, own_factor
from solvency.reserving.development import Development
from solvency.reserving.factors import own_factors, ratio_ends
from solvency.reserving.judgement import SelectedFactor
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import Role

_FEW_RATIOS = 3
_FAR_PATTERN = 1.0  # of the smaller reserve: a benchmark is meant to differ from the data
_MARGIN = 0.25  # of the range of a step's link ratios: a selection may lie so far beyond it
_SETTLED_STEPS, _SETTLED = 2, 0.1  # the last steps add under this share of the tail's first
_LARGEST_USUAL_TAIL = 3.0
_SMALL_TAIL = 1.15  # no tail factor within this of 1, either way, needs the data's support


def on_selections(reserve: Reserve) -> Iterator[Message]:
    """On each triangle that is in use, by what they do to the line's whole reserve."""
    book = reserve.book
    for role in book.roles:
        if book.on(role).judgement.made:
            fit = fit_of(reserve, role)
            found = (check(reserve, fit, role) for check in (_on_factors, _on_tail, _on_pattern))
            yield from (book.of_triangle(one, role) for one in chain(*found))


def _with(reserve: Reserve, role: Role, **choices: object) -> Effect:
    return Effect(reserve, reserve_or_none(reserve.book.judged_on(role, **choices)))


def _on_pattern(reserve: Reserve, fit: Development, role: Role) -> Iterator[Message]:
    if fit.judgement.benchmark_weight:
        effect = _with(reserve, role, pattern=None)
        if effect.meant and effect.moves_reserve(_FAR_PATTERN):
            yield Message(
                "pattern_far_from_data",
                f"The benchmark pattern is far from the data.{effect.told('on their factors')} "
                f"Check that it is one of {role} claims, by age in months.",
            )


def _on_factors(reserve: Reserve, fit: Development, role: Role) -> Iterator[Message]:
    triangle, chosen = fit.triangle, fit.judgement.selected_factors
    factors = own_factors(triangle, fit.ratios_used, fit.judgement)
    own = {one: own_factor(factors, one, triangle, fit.judgement) for one in chosen}
    far = [
        one for one in chosen if 0 < own[one] < math.inf and _beyond_the_ratios(one, own[one], fit)
    ]

    def without(*left: SelectedFactor) -> Effect:
        meant = (
            one.model_copy(update={"factor": own[one]}) if one in left else one for one in chosen
        )
        return _with(reserve, role, selected_factors=tuple(meant))

    def place(one: SelectedFactor) -> str:
        months = "{} to {} months".format(*ages_of(one, triangle))
        return f"development {one.development} ({months})" if one.development else months

    if not far:
        return
    alone, effect = [one for one in far if without(one).moves_reserve()], without(*far)
    if alone or effect.moves_reserve():
        found = (f"{one.factor:g} for their {own[one]:.4g} at {place(one)}" for one in alone + far)
        yield failed_check(
            "selected_factor_far_from_data",
            f"A selected factor is far from the data: {listed(found, 3)}."
            f"{effect.told('on their factors')} Check that it is meant for those ages, and that "
            "2% of growth is written 1.02.",
        )


def _beyond_the_ratios(choice: SelectedFactor, own: float, fit: Development) -> bool:
    """By the ratios of the steps that it moves, as far as it covers them."""
    shares = overlaps([choice], fit.triangle)[0]
    steps = np.flatnonzero(shares).tolist()
    ranges = np.array([_log_range(step, fit) for step in steps])
    if not np.isfinite(ranges).all():
        return False
    low, high = ranges[0]
    if not is_one_step(shares):
        spread = float(shares[steps] @ (ranges[:, 1] - ranges[:, 0]))
        low, high = math.log(own) - spread / 2, math.log(own) + spread / 2
    return bool(abs(math.log(choice.factor) - (high + low) / 2) > (0.5 + _MARGIN) * (high - low))


def _log_range(step: int, fit: Development) -> tuple[float, float]:
    """A step with few ratios may be smoothed: to no growth at all, or to the step before it."""
    before, after = ratio_ends(fit.triangle, fit.triangle.linked)
    ratios = quotient(after, before)
    near = ratios[fit.ratios_used[:, step] | ~fit.ratios_used[:, step].any(), step]
    if step > 1 and (near > 0).sum() < _FEW_RATIOS:
        near = np.r_[near, ratios[:, step - 1], 1.0]
    logs = np.log(near[near > 0])
    return float(logs.min(initial=np.inf)), float(logs.max(initial=-np.inf))


def _on_tail(reserve: Reserve, fit: Development, role: Role) -> Iterator[Message]:
    if (tail := fit.judgement.tail) is None or not fit.has_tail:
        return
    effect = _with(reserve, role, tail=None)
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
