"""The risk margin of the technical provisions (Articles 37 to 39), simplified by Article 58.

The margin on reserve risk is scaled to the SCR of the reference undertaking: one that takes over
the lines with their reinsurance, writes nothing new and avoids market risk.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from solvency.errors import NotApplicable
from solvency.messages import listed
from solvency.regulation.inputs import HealthModules, Operational, PositionInputs
from solvency.regulation.law import Rules
from solvency.regulation.line import Lines, RegulatoryLine
from solvency.regulation.provisions.workings import margin_exhibits
from solvency.regulation.risk_margin import Discounting, formula_margin
from solvency.regulation.scr import solvency_capital
from solvency.regulation.standard_formula import StandardFormula
from solvency.results.regulation import ProvisionsMargin, Scr

_SCOPE = (
    "The SCR covers premium, reserve, catastrophe, lapse, default and operational risk, with no "
    "new business, market risk or tax relief. All of it runs off with the claims provisions."
)


def provisions_margin(
    rules: Rules, position: PositionInputs | None, lines: Lines, discount: Discounting | None
) -> ProvisionsMargin:
    """`lines` and `discount` are on basic risk-free rates. Raises `NotApplicable`."""
    if position is None:
        raise NotApplicable("it needs the modules of the SCR, under `solvency_position`")
    if position.last_scr is not None:
        raise NotApplicable("it needs the modules of the SCR, which `last_scr` does not give")
    if discount is None:
        raise NotApplicable("it needs the portfolio's rate curve, under `discount`")
    scr = _reference_scr(rules, position, lines)
    standard = StandardFormula(rules=rules, lines=lines, own={}).total()
    if standard.capital <= 0:
        raise NotApplicable("there is no reserve risk for the SCR to run off with")
    first, notes = formula_margin(rules, lines, standard, discount)
    scale = scr.total / standard.capital
    margin = ProvisionsMargin(
        amount=scale * first.amount,
        scr=scr,
        scale=scale,
        by_rules={name: scale * amount for name, amount in first.by_rules.items()},
        capital_by_year=tuple(scale * capital for capital in first.capital_by_year),
        by_line={name: scale * amount for name, amount in first.by_line.items()},
        notes=(_SCOPE, *notes, *_notes(lines, first.by_line)),
    )
    workings = tuple(margin_exhibits(rules.risk_margin, margin, first, lines, discount))
    return margin.model_copy(update={"workings": workings})


def line_margin(line: RegulatoryLine, margin: ProvisionsMargin | None) -> float | None:
    """A booked margin takes the place of the line's share, and moves no other line's."""
    if line.inputs.risk_margin is not None:
        return line.inputs.risk_margin
    return margin.by_line[line.name] if margin else None


def _reference_scr(rules: Rules, position: PositionInputs, lines: Lines) -> Scr:
    """Article 38. Life obligations go to another undertaking, with their operational risk."""
    if rules.aggregation is None or rules.operational is None:
        raise NotApplicable(f"the {rules.name} rules hold no module correlations")
    risk = StandardFormula(rules=rules, lines=[*map(_closed, lines)], own={}).total()
    health, operational = position.health, position.operational
    modules = PositionInputs(
        market=0.0,
        default=position.default,
        non_life=position.non_life,
        health=HealthModules(catastrophe=health.catastrophe, lapse=health.lapse),
        operational=Operational(
            earned_premium=operational.earned_premium,
            prior_earned_premium=operational.prior_earned_premium,
            technical_provisions=operational.technical_provisions,
        ),
    )
    return solvency_capital(
        rules.aggregation,
        rules.operational,
        modules,
        non_life_risk=risk.non_life.premium_and_reserve,
        health_risk=risk.health.premium_and_reserve,
    )


def _closed(line: RegulatoryLine) -> RegulatoryLine:
    """Closed to new business."""
    volume = line.inputs.unearned.net_premium if line.inputs.unearned else 0.0
    inputs = line.inputs.model_copy(update={"premium": None, "premium_volume": volume})
    return replace(line, inputs=inputs)


def _notes(lines: Lines, shares: Mapping[str, float]) -> Iterator[str]:
    if names := listed(line.name for line in lines if line.inputs.unearned is None):
        yield f"It counts no premium risk for lines with no `unearned`: {names}."
    if names := listed(one.name for one in lines if one.inputs.unearned and not shares[one.name]):
        yield f"It is shared by reserve risk, so the other lines bear the premium risk of {names}."
