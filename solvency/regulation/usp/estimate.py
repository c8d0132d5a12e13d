"""USP estimates: each method's own sigma for a segment, blended with the standard one."""

import math
from collections.abc import Callable
from typing import Literal

from solvency.errors import NotApplicable
from solvency.regulation.inputs import History, UspInputs
from solvency.regulation.law import Rules, UspRules
from solvency.regulation.line import Lines, RegulatoryLine, by_segment
from solvency.regulation.segments import Segment
from solvency.regulation.standard_formula import OwnSigmas, StandardFormula, non_proportional_factor
from solvency.regulation.usp.conditions import history_conditions, triangle_conditions
from solvency.regulation.usp.lognormal import fit_lognormal
from solvency.regulation.usp.pooling import Pooled, pooled_history, pooled_triangle
from solvency.regulation.usp.triangle_method import one_year_error
from solvency.results.regulation import Condition, Usp, UspEstimate
from solvency.triangles.accident_years import accident_years

_ReserveMethod = Literal["method_1", "method_2"]


def credibility(law: UspRules, segment: Segment, years: int) -> float:
    """Annex XVII G."""
    _need(law, years, "years of data")
    table = law.long_tail_credibility if segment.key in law.long_tail_segments else law.credibility
    return table[min(years - law.minimum_years, len(table) - 1)]


def line_usp(rules: Rules, line: RegulatoryLine, lines: Lines) -> Usp:
    """Its segment's estimate by each method that the line has data for, or why there is none."""
    peers = by_segment(lines)[line.segment.key]
    methods: dict[str, Callable[[], UspEstimate]] = {
        "method_1": lambda: _reserve_method_1(rules, line, peers),
        "method_2": lambda: _reserve_method_2(rules, line, peers),
        "premium": lambda: _premium_method(rules, line, peers),
    }
    found, unavailable = {}, {}
    for name, method in methods.items():
        try:
            found[name] = method()
        except NotApplicable as reason:
            unavailable[name] = str(reason)
    for name in found.keys() - {"premium"}:
        formula = StandardFormula(
            rules=rules, lines=lines, own={line.name: OwnSigmas(reserve=found[name].sigma)}
        )
        found[name] = found[name].model_copy(update={"capital": formula.line(line).capital})
    return Usp(
        **found,
        reserve_method=_reserve_method(found, line, peers),
        unavailable=unavailable,
    )


def own_sigmas(line: RegulatoryLine, usp: Usp) -> OwnSigmas:
    history = line.inputs.usp.premium_history
    return OwnSigmas(
        reserve=getattr(usp, usp.reserve_method).sigma if usp.reserve_method else None,
        premium=usp.premium.sigma if usp.premium else None,
        premium_basis=history.basis if history and usp.premium else None,
    )


def _reserve_method(
    found: dict[str, UspEstimate], line: RegulatoryLine, peers: Lines
) -> _ReserveMethod | None:
    """Article 220(2): the most conservative, unless the actuary names the most accurate.

    A method named on one line holds for its segment. Where both are named, neither does.
    """
    names: tuple[_ReserveMethod, ...] = ("method_1", "method_2")
    named = {names[chosen - 1] for peer in peers if (chosen := peer.inputs.usp.reserve_method)}
    usable = [name for name in names if name in found]
    if line.inputs.usp.reserve_method or named.intersection(usable):
        usable = [name for name in usable if name in named]
    return max(usable, key=lambda name: found[name].sigma, default=None)


def _reserve_method_1(rules: Rules, line: RegulatoryLine, peers: Lines) -> UspEstimate:
    if line.inputs.usp.reserve_history is None:
        raise NotApplicable("It needs usp.reserve_history.")
    pooled = pooled_history(peers, "reserve_history")
    return _from_history(rules, line, pooled, rules.sigmas(line.segment).reserve, premium=False)


def _premium_method(rules: Rules, line: RegulatoryLine, peers: Lines) -> UspEstimate:
    history = line.inputs.usp.premium_history
    if history is None:
        raise NotApplicable("It needs usp.premium_history.")
    standard = rules.sigmas(line.segment).premium
    if history.basis == "net":
        standard *= non_proportional_factor(rules, line, peers)
    pooled = pooled_history(peers, "premium_history")
    return _from_history(rules, line, pooled, standard, premium=True)


def _from_history(
    rules: Rules, line: RegulatoryLine, pooled: Pooled[History], standard: float, *, premium: bool
) -> UspEstimate:
    history, years = pooled.data, len(pooled.data.volumes)
    weight = credibility(_law(rules), line.segment, years)
    fit = fit_lognormal(history)
    workings = {key: getattr(fit, key) for key in ("delta", "gamma", "sigma_hat", "length_factor")}
    conditions = history_conditions(history, fit, _stated(pooled.lines), premium=premium)
    own = fit.sigma_hat * fit.length_factor
    return _blend(own, standard, weight, years, workings, (*pooled.conditions, *conditions))


def _reserve_method_2(rules: Rules, line: RegulatoryLine, peers: Lines) -> UspEstimate:
    law = _law(rules)
    if line.paid is None:
        raise NotApplicable("It needs a paid triangle.")
    accident_years(line.paid)  # a line that cannot join the sum gives its own reason
    pooled = pooled_triangle(peers)
    years, columns = pooled.data.values.shape
    weight = credibility(law, line.segment, years)
    _need(law, columns, "development years")
    error = one_year_error(pooled.data)
    if error.reserve <= 0:
        raise NotApplicable("The triangle's chain-ladder reserve is not above 0.")
    workings = {"reserve": error.reserve, "standard_error": math.sqrt(error.msep)}
    own, standard = math.sqrt(error.msep) / error.reserve, rules.sigmas(line.segment).reserve
    conditions = triangle_conditions(pooled.data, _stated(pooled.lines))
    return _blend(own, standard, weight, years, workings, (*pooled.conditions, *conditions))


def _stated(lines: Lines) -> UspInputs:
    """A condition holds for summed data where it is stated of every line, and fails with any."""
    stated = {}
    for key in ("representative", "net_of_reinsurance", "includes_expenses"):
        answers = [getattr(line.inputs.usp, key) for line in lines]
        stated[key] = False if False in answers else all(answers) or None
    return UspInputs.checked(stated)


def _blend(
    own: float,
    standard: float,
    weight: float,
    years: int,
    workings: dict[str, float],
    conditions: tuple[Condition, ...],
) -> UspEstimate:
    return UspEstimate(
        sigma=weight * own + (1 - weight) * standard,
        credibility=weight,
        own_sigma=own,
        standard_sigma=standard,
        years=years,
        workings=workings,
        conditions=conditions,
    )


def _law(rules: Rules) -> UspRules:
    if rules.usp is None:
        raise NotApplicable(f"The {rules.name} rules hold no USP methods.")
    return rules.usp


def _need(law: UspRules, count: int, what: str) -> None:
    if count < law.minimum_years:
        raise NotApplicable(f"It needs at least {law.minimum_years} {what}, and has {count}.")
