"""Which legal figures a run rests on, and how well each has been checked."""

from datetime import date

from solvency.regulation.inputs import PositionInputs
from solvency.regulation.law import Cited, Rules
from solvency.regulation.line import Lines, by_segment
from solvency.regulation.own_funds import excess_restricted
from solvency.regulation.volumes import premium_volume
from solvency.results.regulation import Evidence, RulesUsed, Source

DOUBTS: dict[Evidence, str] = {
    "single_source": "rests on one source",
    "unverified": "is unverified",
    "user": "comes from the portfolio's own rule file",
}


def rules_used(
    rules: Rules,
    lines: Lines,
    position: PositionInputs | None,
    *,
    usp: bool,
    risk_margin: bool,
    valuation_date: date | None,
) -> RulesUsed:
    wanted = _groups(rules, lines, position) | {"usp": usp, "risk_margin": risk_margin}
    sources = tuple(
        Source(title=field.title or key, **group.model_dump(include=set(Cited.model_fields)))
        for key, field in Rules.model_fields.items()
        if wanted.get(key) and (group := getattr(rules, key))
    )
    caveats = [_caveat(source) for source in sources if source.evidence in DOUBTS]
    funds = position.own_funds if position else None
    if rules.own_funds and funds and excess_restricted(rules.own_funds, funds):
        caveats.append("Restricted Tier 1 above its limit counts as Tier 2, on one source.")
    day = valuation_date
    if day and not (rules.valid_from or day) <= day <= (rules.valid_to or day):
        caveats.insert(0, f"The {rules.name} rules are not those in force on {day}.")
    return RulesUsed(
        name=rules.name,
        title=rules.title,
        valid_from=rules.valid_from,
        valid_to=rules.valid_to,
        sources=sources,
        caveats=tuple(filter(None, (*caveats, rules.caveat))),
    )


def _groups(rules: Rules, lines: Lines, position: PositionInputs | None) -> dict[str, bool]:
    modules = [members[0].segment.module for members in by_segment(lines).values()]
    inputs = [line.inputs for line in lines]
    mcr = position.mcr if position else None
    new_scr = position is not None and position.last_scr is None
    return {
        "formula": True,
        "future_premium": any(line.premium and line.premium.future_long for line in inputs),
        "non_life_sigmas": "non_life" in modules,
        "health_sigmas": "health" in modules,
        "non_proportional": premium_volume(rules, lines) > 0
        or (new_scr and any(line.unearned for line in inputs)),
        "geographic": any(line.regions for line in inputs),
        "non_life_correlation": modules.count("non_life") > 1,
        "health_correlation": modules.count("health") > 1,
        "adverse_development_cover": any(line.adverse_development_cover for line in inputs),
        "aggregation": new_scr,
        "operational": new_scr,
        "mcr": mcr is not None,
        "mcr_factors": mcr is not None,
        "mcr_floors": bool(mcr and mcr.undertaking),
        "own_funds": bool(position and position.own_funds),
    }


def _caveat(source: Source) -> str:
    sentence = f"{source.title}: this {DOUBTS[source.evidence]} ({source.reference})."
    return f"{sentence} {source.note}" if source.note else sentence
