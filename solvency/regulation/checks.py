"""Inputs that cannot work together, and inputs that the rules will pass over."""

from collections.abc import Iterator, Mapping, Sequence

from solvency.errors import InputError
from solvency.messages import Message, failed_check, note
from solvency.regulation.cover import segment_cover, why_no_credit
from solvency.regulation.inputs import McrInputs, PortfolioInputs, PositionInputs
from solvency.regulation.law import Rules
from solvency.regulation.line import Lines, RegulatoryLine, by_segment
from solvency.regulation.own_funds import scr_cover
from solvency.regulation.standard_formula import non_proportional_factor
from solvency.regulation.usp.pooling import WHOLE_SEGMENT
from solvency.regulation.volumes import premium_volume
from solvency.results.regulation import USP_METHODS, Position, Usp


def problems(
    rules: Rules, inputs: PortfolioInputs, lines: Lines, currency: str | None
) -> Iterator[InputError]:
    for members in by_segment(lines).values():
        covered = [line.name for line in members if line.inputs.adverse_development_cover]
        if len(covered) > 1:
            fix = "Give their combined effect as `factor` on one of them."
            text = f"{' and '.join(covered)} share a segment, which takes one cover. {fix}"
            yield InputError(text, key="adverse_development_cover", line=covered[-1])
    for line in lines:
        if line.inputs.usp.reserve_method == 1 and line.inputs.usp.reserve_history is None:
            text = "method 1 needs usp.reserve_history."
            yield InputError(text, key="usp.reserve_method", line=line.name)
    if (position := inputs.solvency_position) is None:
        return
    if position.last_scr is None:
        yield from _scr_problems(position, lines)
    elif position.mcr is None:
        text = "it serves only the MCR. Add `mcr`, with its undertaking or absolute_floor."
        yield InputError(text, key="solvency_position.last_scr")
    if position.mcr:
        yield from _mcr_problems(rules, position.mcr, lines, currency)


def _scr_problems(position: PositionInputs, lines: Lines) -> Iterator[InputError]:
    for line in lines:
        if not line.has_premium:
            fix = "Give premium_volume (0 for a line in run-off), or its parts under premium."
            text = f"the SCR needs each line's premium risk. {fix}"
            yield InputError(text, key="premium_volume", line=line.name)
    for module in dict.fromkeys(line.segment.module for line in lines):
        if "catastrophe" not in getattr(position, module).model_fields_set:
            key = f"solvency_position.{module}.catastrophe"
            yield InputError("give the capital for it, or 0.", key=key)


def _mcr_problems(
    rules: Rules, mcr: McrInputs, lines: Lines, currency: str | None
) -> Iterator[InputError]:
    for line in lines:
        text = "the MCR needs it. Give the net amount, or 0."
        if line.inputs.written_premium is None:
            yield InputError(text, key="written_premium", line=line.name)
        if line.premium_provision.net is None:
            text += " Or give `unearned`, from which it is calculated."
            yield InputError(text, key="premium_provision", line=line.name)
    if mcr.undertaking is None or rules.mcr is None:
        return
    where, fix = "solvency_position.mcr.undertaking", "Give absolute_floor in its place."
    if rules.mcr_floors is None:
        yield InputError(f"the {rules.name} rules hold no absolute floors. {fix}", key=where)
    elif (currency or "").upper() != rules.mcr_floors.currency:
        yield InputError(
            f"the law's floor is in {rules.mcr_floors.currency}, but the portfolio's "
            f"currency is {currency or 'not given'}. {fix}",
            key=where,
        )


