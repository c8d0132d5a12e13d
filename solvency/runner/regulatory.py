"""The regulatory figures of a run. The runner makes these calls, in this order:

    rules = load_rules(choice, valuation_date, folder)       # solvency.regulation.rules
    segment = find_segment(label)                            # rules.correlation(segment, other)
    curve = load_curve(inputs.discount, folder, valuation_date)   # solvency.regulation.curves
    problems = regulatory_problems(rules, inputs, lines, currency)
    standard = standard_figures(rules, lines)
    regulation = regulatory_results(rules, inputs, lines, standard, model, curve=curve, ...)

`lines` are `RegulatoryLine`s. `curve` is None without `discount`; otherwise it is the picklable
`Book.discount`, with `.description` and `.warnings`. A run record copies `inputs.discount.file`,
and the rule file where `is_rule_file(choice)`. Loading raises `InputError`. `regulatory_problems`
reads only the lines' names, segments and inputs, so it can run before any reserve is known.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from solvency.results.regulation import LineStandardFormula, TotalStandardFormula, Usp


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


@dataclass(frozen=True, kw_only=True)
class ModelFigures:
    """Pass None in its place where a selected method is unavailable."""

    lines: Mapping[str, ModelRisk]  # by name; only lines with a triangle
    total: ModelRisk  # the whole portfolio, after the copula


# regulatory_problems(rules, inputs: PortfolioInputs, lines, currency: str | None) -> list[str]
# standard_figures(rules, lines) -> StandardFigures
# regulatory_results(rules, inputs, lines, standard, model: ModelFigures | None, *,
#     curve: Curve | None, unit: float, valuation_date: date | None) -> Regulation
