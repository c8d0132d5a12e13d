"""The cost-of-capital risk margin (Articles 37 to 39), on reserve risk alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.regulation.law import MarginRules, Rules
from solvency.regulation.line import Lines
from solvency.regulation.rules import VERSIONS, load_rules
from solvency.regulation.sources import DOUBTS
from solvency.results.regulation import MarginEstimate, RiskMargin, TotalStandardFormula

Discounting = Callable[[Vector], Vector]
CapitalBasis = Literal["standard_formula", "model"]
RunOffBasis = Literal["best_estimate", "cascade"]
_SCOPE = (
    "It covers reserve risk alone. The legal margin also covers premium, catastrophe, reinsurer "
    "default, operational and unavoidable market risk."
)


def cost_of_capital(law: MarginRules, capital: Vector, discount: Discounting) -> float:
    """Article 37(1). `capital` is held from time 0, 1, ..., and paid for at each year's end."""
    ends = np.arange(1.0, len(capital) + 1)
    return law.cost_of_capital * float((time_weights(law, len(capital)) * capital) @ discount(ends))


def time_weights(law: MarginRules, years: int) -> Vector:
    return np.maximum(law.time_factor ** np.arange(float(years)), law.time_factor_floor)


def best_estimates(cash_flows: Vector, discount: Discounting) -> Vector:
    """The value, at the start of each year, of the payments still to come, made at mid-year."""
    years = np.arange(len(cash_flows), dtype=np.float64)
    present = cash_flows * discount(years + 0.5)
    return np.asarray(present[::-1].cumsum()[::-1] / discount(years))


@dataclass(frozen=True, kw_only=True)
class Cascade:
    """The model's VaR of each future year's CDR, as present values at the valuation date."""

    total: Sequence[float]  # lines with no triangle count in its first year only
    lines: Mapping[str, Sequence[float]]  # those with a triangle, by name


def risk_margin(
    rules: Rules,
    lines: Lines,
    standard: TotalStandardFormula,
    cascade: Cascade | None,
    discount: Discounting | None,
) -> RiskMargin | None:
    """Formula and model capital, each run off both ways; None where neither way can be had.

    `discount` is the basic risk-free curve.
    """
    versions = {name: load_rules(name).risk_margin for name in VERSIONS}
    costing = _Costing(rules.risk_margin, versions, discount or np.ones_like)
    run_offs, notes = _run_offs(lines, costing.discount)
    shares = {name: standard.contributions[name] * path for name, path in run_offs.items()}
    patterns: dict[RunOffBasis, Vector] = {}
    if run_offs:
        volumes = [max(0.0, line.best_estimate) for line in lines]
        patterns["best_estimate"] = np.average(list(run_offs.values()), axis=0, weights=volumes)
    openings: dict[CapitalBasis, float] = {"standard_formula": standard.capital}
    if cascade and cascade.total[0] > 0:
        openings["model"] = cascade.total[0]
        try:
            patterns["cascade"], more = _cascade(cascade, lines, shares, costing.discount)
            notes += more
        except NotApplicable as reason:
            notes.append(f"There is no margin from the cascade: {reason}.")
    elif cascade:
        notes.append("The model's capital is not above 0, so it gives no margin.")
    if not patterns:
        return None
    if discount is None:
        notes.append("No rate curve was given, so the cost of capital is not discounted.")
    notes += [
        f"The {name} formula {DOUBTS[law.evidence]}."
        for name, law in versions.items()
        if law.evidence in DOUBTS
    ]
    return RiskMargin(
        cost_of_capital=rules.risk_margin.cost_of_capital,
        discounted=discount is not None,
        estimates=tuple(
            costing.estimate(capital, run_off, opening * pattern, shares)
            for capital, opening in openings.items()
            for run_off, pattern in patterns.items()
        ),
        notes=(_SCOPE, *notes),
    )


def formula_margin(
    rules: Rules, lines: Lines, standard: TotalStandardFormula, discount: Discounting
) -> tuple[MarginEstimate, tuple[str, ...]]:
    """The first estimate, which needs no model, with the notes on its run-off."""
    margin = risk_margin(rules, lines, standard, None, discount)
    if margin is None:
        raise NotApplicable("no line has a paid pattern for the SCR to run off with")
    return margin.estimates[0], tuple(text for text in margin.notes if text != _SCOPE)


def _cascade(
    cascade: Cascade, lines: Lines, shares: Mapping[str, Vector], discount: Discounting
) -> tuple[Vector, list[str]]:
    """Each year's capital, valued when it is held, as a share of today's; with notes."""
    for line in lines:
        if len(cascade.lines.get(line.name, line.cash_flows)) < 2 and any(line.cash_flows[1:]):
            raise NotApplicable(f"{line.name} has no figures beyond its first year")
    held = np.maximum(cascade.total, 0.0) / discount(np.arange(float(len(cascade.total))))
    notes = []
    if min(cascade.total) < 0:
        notes.append("No capital is held in a year whose 1-in-200 result is still a gain.")
    others = [
        line.name for line in lines if line.name not in cascade.lines and line.best_estimate > 0
    ]
    if others:
        if not shares:
            raise NotApplicable(f"there is no payment pattern to run off {', '.join(others)}")
        extra = np.sum([shares[name] for name in others], axis=0)
        held = np.pad(held, (0, max(0, len(extra) - len(held))))
        held[1 : len(extra)] += extra[1:]
        notes.append(
            "After its first year, the cascade takes lines with no triangle at their contribution "
            "to the standard formula."
        )
    return held / held[0], notes


@dataclass(frozen=True)
class _Costing:
    law: MarginRules
    versions: Mapping[str, MarginRules]
    discount: Discounting

    def estimate(
        self,
        capital: CapitalBasis,
        run_off: RunOffBasis,
        held: Vector,
        shares: Mapping[str, Vector],
    ) -> MarginEstimate:
        """Article 37(3) shares the margin by each line's contribution over the whole run-off."""
        amount = cost_of_capital(self.law, held, self.discount)
        costs = {
            name: cost_of_capital(self.law, path, self.discount)
            for name, path in shares.items()
            if (capital, run_off) == ("standard_formula", "best_estimate")
        }
        whole = sum(costs.values())
        return MarginEstimate(
            capital=capital,
            run_off=run_off,
            amount=amount,
            by_rules={
                name: cost_of_capital(law, held, self.discount)
                for name, law in self.versions.items()
            },
            capital_by_year=tuple(held.tolist()),
            by_line={name: amount * cost / whole if whole else 0.0 for name, cost in costs.items()},
        )


def _run_offs(lines: Lines, discount: Discounting) -> tuple[dict[str, Vector], list[str]]:
    """The share of each line's best estimate left at the start of each year, with notes."""
    years = max((len(line.cash_flows) for line in lines), default=0)
    own, notes = {}, []
    for line in lines:
        flows = np.pad(np.array(line.cash_flows, dtype=float), (0, years - len(line.cash_flows)))
        values = best_estimates(flows, discount)
        if years and values[0] > 0 and line.best_estimate > 0:
            own[line.name] = np.maximum(values, 0.0) / values[0]
            if values.min() < 0:
                notes.append(f"{line.name} holds no capital once its best estimate turns negative.")
    if not own:
        return {}, []
    known = [line for line in lines if line.name in own]
    average = np.average(list(own.values()), axis=0, weights=[line.best_estimate for line in known])
    notes += [
        f"{line.name} has no payment pattern, so it runs off like the other lines."
        for line in lines
        if line.name not in own and line.best_estimate > 0
    ]
    return {line.name: own.get(line.name, average) for line in lines}, notes
