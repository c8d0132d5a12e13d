"""The solvency position on one basis, and the sigmas behind the model illustration."""

from collections.abc import Mapping

from solvency.errors import NotApplicable
from solvency.regulation.inputs import PositionInputs
from solvency.regulation.law import Rules
from solvency.regulation.line import Lines, by_segment
from solvency.regulation.mcr import minimum_capital
from solvency.regulation.own_funds import mcr_cover, scr_cover
from solvency.regulation.scr import solvency_capital
from solvency.regulation.standard_formula import OwnSigmas, StandardFormula
from solvency.regulation.volumes import reserve_volume
from solvency.results.regulation import BASIS_LABELS, Basis, Position, TotalStandardFormula


def position(
    rules: Rules,
    inputs: PositionInputs,
    lines: Lines,
    *,
    basis: Basis,
    risk: TotalStandardFormula,
    unit: float,
) -> Position:
    if rules.aggregation is None or rules.operational is None:
        raise NotApplicable(f"the {rules.name} rules hold no module correlations")
    scr = solvency_capital(
        rules.aggregation,
        rules.operational,
        inputs,
        non_life_risk=risk.non_life.premium_and_reserve,
        health_risk=risk.health.premium_and_reserve,
    )
    if scr.before_add_on < 0:
        raise NotApplicable("the adjustments exceed the loss that they are to absorb")
    mcr = (
        minimum_capital(rules, inputs.mcr, lines, scr=scr.total, unit=unit) if inputs.mcr else None
    )
    law, funds = rules.own_funds, inputs.own_funds
    return Position(
        basis=basis,
        label=BASIS_LABELS[basis],
        scr=scr,
        mcr=mcr,
        scr_cover=scr_cover(law, funds, scr.total) if law and funds else None,
        mcr_cover=mcr_cover(law, funds, mcr.total) if law and funds and mcr else None,
    )


def from_last_scr(rules: Rules, inputs: PositionInputs, lines: Lines, unit: float) -> Position:
    """The MCR of a quarter with no new SCR, between shares of the last one."""
    assert inputs.mcr and inputs.last_scr  # refused on entry otherwise
    mcr = minimum_capital(rules, inputs.mcr, lines, scr=inputs.last_scr, unit=unit)
    if mcr is None:
        raise NotApplicable(f"the {rules.name} rules hold none")
    law, funds = rules.own_funds, inputs.own_funds
    return Position(
        basis="standard_formula",
        label="From the last SCR",
        scr=None,
        mcr=mcr,
        scr_cover=None,
        mcr_cover=mcr_cover(law, funds, mcr.total) if law and funds else None,
        last_scr=inputs.last_scr,
    )


def model_sigmas(rules: Rules, lines: Lines, capital: Mapping[str, float]) -> dict[str, OwnSigmas]:
    """Each segment's model capital over 3 x its volume. `capital` is by line, where modelled.

    Lines of one segment add up, as the formula implies; one with no model keeps the formula.
    """
    if rules.formula.multiplier is None:
        raise NotApplicable(f"under {rules.name}, capital is not a multiple of sigma")
    formula = StandardFormula(rules=rules, lines=lines, own={})
    sigmas: dict[str, OwnSigmas] = {}
    for members in by_segment(lines).values():
        if not any(line.name in capital for line in members):
            continue
        amount = sum(capital.get(line.name, formula.line(line).capital) for line in members)
        volume = reserve_volume(members)
        if amount < 0 or (amount and not volume):
            fault = "negative model capital" if amount < 0 else "model capital but no volume"
            raise NotApplicable(f"{members[0].segment.name} has {fault}, which no sigma can give")
        sigma = amount / (rules.formula.multiplier * volume) if volume else 0.0
        sigmas |= {line.name: OwnSigmas(reserve=sigma, is_usp=False) for line in members}
    return sigmas
