"""The regulatory calculations as tables, by article, so that each figure can be traced."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

from solvency.regulation.law import Rules
from solvency.regulation.segments import segments
from solvency.results.regulation import (
    BASIS_LABELS,
    USP_METHODS,
    Basis,
    ModuleResult,
    Position,
    RiskMargin,
    TotalStandardFormula,
    Usp,
    UspEstimate,
)
from solvency.results.stored import Exhibit, exhibit

_NOT_APPROVED = "Estimates only: a USP needs supervisory approval before it may be used."
_SCR_ROWS = {
    "non_life_premium_and_reserve": "Non-life premium and reserve risk",
    "non_life": "Non-life underwriting risk",
    "health_premium_and_reserve": "NSLT health premium and reserve risk",
    "health": "Health underwriting risk",
    "market": "Market risk",
    "default": "Counterparty default risk",
    "life": "Life underwriting risk",
    "diversification": "Diversification between modules",
    "intangible": "Intangible asset risk",
    "bscr": "Basic SCR",
    "operational": "Operational risk",
    "technical_provisions_adjustment": "Loss absorbed by technical provisions",
    "deferred_tax_adjustment": "Loss absorbed by deferred taxes",
    "capital_add_on": "Capital add-on",
    "total": "SCR",
}
_MCR_ROWS = {
    "linear": "Linear MCR",
    "floor": "Floor, from the SCR",
    "cap": "Cap, from the SCR",
    "combined": "Combined MCR",
    "absolute_floor": "Absolute floor",
    "total": "MCR",
}


def formula_workings(
    rules: Rules, totals: Mapping[Basis, TotalStandardFormula]
) -> Iterator[Exhibit]:
    standard = totals["standard_formula"]
    for name, module, first, annex in (
        ("Non-life", standard.non_life, 115, "IV"),
        ("NSLT health", standard.health, 146, "XV"),
    ):
        if module.segments:
            yield _volumes(f"{name} volume measures (Article {first + 1})", module)
            yield _sigmas(f"{name} standard deviations (Article {first + 2})", module)
        if len(module.segments) > 1:
            yield _correlations(f"{name} correlations (Annex {annex})", rules, module)
    yield _capital(rules, totals)


def _capital(rules: Rules, totals: Mapping[Basis, TotalStandardFormula]) -> Exhibit:
    standard = totals["standard_formula"]
    paths = {"Reserve risk alone, lines added up": "undiversified"}
    if standard.non_life.segments and standard.health.segments:
        paths["Reserve risk alone, non-life"] = "non_life.reserve"
        paths["Reserve risk alone, NSLT health"] = "health.reserve"
    paths["Reserve risk alone, diversified"] = "capital"
    for name, key in (("non-life", "non_life"), ("NSLT health", "health")):
        if any(segment.premium_given for segment in getattr(standard, key).segments):
            paths[f"Premium and reserve risk, {name}"] = f"{key}.premium_and_reserve"
    multiple = rules.formula.multiplier
    rule = f"{multiple:g} x sigma x volume" if multiple else "a lognormal quantile less its mean"
    return exhibit(
        "Capital (Articles 115 and 146)",
        {"Charge": "text"} | {BASIS_LABELS[basis]: "amount" for basis in totals},
        [(label, *map(attrgetter(path), totals.values())) for label, path in paths.items()],
        f"Capital is {rule}. Reserve risk alone sets premium volumes to zero, and joins non-life "
        "and health at correlation 0.",
    )


def _volumes(title: str, module: ModuleResult) -> Exhibit:
    columns = {"Segment": "text", "Premium": "amount", "Reserve": "amount", "DIV": "factor"}
    rows = [(s.name, s.premium_volume, s.reserve_volume, s.div, s.volume) for s in module.segments]
    premium, reserve = sum(row[1] for row in rows), sum(row[2] for row in rows)
    total = ("Total", premium, reserve, None, module.volume)
    return exhibit(title, columns | {"Volume": "amount"}, [*rows, total])


def _sigmas(title: str, module: ModuleResult) -> Exhibit:
    fields = {
        "Non-proportional factor": "non_proportional_factor",
        "Premium sigma": "premium_sigma",
        "Adverse cover factor": "adverse_development_factor",
        "Reserve sigma": "reserve_sigma",
        "Combined sigma": "sigma",
    }
    rows = [(s.name, *(getattr(s, key) for key in fields.values())) for s in module.segments]
    return exhibit(
        title,
        {"Segment": "text"} | dict.fromkeys(fields, "percent"),
        [*rows, ("Diversified", None, None, None, None, module.sigma)],
        "Each sigma is shown after its factor and any override.",
    )


def _correlations(title: str, rules: Rules, module: ModuleResult) -> Exhibit:
    members = [segments()[result.segment] for result in module.segments]
    return exhibit(
        title,
        {"Segment": "text"} | {str(member.number): "percent" for member in members},
        [(f"{a.number} {a.name}", *(rules.correlation(a, b) for b in members)) for a in members],
    )


def usp_workings(usps: Mapping[str, Usp]) -> Iterator[Exhibit]:
    found: list[tuple[str, str, UspEstimate]] = [
        (line, words.removeprefix("the ").capitalize(), estimate)
        for line, usp in usps.items()
        for method, words in USP_METHODS.items()
        if (estimate := getattr(usp, method))
    ]
    if not found:
        return
    names = {"Line": "text", "Method": "text"}
    rates = dict.fromkeys(("Own sigma", "Credibility", "Standard sigma", "USP estimate"), "percent")
    yield exhibit(
        "Undertaking-specific parameters (Annex XVII)",
        names | {"Years": "count"} | rates | {"Conditions not met": "count", "To confirm": "count"},
        [
            (
                line,
                method,
                e.years,
                e.own_sigma,
                e.credibility,
                e.standard_sigma,
                e.sigma,
                *_open(e),
            )
            for line, method, e in found
        ],
        _NOT_APPROVED,
    )


def _open(estimate: UspEstimate) -> tuple[int, int]:
    statuses = [condition.status for condition in estimate.conditions]
    return statuses.count("not_met"), statuses.count("unknown")


def margin_workings(margin: RiskMargin | None) -> Iterator[Exhibit]:
    if margin is None:
        return
    estimates = margin.estimates
    yield exhibit(
        "Risk margin on reserve risk (Articles 37 to 39)",
        {"Capital and run-off": "text", "These rules": "amount"}
        | dict.fromkeys(estimates[0].by_rules, "amount"),
        [(e.label, e.amount, *e.by_rules.values()) for e in estimates],
        " ".join(("The capital is the same in every column.", *margin.notes)),
    )
    paths = [estimate.capital_by_year for estimate in estimates]
    yield exhibit(
        "Capital held for the risk margin (Article 38)",
        {"Year": "count"} | {estimate.label: "amount" for estimate in estimates},
        [
            (year + 1, *(path[year] if year < len(path) else 0.0 for path in paths))
            for year in range(max(map(len, paths)))
        ],
        "Held from the start of each future year.",
    )


def position_workings(positions: Sequence[Position]) -> Iterator[Exhibit]:
    if not positions:
        return
    columns = {"Item": "text"} | {position.label: "amount" for position in positions}
    if positions[0].scr:
        yield exhibit(
            "Solvency Capital Requirement (Articles 87, 114, 144 and 203 to 207)",
            columns,
            [(text, *(getattr(p.scr, key) for p in positions)) for key, text in _SCR_ROWS.items()],
            "The other modules and the adjustments are inputs, and the same on every basis.",
        )
    last = [("Last SCR, as given", p.last_scr) for p in positions if p.last_scr]
    if positions[0].mcr:
        yield exhibit(
            "Minimum Capital Requirement (Articles 248 to 251)",
            columns,
            [
                *last,
                *(
                    (text, *(getattr(p.mcr, key) for p in positions))
                    for key, text in _MCR_ROWS.items()
                ),
            ],
        )
    covers = [
        (p.label, name, requirement.total, cover.eligible_own_funds, cover.ratio)
        for p in positions
        for name, requirement, cover in (("SCR", p.scr, p.scr_cover), ("MCR", p.mcr, p.mcr_cover))
        if requirement and cover
    ]
    if covers:
        yield exhibit(
            "Eligible own funds and cover (Article 82)",
            {"Basis": "text", "Requirement": "text", "Amount": "amount"}
            | {"Eligible own funds": "amount", "Cover": "percent"},
            covers,
        )
