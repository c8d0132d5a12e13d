"""The regulatory figures of a run, beyond the standard formula of its lines and total."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solvency.arrays import whole_sum
from solvency.capital.like_for_like import assess_line
from solvency.capital.methods import by_name, selected_methods
from solvency.capital.totals import Joining, Sum
from solvency.errors import NotApplicable
from solvency.messages import Message, listed, sentences
from solvency.models.outlook import Outlook
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.regulation import checks, workings
from solvency.regulation.inputs import PositionInputs
from solvency.regulation.line import Lines, by_segment
from solvency.regulation.position import from_last_scr, model_sigmas, position
from solvency.regulation.provisions.margin import line_margin
from solvency.regulation.risk_margin import Cascade, risk_margin
from solvency.regulation.sources import rules_used
from solvency.regulation.usp.estimate import own_sigmas
from solvency.regulation.volumes import premium_volume
from solvency.results.regulation import (
    BASIS_LABELS,
    Basis,
    Position,
    Provisions,
    ProvisionsMargin,
    Regulation,
    RiskAdjustment,
    RiskMargin,
    TotalStandardFormula,
    Usp,
)
from solvency.runner.provisions import TechnicalProvisions
from solvency.sampling.distributions import quantile
from solvency.sampling.pool import Pool


def regulatory_results(
    portfolio: Portfolio,
    usps: Mapping[str, Usp],
    selected: Sum,
    pool: Pool,
    provisions: TechnicalProvisions,
) -> tuple[Regulation, list[Message]]:
    rules, inputs = portfolio.rules, portfolio.inputs
    lines, cascade = portfolio.regulatory_lines, _cascade(portfolio, selected)
    messages = [*checks.formula_warnings(rules, lines), *checks.usp_warnings(lines, usps)]
    totals = _bases(portfolio, usps, cascade, messages)
    positions = solvency_positions(portfolio, totals, messages)
    messages += provisions.messages
    margin = _risk_margin(portfolio, cascade, pool)
    premium_risk = premium_volume(rules, lines) > 0
    regulation = Regulation(
        rules=rules_used(
            rules,
            lines,
            inputs.solvency_position,
            usp="usp" in totals,
            risk_margin=margin is not None,
            valuation_date=portfolio.valuation_date,
        ),
        scope=_scope(positions, premium_risk),
        premium_risk=premium_risk,
        with_usp=totals.get("usp"),
        with_model=totals.get("model"),
        risk_margin=margin,
        provisions_margin=provisions.margin,
        risk_adjustment=cascade and _risk_adjustment(portfolio, selected),
        positions=positions,
        provisions=tuple(
            _provisions(key, members, provisions.margin)
            for key, members in by_segment(lines).items()
        ),
        discount=_curves(portfolio),
        workings=(
            *workings.formula_workings(rules, totals),
            *workings.usp_workings(usps),
            *workings.margin_workings(margin),
            *workings.position_workings(positions),
        ),
        warnings=sentences(messages),
    )
    return regulation, messages


def _cascade(portfolio: Portfolio, selected: Sum) -> Cascade | None:
    # With no triangle at all, the "model" is the standard formula over again.
    if selected.total and (modelled := [line.name for line in portfolio.lines if line.book]):
        by_line = {name: selected.lines[name].cdr_value_at_risk_by_year for name in modelled}
        return Cascade(total=selected.total.cdr_value_at_risk_by_year, lines=by_line)
    return None


def _risk_margin(portfolio: Portfolio, cascade: Cascade | None, pool: Pool) -> RiskMargin | None:
    """No part of it takes the volatility adjustment (EIOPA's long-term guarantees Guideline 2).

    Its capital rests on discounted reserves, so the selected methods run again on the basic curve.
    """
    if (basic := portfolio.on_basic_rates()) is not portfolio:
        portfolio = basic
        if cascade:
            total = Sum(Joining(portfolio), selected_methods(portfolio))
            for line in by_name(portfolio):
                total.add(line, assess_line(portfolio, line, line.selected_method or "", pool))
            cascade = _cascade(portfolio, total)
    lines, standard = portfolio.regulatory_lines, portfolio.formula.total()
    margin = risk_margin(portfolio.rules, lines, standard, cascade, portfolio.curve)
    if margin and (names := listed(line.name for line in _on_own_curves(portfolio))):
        text = f"The cost of capital takes the portfolio's curve alone, and not that of {names}."
        return margin.model_copy(update={"notes": (*margin.notes, text)})
    return margin


def _on_own_curves(portfolio: Portfolio) -> list[Line]:
    return [line for line in portfolio.lines if line.curve and line.curve != portfolio.curve]


def _curves(portfolio: Portfolio) -> str | None:
    """The portfolio's curve in words, and those of lines that have their own."""
    shared = portfolio.curve.description if portfolio.curve else None
    own = [f"{one.name}: {one.curve.description}" for one in _on_own_curves(portfolio) if one.curve]
    if not own:
        return shared
    others = [f"Other lines: {shared or 'none'}"] * (len(own) < len(portfolio.lines))
    return ". ".join([*own, *others])


def _bases(
    portfolio: Portfolio, usps: Mapping[str, Usp], model: Cascade | None, say: list[Message]
) -> dict[Basis, TotalStandardFormula]:
    """The formula as it stands, with USP estimates, and with the model's sigmas."""
    formula, lines = portfolio.formula, portfolio.regulatory_lines
    totals: dict[Basis, TotalStandardFormula] = {"standard_formula": formula.total()}
    if any(usp.reserve_method or usp.premium for usp in usps.values()):
        own = {line.name: own_sigmas(line, usps[line.name]) for line in lines}
        totals["usp"] = replace(formula, own=own).total()
    if model:
        capital = {name: by_year[0] for name, by_year in model.lines.items()}
        try:
            own = model_sigmas(portfolio.rules, lines, capital)
        except NotApplicable as reason:
            text = f"There is no illustration with model capital: {reason}."
            say.append(Message("no_model_illustration", text))
            return totals
        totals["model"] = replace(formula, own=own).total()
    return totals


def solvency_positions(
    portfolio: Portfolio, totals: Mapping[Basis, TotalStandardFormula], say: list[Message]
) -> tuple[Position, ...]:
    if (inputs := portfolio.inputs.solvency_position) is None:
        return ()
    if inputs.last_scr is not None:
        return _from_last_scr(portfolio, inputs, say)
    rules, lines, unit, found = portfolio.rules, portfolio.regulatory_lines, portfolio.unit, []
    for basis, risk in totals.items():
        try:
            found.append(position(rules, inputs, lines, basis=basis, risk=risk, unit=unit))
        except NotApplicable as reason:
            say.append(Message("no_scr", f"{BASIS_LABELS[basis]}: there is no SCR, as {reason}."))
            if not found:  # the other bases mean nothing without the standard formula
                break
    say += checks.floor_warnings(found[:1])
    return tuple(found)


def _from_last_scr(
    portfolio: Portfolio, inputs: PositionInputs, say: list[Message]
) -> tuple[Position, ...]:
    try:
        found = from_last_scr(portfolio.rules, inputs, portfolio.regulatory_lines, portfolio.unit)
    except NotApplicable as reason:
        say.append(Message("no_mcr", f"There is no MCR, as {reason}."))
        return ()
    say += [*checks.floor_warnings([found]), *checks.last_scr_warnings(portfolio.rules, inputs)]
    return (found,)


def _scope(positions: Sequence[Position], premium_risk: bool) -> str:
    if positions and positions[0].scr:
        return (
            "The SCR joins premium and reserve risk, calculated here, with the other modules as "
            "they were supplied."
        )
    covered = "premium and reserve risk" if premium_risk else "reserve risk"
    text = f"These figures cover {covered} only, which is one part of the SCR."
    return f"{text} The MCR rests on the last SCR, as it was supplied." if positions else text


def _risk_adjustment(portfolio: Portfolio, selected: Sum) -> RiskAdjustment:
    inputs, total = portfolio.inputs.risk_adjustment, selected.outlook
    modelled = [line for line in portfolio.lines if line.book]

    def margin(outlook: Outlook) -> float:
        amount = quantile(getattr(outlook, inputs.horizon), inputs.confidence)
        return amount - outlook.opening_reserve

    notes = [
        "It covers incurred claims only, on the basis of the capital figures. IFRS 17 shows "
        "reinsurance held apart.",
        _on_discounting(portfolio),
    ]
    undated = [line.name for line in modelled if line.curve and not line.regulatory.cash_flows]
    if undated:
        notes.append(f"That does not hold where there are no cash flows: {', '.join(undated)}.")
    if bare := [line.name for line in portfolio.lines if not line.book]:
        notes.append(f"The total counts {', '.join(bare)} too, at the formula's volatility.")
    if margin(total) < 0:
        notes.append("It is negative: the opening reserve already exceeds that confidence level.")
    return RiskAdjustment(
        confidence=inputs.confidence,
        horizon=inputs.horizon,
        amount=margin(total),
        opening_reserve=total.opening_reserve,
        by_line={line.name: margin(selected.outlooks[line.name]) for line in modelled},
        notes=tuple(notes),
    )


def _on_discounting(portfolio: Portfolio) -> str:
    shared = "discounted on the portfolio's curve" if portfolio.curve else "not discounted"
    own = [line.name for line in _on_own_curves(portfolio) if line.book]
    if not own:
        return f"It is {shared}."
    if len(own) == sum(line.book is not None for line in portfolio.lines):
        return "It is discounted on each line's own curve."
    return f"It is discounted on the line's own curve for {listed(own)}. The rest is {shared}."


def _provisions(segment: str, lines: Lines, margin: ProvisionsMargin | None) -> Provisions:
    return Provisions(
        segment=segment,
        claims_gross=whole_sum([line.gross_best_estimate for line in lines]),
        claims_net=sum(line.best_estimate for line in lines),
        premium_net=whole_sum([line.premium_provision.net for line in lines]),
        premium_gross=whole_sum([line.premium_provision.gross for line in lines]),
        risk_margin=whole_sum([line_margin(line, margin) for line in lines]),
    )
