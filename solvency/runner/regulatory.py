"""The regulatory figures of a run.

`standard_figures` needs no simulation. `regulatory_results` adds all that needs the model.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from solvency.arrays import whole_sum
from solvency.errors import NotApplicable
from solvency.regulation import checks, workings
from solvency.regulation.curves import Curve
from solvency.regulation.inputs import PortfolioInputs, PositionInputs, RiskAdjustmentInputs
from solvency.regulation.law import Rules
from solvency.regulation.line import RegulatoryLine, by_segment
from solvency.regulation.position import model_sigmas, position
from solvency.regulation.risk_margin import Cascade, risk_margin
from solvency.regulation.sources import rules_used
from solvency.regulation.standard_formula import StandardFormula
from solvency.regulation.usp.estimate import line_usp, own_sigmas
from solvency.regulation.volumes import premium_volume
from solvency.results.regulation import (
    BASIS_LABELS,
    Basis,
    LineStandardFormula,
    Position,
    Provisions,
    Regulation,
    RiskAdjustment,
    TotalStandardFormula,
    Usp,
)

Lines = Sequence[RegulatoryLine]


@dataclass(frozen=True, kw_only=True)
class StandardFigures:
    """What needs no simulation. The mappings are by line name."""

    lines: Mapping[str, LineStandardFormula]
    usp: Mapping[str, Usp]
    total: TotalStandardFormula


@dataclass(frozen=True, kw_only=True)
class ModelRisk:
    """The selected method's view of one line or of the total, on the basis of the comparison.

    That is net of reinsurance, and in present values at the valuation date where there is a curve.
    """

    opening_reserve: float
    value_at_risk_by_year: tuple[float, ...]  # of each future year's CDR; [0] is the capital
    ultimate_quantile: Callable[[float], float]  # the outstanding amount at a level
    one_year_quantile: Callable[[float], float]

    @property
    def capital(self) -> float:
        return self.value_at_risk_by_year[0]


@dataclass(frozen=True, kw_only=True)
class ModelFigures:
    """Pass None in its place where a selected method is unavailable."""

    lines: Mapping[str, ModelRisk]  # by name; only lines with a triangle
    total: ModelRisk  # the whole portfolio, after the copula

    @property
    def cascade(self) -> Cascade:
        lines = {name: risk.value_at_risk_by_year for name, risk in self.lines.items()}
        return Cascade(total=self.total.value_at_risk_by_year, lines=lines)


def standard_figures(rules: Rules, lines: Lines) -> StandardFigures:
    formula = StandardFormula(rules=rules, lines=lines, own={})
    return StandardFigures(
        lines={line.name: formula.line(line) for line in lines},
        usp={line.name: line_usp(rules, line, lines) for line in lines},
        total=formula.total(),
    )


def regulatory_results(
    rules: Rules,
    inputs: PortfolioInputs,
    lines: Lines,
    standard: StandardFigures,
    model: ModelFigures | None,
    *,
    curve: Curve | None,
    unit: float,
    valuation_date: date | None,
) -> Regulation:
    # With no triangle at all, the "model" is the standard formula over again.
    model = model if model and model.lines else None
    totals, basis_warnings = _bases(rules, lines, standard, model)
    positions, position_warnings = _positions(rules, inputs.solvency_position, lines, totals, unit)
    cascade = model.cascade if model else None
    margin = risk_margin(rules, lines, standard.total, cascade, curve.basic if curve else None)
    premium_risk = premium_volume(rules, lines) > 0
    return Regulation(
        rules=rules_used(
            rules,
            lines,
            inputs.solvency_position,
            usp="usp" in totals,
            risk_margin=margin is not None,
            valuation_date=valuation_date,
        ),
        scope=_scope(positions, premium_risk),
        premium_risk=premium_risk,
        with_usp=totals.get("usp"),
        with_model=totals.get("model"),
        risk_margin=margin,
        risk_adjustment=model and _risk_adjustment(inputs.risk_adjustment, lines, model, curve),
        positions=positions,
        provisions=tuple(_provisions(key, members) for key, members in by_segment(lines).items()),
        discount=curve.description if curve else None,
        workings=(
            *workings.formula_workings(rules, totals),
            *workings.usp_workings(standard.usp),
            *workings.margin_workings(margin),
            *workings.position_workings(positions),
        ),
        warnings=(
            *checks.formula_warnings(rules, lines),
            *checks.usp_warnings(lines, standard.usp),
            *basis_warnings,
            *position_warnings,
            *checks.floor_warnings(positions[:1]),
        ),
    )


def _bases(
    rules: Rules, lines: Lines, standard: StandardFigures, model: ModelFigures | None
) -> tuple[dict[Basis, TotalStandardFormula], list[str]]:
    """The formula as it stands, with USP estimates, and with the model's sigmas."""
    totals: dict[Basis, TotalStandardFormula] = {"standard_formula": standard.total}
    if any(usp.reserve_method or usp.premium for usp in standard.usp.values()):
        own = {line.name: own_sigmas(line, standard.usp[line.name]) for line in lines}
        totals["usp"] = StandardFormula(rules=rules, lines=lines, own=own).total()
    if model:
        capital = {name: risk.capital for name, risk in model.lines.items()}
        try:
            own = model_sigmas(rules, lines, capital)
        except NotApplicable as reason:
            return totals, [f"There is no illustration with model capital: {reason}."]
        totals["model"] = StandardFormula(rules=rules, lines=lines, own=own).total()
    return totals, []


