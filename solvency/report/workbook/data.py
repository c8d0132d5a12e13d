"""The sheets of inputs, chain-ladder workings and cash flows."""

from collections.abc import Iterator, Sequence

from solvency.report.rolled import as_fitted, fitted_origins, partial_apart
from solvency.report.wording import prices
from solvency.report.workbook import chosen
from solvency.report.workbook.layout import Area, Fields, Items, Tab, columns, listing
from solvency.report.workbook.rolled import by_origin, fit_notes
from solvency.results.data import Grid
from solvency.results.line import LineResult
from solvency.results.portfolio import Results

_INPUTS: Fields = {
    "Segment": ("segment_title", "text"),
    "Basis": ("basis", "text"),
    "Best estimate": ("best_estimate", "amount"),
    "Its source": ("best_estimate_source", "text"),
    "Chain-ladder reserve": ("chain_ladder_reserve", "amount"),
    "Mack error": ("mack_se", "amount"),
    "Outstanding claims": ("reserve", "amount"),
    "Discounted": ("discounted_reserve", "amount"),
    "Capital is discounted": ("adjustments.discounted", "text"),
    "Reinsurance": ("adjustments.reinsurance", "text"),
    "Net share": ("adjustments.net_share", "percent"),
    "Scaled by": ("selected.scale", "factor"),
    "Booked shortfall": ("selected.shortfall", "amount"),
}
_CURRENCY: Fields = {
    "Currency": ("currency", "text"),
    "Divided by": ("exchange_rate", "factor"),
    "Own rate curve": ("discount", "text"),
}
_FORMULA: Fields = {
    "Segment": ("segment_name", "text"),
    "Reserve volume": ("volume", "amount"),
    "Standard sigma": ("standard_sigma", "percent"),
    "Sigma applied": ("sigma", "percent"),
    "Overridden": ("overridden", "text"),
    "Premium risk overridden": ("premium_overridden", "text"),
    "DIV": ("div", "factor"),
    "Capital": ("capital", "amount"),
}
_STEPS: Fields = {
    "From month": ("from_age", "count"),
    "To month": ("to_age", "count"),
    "Factor": ("factor", "factor"),
    "To ultimate": ("to_ultimate", "factor"),
    "Sigma": ("sigma", "factor"),
    "Standard error": ("standard_error", "factor"),
    "Kind": ("kind", "text"),
}
_ORIGINS: Fields = {
    "Origin": ("origin", "text"),
    "Latest": ("latest", "amount"),
    "Paid": ("paid", "amount"),
    "Ultimate": ("ultimate", "amount"),
    "Elapsed": ("elapsed", "percent"),
    "Reserve": ("reserve", "amount"),
    "Discounted reserve": ("discounted_reserve", "amount"),
    "Earned premium": ("earned_premium", "amount"),
}
_ERRORS: Fields = {
    "Mack error": ("mack_se", "amount"),
    "One-year error": ("one_year_se", "amount"),
}
_CASH_FLOWS: Fields = {
    "Year": ("year", "count"),
    "Year ending": ("ends", "date"),
    "Payments": ("amount", "amount"),
    "Discounted": ("discounted", "amount"),
}
_JUDGEMENT: Fields = {"Choice": ("description", "text"), "Reason": ("reason", "text")}


def sheets(results: Results) -> list[Tab]:
    lines = results.lines
    fits = [((line.name,), line.projection) for line in lines if line.projection]
    steps = [(name, step) for name, fit in fits for step in fit.steps]
    origins = [(name, origin) for name, fit in fits for origin in fit.by_origin]
    flows = [((line.name,), flow) for line in lines for flow in line.cash_flows]
    ratios = [table for line in lines for table in _link_ratios(line)]
    curve = f"Discounting: {results.regulation.discount or 'none'}."
    fields, why = by_origin(lines, _ORIGINS, _ERRORS)
    reserves = listing("Chain ladder, before reinsurance", ["Line"], fields, origins, why)
    before = chosen.before_choice(lines)
    factors = listing("Development factors", ["Line"], _STEPS, steps)
    return [
        Tab("Inputs", list(_inputs(lines)), [curve, *chosen.on_inputs(lines)]),
        Tab("Triangles", [table for line in lines for table in _triangles(line)], before),
        Tab("Factors", [factors, *ratios], [*fit_notes(lines), *before]),
        Tab("Reserves", [reserves], before),
        Tab(
            "Cash flows",
            [listing("Expected payments, before reinsurance", ["Line"], _CASH_FLOWS, flows)],
            [curve, *chosen.on_cash_flows(lines)],
        ),
    ]


def _inputs(lines: Sequence[LineResult]) -> Iterator[Area]:
    yield listing("Lines", ["Line"], _INPUTS, [((line.name,), line) for line in lines])
    formulas = [((line.name,), line.standard_formula) for line in lines]
    yield listing("Standard formula, reserve risk alone", ["Line"], _FORMULA, formulas)
    entries = [((line.name,), entry) for line in lines for entry in line.judgement]
    yield listing("Judgement", ["Line"], _JUDGEMENT, entries)
    own = [((line.name,), line) for line in lines if line.currency or line.discount]
    note = "An empty cell is as the portfolio. All of a line's history is converted at this rate."
    yield listing("Currencies and rate curves", ["Line"], _CURRENCY, own, note)


def _triangles(line: LineResult) -> Iterator[Area]:
    for role, triangle in line.triangles.items():
        name = "number of claims" if role == "count" else role.replace("_", " ")
        title = f"{line.name}: cumulative {name}, from {triangle.source}"
        ages, values, more = triangle.ages, triangle.values, []
        if triangle.partial_months:
            ages, values = partial_apart(triangle)
            more = [f"Partial diagonal, at {triangle.valuation_date or 'the valuation date'}"]
        kind = "count" if role == "count" else "amount"
        yield _grid(title, triangle.origins, [*_months(ages), *more], values, kind)
    if fit := line.projection:
        title = f"{line.name}: as projected{as_fitted(line)}{prices(fit)}"
        yield _grid(title, fitted_origins(fit), _months(fit.ages), fit.projected, "amount")


def _months(ages: Sequence[int]) -> list[str]:
    return [f"{age} months" for age in ages]


def _link_ratios(line: LineResult) -> Iterator[Area]:
    if (fit := line.projection) and any(fit.link_ratios):
        origins = fitted_origins(fit)
        steps = [f"{step.from_age} to {step.to_age}" for step in fit.steps][
            : len(fit.link_ratios[0])
        ]
        title = f"{line.name}: link ratios{as_fitted(line)}"
        title += ", restated by the price index" * fit.restated
        yield _grid(title, origins, steps, fit.link_ratios, "factor")
        left_out: list[Items] = [
            (origins[row], steps[column], fit.link_ratios[row][column])
            for row, column in fit.excluded
        ]
        headings = [*columns("text", "Origin", "Months"), ("Link ratio", "factor")]
        yield Area(f"{line.name}: link ratios left out", headings, left_out)


def _grid(title: str, origins: Sequence[str], names: list[str], values: Grid, kind: str) -> Area:
    rows = [(origin, *row) for origin, row in zip(origins, values, strict=True)]
    return Area(title, [("Origin", "text"), *columns(kind, *names)], rows)
