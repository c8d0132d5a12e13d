"""The sheets of risk figures: headline, methods, origins, percentiles and sensitivities."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from solvency.report.scaled import mixed_notes
from solvency.report.workbook import change, chosen, rolled, sensitivities
from solvency.report.workbook.layout import Area, Fields, Items, Tab, columns, listing, pick
from solvency.report.workbook.templates.form import overrides
from solvency.results.line import Capital
from solvency.results.method import MethodResult
from solvency.results.portfolio import Results
from solvency.results.total import MethodTotal

AS_MODELLED = "As modelled: undiscounted, before reinsurance, and not scaled to a booked amount."
LIKE_FOR_LIKE = "Like for like with the standard formula: discounted and net where Inputs says so."
_VALUE_AT_RISK = "VaR is the 99.5% quantile less the opening reserve. Positive is a loss."
_HORIZONS = {"one_year": "One-year", "ultimate": "Ultimate"}
_MEASURES = {
    "value_at_risk": "VaR",
    "simulation_error": "simulation error",
    "tail_value_at_risk": "TVaR",
    "quantile": "quantile",
    "mean": "mean",
    "sd": "standard deviation",
}
_HORIZON_FIELDS = {"Opening reserve": ("opening_reserve", "amount")} | {
    f"{horizon} {measure}": (f"{first}.{second}", "amount")
    for first, horizon in _HORIZONS.items()
    for second, measure in _MEASURES.items()
}
_RISK_FIELDS = {"Reserve": ("reserve", "amount")} | _HORIZON_FIELDS
_KEYS = ("Line", "Method")
_TOTAL = "Total"


def sheets(results: Results) -> list[Tab]:
    origins = [
        ((*labels, origin.origin), origin)
        for labels, result in modelled(results)
        for origin in result.by_origin
    ]
    reserves = {name: _RISK_FIELDS[name] for name in ("Reserve", "Opening reserve")}
    fields, why = rolled.by_origin(results.lines, reserves, _RISK_FIELDS)
    by_origin = listing("Every method by origin", (*_KEYS, "Origin"), fields, origins, why)
    by_origin = replace(by_origin, rows=[*by_origin.rows, *_additions(results, list(fields))])
    scaled = chosen.scaled_notes(results.lines)
    mixed = mixed_notes(results, results.total.methods)
    carried = [*rolled.risk_notes(results.lines), *scaled, *mixed]
    headline = chosen.scaled_notes(results.lines, selected=True)
    scope = [results.regulation.scope, *results.failures, *headline]
    return [
        Tab(
            "Summary", [_summary(results), rolled.table(results.lines), *_positions(results)], scope
        ),
        Tab("Methods", list(_methods(results)), [_VALUE_AT_RISK, *carried]),
        Tab("By origin", [by_origin], [AS_MODELLED, *scaled]),
        Tab("Percentiles", [_percentiles(results, horizon) for horizon in _HORIZONS], carried),
        Tab("Cascade", [_cascade(results)], carried),
        Tab("Dependence", list(_dependence(results)), [LIKE_FOR_LIKE, *carried]),
        Tab("Sensitivities", sensitivities.tables(results, LIKE_FOR_LIKE), [*headline, *mixed]),
        *([change.sheet(results.change)] if results.change else []),
    ]


def modelled(results: Results) -> list[tuple[Items, MethodResult]]:
    return [((line.name, name), r) for line in results.lines for name, r in line.methods.items()]


def _additions(results: Results, headings: list[str]) -> Iterator[Items]:
    """With these rows, a method's opening reserves by origin add up to its line's."""
    for line in results.lines:
        for name, result in line.methods.items():
            if line.reserving and any(o.opening_reserve is not None for o in result.by_origin):
                for one in line.reserving.additions:
                    cells = (one.amount if key == "Opening reserve" else None for key in headings)
                    yield (line.name, name, f"Addition: {one.name}", *cells)


def _totals(results: Results) -> list[tuple[Items, MethodTotal]]:
    totals = {"selected": results.total.selected} | results.total.methods
    return [((_TOTAL, name), total) for name, total in totals.items() if total]


def _compared(results: Results) -> list[tuple[Items, Capital]]:
    lines: list[tuple[Items, Capital]] = [
        ((line.name, name), capital)
        for line in results.lines
        for name, capital in line.like_for_like.items()
    ]
    return [*lines, *_totals(results)]


def _summary(results: Results) -> Area:
    fields: Fields = {
        "Best estimate": ("best_estimate", "amount"),
        "Opening reserve": ("selected.opening_reserve", "amount"),
        "One-year VaR 99.5%": ("selected.one_year.value_at_risk", "amount"),
        "Simulation error": ("selected.one_year.simulation_error", "amount"),
        "Share of reserve": ("selected.share_of_reserve", "percent"),
        "Standard formula": ("standard_formula.capital", "amount"),
        "Ultimate VaR 99.5%": ("selected.ultimate.value_at_risk", "amount"),
    }
    lines: list[tuple[Items, object]] = [
        ((line.name, line.selected_method or "standard formula"), line) for line in results.lines
    ]
    total = ((_TOTAL, "diversified"), results.total)
    note = f"{LIKE_FOR_LIKE} {_VALUE_AT_RISK} The Notes sheet lists warnings and caveats."
    return listing("Reserve risk on the selected methods", _KEYS, fields, [*lines, total], note)


def _positions(results: Results) -> Iterator[Area]:
    fields: Fields = {
        "Basic SCR": ("scr.bscr", "amount"),
        "SCR": ("scr.total", "amount"),
        "Eligible for the SCR": ("scr_cover.eligible_own_funds", "amount"),
        "SCR cover": ("scr_cover.ratio", "percent"),
        "MCR": ("mcr.total", "amount"),
        "Eligible for the MCR": ("mcr_cover.eligible_own_funds", "amount"),
        "MCR cover": ("mcr_cover.ratio", "percent"),
    }
    positions = [((position.label,), position) for position in results.regulation.positions]
    yield listing("Solvency position", ["Basis"], fields, positions, " ".join(overrides(results)))


def _methods(results: Results) -> Iterator[Area]:
    words = {"Status": ("status", "text"), "Flags": ("flags", "text"), "Reason": ("reason", "text")}
    lines = modelled(results)
    if any(result.scaled_by is not None for _, result in lines):
        words["Scaled to the chosen reserve by"] = ("scaled_by", "factor")
    yield listing("Lines as modelled", _KEYS, _RISK_FIELDS | words, lines, AS_MODELLED)
    yield listing("Like for like", _KEYS, _RISK_FIELDS, _compared(results), LIKE_FOR_LIKE)
    totals = [(labels, total.as_modelled) for labels, total in _totals(results)]
    yield listing("Totals as modelled", _KEYS, _HORIZON_FIELDS, totals, AS_MODELLED)
    present = [(labels, result.discounted) for labels, result in lines if result.discounted]
    yield listing("Discounted", _KEYS, _HORIZON_FIELDS, present, "Before reinsurance.")


def _percentiles(results: Results, horizon: str) -> Area:
    everything: list[tuple[Items, MethodTotal | MethodResult]] = [
        *_totals(results),
        *modelled(results),
    ]
    laws = [
        (": ".join(map(str, labels)), dict(zip(law.levels, law.quantiles, strict=True)))
        for labels, result in everything
        for name, law in result.distributions.items()
        if name == horizon
    ]
    levels = sorted({level for _, quantiles in laws for level in quantiles})
    return Area(
        f"{_HORIZONS[horizon]} view: the outstanding amount",
        [("Level", "percent"), *columns("amount", *(name for name, _ in laws))],
        [(level, *(quantiles.get(level) for _, quantiles in laws)) for level in levels],
        "Totals are like for like with the standard formula; lines are as modelled.",
    )


def _cascade(results: Results) -> Area:
    everything: list[tuple[Items, Capital | MethodResult]] = [*_totals(results), *modelled(results)]
    return Area(
        "The claims development result of each future year",
        [
            *columns("text", *_KEYS),
            ("Year", "count"),
            *columns("amount", "Standard deviation", "VaR"),
        ],
        [
            (*labels, year, *figures)
            for labels, result in everything
            for year, figures in enumerate(
                zip_longest(result.cdr_sd_by_year, result.cdr_value_at_risk_by_year), start=1
            )
        ],
        "Totals are like for like with the standard formula; lines are as modelled.",
    )


def _dependence(results: Results) -> Iterator[Area]:
    spreads = [
        ((labels[1], _HORIZONS[horizon]), spread)
        for labels, total in _totals(results)
        for horizon, spread in total.diversification.items()
    ]
    fields = {
        "Lines added up": "undiversified",
        "Benefit": "benefit",
        "If independent": "independent",
    }
    amounts = {name: (path, "amount") for name, path in fields.items()}
    yield listing("Diversification of VaR", ("Method", "Horizon"), amounts, spreads)
    yield listing(
        "Contributions to VaR",
        ("Method", "Horizon"),
        {
            "Line": ("line", "text"),
            "Stand-alone": ("stand_alone", "amount"),
            "Contribution": ("contribution", "amount"),
        },
        [(labels, line) for labels, spread in spreads for line in spread.lines],
    )
    shares = results.total.standard_formula.contributions
    headings = [("Line", "text"), ("Contribution", "amount")]
    yield Area("Contributions to the standard formula", headings, list(shares.items()))
    joined = results.total.dependence
    freedom = joined.degrees_of_freedom
    copula = f"Student-t copula, {freedom:g} degrees of freedom" if freedom else "Gaussian copula"
    together = (
        f" Sharing bootstrap draws: {pick(joined, 'synchronous')}." if joined.synchronous else ""
    )
    yield Area(
        "Correlations",
        [("Line", "text"), *columns("factor", *joined.lines)],
        [(name, *row) for name, row in zip(joined.lines, joined.correlations, strict=True)],
        f"{copula}.{together}",
    )