def _positions(
    rules: Rules,
    inputs: PositionInputs | None,
    lines: Lines,
    totals: Mapping[Basis, TotalStandardFormula],
    unit: float,
) -> tuple[tuple[Position, ...], list[str]]:
    if inputs is None:
        return (), []
    positions, warnings = [], []
    for basis, risk in totals.items():
        try:
            positions.append(position(rules, inputs, lines, basis=basis, risk=risk, unit=unit))
        except NotApplicable as reason:
            warnings.append(f"{BASIS_LABELS[basis]}: there is no SCR, as {reason}.")
            if not positions:  # the other bases mean nothing without the standard formula
                break
    return tuple(positions), warnings


def _scope(positions: Sequence[Position], premium_risk: bool) -> str:
    if positions:
        return (
            "The SCR joins premium and reserve risk, calculated here, with the other modules as "
            "they were supplied."
        )
    covered = "premium and reserve risk" if premium_risk else "reserve risk"
    return f"These figures cover {covered} only, which is one part of the SCR."


def _risk_adjustment(
    inputs: RiskAdjustmentInputs, lines: Lines, model: ModelFigures, curve: Curve | None
) -> RiskAdjustment:
    def margin(risk: ModelRisk) -> float:
        ultimate = inputs.horizon == "ultimate"
        quantile = risk.ultimate_quantile if ultimate else risk.one_year_quantile
        return quantile(inputs.confidence) - risk.opening_reserve

    notes = [
        "It covers incurred claims only, on the basis of the capital figures. IFRS 17 shows "
        "reinsurance held apart.",
        "It is discounted on the portfolio's curve." if curve else "It is not discounted.",
    ]
    undated = [line.name for line in lines if line.name in model.lines and not line.cash_flows]
    if curve and undated:
        notes.append(f"That does not hold where there are no cash flows: {', '.join(undated)}.")
    if bare := [line.name for line in lines if line.name not in model.lines]:
        notes.append(f"The total counts {', '.join(bare)} too, at the formula's volatility.")
    if margin(model.total) < 0:
        notes.append("It is negative: the opening reserve already exceeds that confidence level.")
    return RiskAdjustment(
        confidence=inputs.confidence,
        horizon=inputs.horizon,
        amount=margin(model.total),
        opening_reserve=model.total.opening_reserve,
        by_line={name: margin(risk) for name, risk in model.lines.items()},
        notes=tuple(notes),
    )


def _provisions(segment: str, lines: Lines) -> Provisions:
    return Provisions(
        segment=segment,
        claims_gross=whole_sum([line.gross_best_estimate for line in lines]),
        claims_net=sum(line.best_estimate for line in lines),
        premium_net=whole_sum([line.inputs.premium_provision for line in lines]),
    )
