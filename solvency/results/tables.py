"""Stored results as DataFrames. A figure that does not exist is missing, never zero."""

from collections.abc import Sequence

import pandas as pd

from solvency.results.line import Capital, LineResult
from solvency.results.method import MethodResult, OriginResult, Risk
from solvency.results.total import Total

FrameRow = dict[str, str | float | None]
_HORIZONS = ("one_year", "ultimate")
_RISK_COLUMNS = [f"{horizon}_{name}" for horizon in _HORIZONS for name in Risk.model_fields]


def summary(lines: Sequence[LineResult], total: Total) -> pd.DataFrame:
    rows = [
        {"line": line.name, "segment": line.segment, "method": line.selected_method}
        | _headline(line.best_estimate, line.selected, line.standard_formula.capital)
        for line in lines
    ]
    last = _headline(total.best_estimate, total.selected, total.standard_formula.capital)
    return _frame([*rows, {"line": "Total"} | last], ["line"], ["segment", "method"], list(last))


def by_method(lines: Sequence[LineResult]) -> pd.DataFrame:
    rows = [
        {"line": line.name, "method": name, "status": result.status, "reason": result.reason}
        | _figures(result)
        for line in lines
        for name, result in line.methods.items()
    ]
    figures = ["reserve", "opening_reserve", *_RISK_COLUMNS]
    return _frame(rows, ["line", "method"], ["status", "reason"], figures)


def by_origin(lines: Sequence[LineResult]) -> pd.DataFrame:
    rows = [
        {"line": line.name, "method": name, "origin": origin.origin} | _figures(origin)
        for line in lines
        for name, result in line.methods.items()
        for origin in result.by_origin
    ]
    figures = ["reserve", "opening_reserve", *_RISK_COLUMNS]
    return _frame(rows, ["line", "method", "origin"], [], figures)


def cash_flows(lines: Sequence[LineResult]) -> pd.DataFrame:
    rows = [{"line": line.name} | flow.model_dump() for line in lines for flow in line.cash_flows]
    return _frame(rows, ["line", "year"], ["ends"], ["amount", "discounted"])


def _headline(best_estimate: float, capital: Capital | None, standard_formula: float) -> FrameRow:
    return {
        "best_estimate": best_estimate,
        "one_year_value_at_risk": capital.one_year.value_at_risk if capital else None,
        "simulation_error": capital.one_year.simulation_error if capital else None,
        "ultimate_value_at_risk": capital.ultimate.value_at_risk if capital else None,
        "standard_formula": standard_formula,
    }


def _figures(result: MethodResult | OriginResult) -> FrameRow:
    row: FrameRow = {"reserve": result.reserve, "opening_reserve": result.opening_reserve}
    for horizon in _HORIZONS:
        if risk := getattr(result, horizon):
            row |= {f"{horizon}_{name}": value for name, value in risk.model_dump().items()}
    return row


def _frame(
    rows: Sequence[object], index: list[str], words: list[str], figures: list[str]
) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=[*index, *words, *figures])
    return frame.astype(dict.fromkeys(figures, "float64")).set_index(index)