def formula_warnings(rules: Rules, lines: Lines) -> Iterator[Message]:
    without = [line.name for line in lines if not line.has_premium]
    if without and premium_volume(rules, lines):
        text = f"Premium risk leaves out lines with no premium volume: {', '.join(without)}."
        yield Message("premium_risk_incomplete", text)
    for members in by_segment(lines).values():
        segment = members[0].segment
        cover = segment_cover(members)
        if cover and (reason := why_no_credit(rules, cover, rules.sigmas(segment).reserve)):
            text = f"{segment.name}: the adverse development cover earns no credit, as {reason}."
            yield Message("cover_without_credit", text)
        elif cover and any(line.paid or line.cash_flows for line in members):
            yield Message(
                "cover_not_modelled",
                f"{segment.name}: the adverse development cover counts in the standard formula "
                "but not in the model's capital of a line with a triangle, so the two are not like "
                "for like.",
            )
        placed = [line for line in members if line.inputs.regions]
        if placed and segment.key in rules.geographic.no_credit:
            text = f"{segment.name}: its regions are unused, as the rules allow it no credit."
            yield Message("regions_unused", text)
        elif 0 < len(placed) < len(members):
            text = f"{segment.name}: no geographic credit, as only some of its lines give regions."
            yield Message("regions_incomplete", text)
        elif placed and any(_overridden(line) for line in members):
            yield Message(
                "regions_with_override",
                f"{segment.name}: its regions count although a sigma is overridden. If that sigma "
                "is a USP, Annex III allows no geographic credit: remove regions.",
            )
        offered = rules.non_proportional.factors.get(segment.key, 1.0)
        uncovered = any(
            line.inputs.sigma.non_proportional_factor is None
            and non_proportional_factor(rules, line, members) > offered
            for line in members
        )
        if uncovered and premium_volume(rules, members):
            yield Message(
                "no_non_proportional_cover",
                f"{segment.name}: the {offered:.0%} factor on premium risk is not applied, since "
                "no line states non_proportional_cover.",
            )


def _overridden(line: RegulatoryLine) -> bool:
    return line.inputs.sigma.reserve is not None or line.inputs.sigma.premium is not None


def usp_warnings(lines: Lines, estimates: Mapping[str, Usp]) -> Iterator[Message]:
    for line in lines:
        usp, inputs = estimates[line.name], line.inputs.usp
        asked = {
            "method_1": inputs.reserve_history,
            "method_2": inputs.reserve_method == 2,
            "premium": inputs.premium_history,
        }
        for method, reason in usp.unavailable.items():
            if asked[method]:
                text = f"{line.name}: no USP estimate by {USP_METHODS[method]}. {reason}"
                yield Message("no_usp", text, line=line.name)
    for members in by_segment(lines).values():
        if len(members) > 1:
            yield from _on_pooling(members, [estimates[line.name] for line in members])


def _on_pooling(members: Lines, usps: Sequence[Usp]) -> Iterator[Message]:
    """How the data of a segment's lines were added up, for each method."""
    segment = members[0].segment.name
    for method, words in USP_METHODS.items():
        found = [estimate for usp in usps if (estimate := getattr(usp, method))]
        for one in found[0].conditions if found else ():
            if one.condition == WHOLE_SEGMENT:
                text = f"{segment}: a USP by {words} rests on the segment's data. {one.detail}"
                if one.status == "met":
                    yield note("usp_pooled", text)
                else:
                    yield Message("usp_data_differ", text)
    paid = [usp for line, usp in zip(members, usps, strict=True) if line.paid]
    if len(paid) > 1 and not any(usp.method_2 for usp in usps):
        reasons = " ".join(dict.fromkeys(usp.unavailable["method_2"] for usp in paid))
        text = f"{segment}: the sum of its lines gives no USP by reserve method 2. {reasons}"
        yield note("no_segment_usp", text)
    if len({line.inputs.usp.reserve_method for line in members} - {None}) > 1:
        yield Message(
            "usp_methods_differ",
            f"{segment}: its lines name different reserve methods, but a segment has one USP. The "
            "larger is taken. Give usp.reserve_method on one line only.",
        )


def last_scr_warnings(rules: Rules, position: PositionInputs) -> Iterator[Message]:
    """No cover of an old SCR is reported, but a shortfall must not pass unseen."""
    law, funds, scr = rules.own_funds, position.own_funds, position.last_scr
    if law and funds and scr and scr_cover(law, funds, scr).eligible_own_funds < scr:
        yield failed_check("own_funds_short", "Eligible own funds do not cover the last SCR.")


def floor_warnings(positions: Sequence[Position]) -> Iterator[Message]:
    """The law's floor is an amount of money, so it is the one figure that `unit` moves."""
    for position in positions:
        scr = position.scr.total if position.scr else position.last_scr or 0.0
        if position.mcr and position.mcr.total > 10 * scr:
            yield Message(
                "mcr_floor_out_of_scale",
                f"The MCR's floor, {position.mcr.total:,.0f}, is over ten times the SCR. Check "
                "`unit`, and that any absolute_floor is in it.",
            )
