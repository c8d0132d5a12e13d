"""S.25.01, S.26.04 and S.26.05: the SCR and its underwriting modules."""

from collections.abc import Iterator, Mapping

from solvency.report.workbook.layout import Area, Items, Percent, Value, columns, pick
from solvency.report.workbook.templates.codes import code, segment_codes
from solvency.report.workbook.templates.form import (
    LABELS,
    ONE_SOURCE,
    Template,
    amounts_table,
    capital_notes,
    forms,
    picked_rows,
)
from solvency.results.portfolio import Results
from solvency.results.regulation import (
    Basis,
    ModuleResult,
    Scr,
    SegmentResult,
    TotalStandardFormula,
)

_NEEDS_POSITION = "It needs solvency_position in the portfolio file, with its modules."
_NOT_APPROVED = "USP estimates, not approved: do not report these figures."
_RISK_COLUMNS = [
    ("USP premium sigma", "percent"),
    ("USP basis (1 gross, 2 net)", "count"),
    ("USP non-proportional factor", "percent"),
    ("USP reserve sigma", "percent"),
    *columns("amount", "Premium volume", "Reserve volume"),
    ("Geographical diversification", "factor"),
    ("Volume", "amount"),
]


def templates(results: Results) -> Iterator[Template]:
    scrs = {position.basis: position.scr for position in results.regulation.positions}
    notes, scr = capital_notes(results), scrs.get("standard_formula")
    missing = [] if scr else [_NEEDS_POSITION]
    yield Template(
        "S.25.01", "S.25.01.01", forms(results, _scr(scr)), [*notes, ONE_SOURCE, *missing]
    )
    bases: dict[Basis, TotalStandardFormula | None] = {
        "standard_formula": results.total.standard_formula,
        "usp": results.regulation.with_usp,
    }
    for basis, total in bases.items():
        if total is None:
            continue
        modules = (("S.26.04", total.health, _health), ("S.26.05", total.non_life, _non_life))
        for name, module, tables in modules:
            filled = forms(results, tables(module, scrs.get(basis)))
            if basis == "standard_formula":
                yield Template(name, f"{name}.01", filled, notes)
            elif module.segments:
                yield Template(f"{name} with USP", None, filled, [_NOT_APPROVED, *notes])


def _scr(scr: Scr | None) -> list[Area]:
    modules = {
        "R0010": ("Market risk", "market"),
        "R0020": ("Counterparty default risk", "default"),
        "R0030": ("Life underwriting risk", "life"),
        "R0040": ("Health underwriting risk", "health"),
        "R0050": ("Non-life underwriting risk", "non_life"),
        "R0060": ("Diversification", "diversification"),
        "R0070": ("Intangible asset risk", "intangible"),
        "R0100": ("Basic Solvency Capital Requirement", "bscr"),
    }
    rest = {
        "R0130": ("Operational risk", "operational"),
        "R0140": ("Loss absorbed by technical provisions", "technical_provisions_adjustment"),
        "R0150": ("Loss absorbed by deferred taxes", "deferred_tax_adjustment"),
        "R0200": ("SCR before any capital add-on", "before_add_on"),
        "R0210": ("Capital add-on", "capital_add_on"),
        "R0220": ("Solvency Capital Requirement", "total"),
    }
    note = "Net and gross refer to loss absorption by technical provisions, not to reinsurance."
    heads = {"C0030": "Net", "C0040": "Gross"}
    return [
        amounts_table("Basic SCR", heads, _net_and_gross(scr, modules), note),
        amounts_table("Calculation of the SCR", {"C0100": "Value"}, picked_rows(scr, rest)),
    ]


def _net_and_gross(scr: Scr | None, items: Mapping[str, tuple[str, str]]) -> list[Items]:
    """Net is known only where technical provisions absorb nothing, and then it equals gross."""
    same = scr is not None and not scr.technical_provisions_adjustment
    return [
        (label, code, gross if same else None, gross)
        for label, code, gross in picked_rows(scr, items)
    ]


def _segment(result: SegmentResult | None) -> Items:
    if result is None:
        return ()
    return (
        result.usp_premium_sigma,
        {"gross": 1, "net": 2, None: None}[result.usp_premium_basis],
        None,
        result.usp_reserve_sigma,
        result.premium_volume if result.premium_given else None,
        result.reserve_volume,
        result.div,
        result.volume,
    )


def _premium_and_reserve(
    module: ModuleResult, name: str, *, first_column: int, places: tuple[str, str, str, str]
) -> list[Area]:
    """`places`: the rows of the total volume, the combined sigma and the capital; its column."""
    found = {result.segment: result for result in module.segments}
    source = module if found else None
    members = [(codes, key) for key, codes in segment_codes().items() if codes.module == name]
    rows: list[Items] = [
        (codes.name, codes.risk_row, *_segment(found.get(key)))
        for codes, key in sorted(members, key=lambda member: member[0].risk_row)
    ]
    blanks: list[Value] = [None] * (len(_RISK_COLUMNS) - 1)
    rows.append(("Total volume measure", places[0], *blanks, pick(source, "volume")))
    rows.append(
        ("Combined standard deviation", places[1], Percent(module.sigma) if found else None)
    )
    unknown = ", ".join(result.name for result in module.segments if not result.premium_given)
    note = f"No premium volume was given, so premium risk is left out, for: {unknown}."
    codes = [code("C", first_column, place) for place in range(len(_RISK_COLUMNS))]
    capital = picked_rows(source, {places[2]: ("Premium and reserve risk", "premium_and_reserve")})
    return [
        Area(
            "Premium and reserve risk",
            [*LABELS, *_RISK_COLUMNS],
            rows,
            note if unknown else None,
            codes=(None, None, *codes),
        ),
        amounts_table(
            "Its capital requirement", {places[3]: "SCR"}, capital, note if unknown else None
        ),
    ]


def _non_life(module: ModuleResult, scr: Scr | None) -> list[Area]:
    total = {
        "R0500": ("Catastrophe risk", "non_life_catastrophe"),
        "R0600": ("Diversification", "non_life_diversification"),
        "R0700": ("Total non-life underwriting risk", "non_life"),
    }
    places = ("R0220", "R0230", "R0300", "C0100")
    return [
        *_premium_and_reserve(module, "non_life", first_column=20, places=places),
        amounts_table(
            "Lapse", {"C0150": "SCR"}, picked_rows(scr, {"R0400": ("Lapse risk", "non_life_lapse")})
        ),
        amounts_table("Non-life underwriting risk", {"C0160": "SCR"}, picked_rows(scr, total)),
    ]


def _health(module: ModuleResult, scr: Scr | None) -> list[Area]:
    nslt = {
        "R1300": ("Diversification", "health_nslt_diversification"),
        "R1400": ("Total NSLT health underwriting risk", "health_nslt"),
    }
    catastrophe = {"R1540": ("Catastrophe risk", "health_catastrophe")}
    total = {
        "R1600": ("Diversification", "health_diversification"),
        "R1700": ("Total health underwriting risk", "health"),
    }
    places = ("R1040", "R1050", "R1100", "C0180")
    return [
        *_premium_and_reserve(module, "health", first_column=100, places=places),
        amounts_table(
            "Lapse", {"C0230": "SCR"}, picked_rows(scr, {"R1200": ("Lapse risk", "health_lapse")})
        ),
        amounts_table("NSLT health underwriting risk", {"C0240": "SCR"}, picked_rows(scr, nslt)),
        amounts_table(
            "Catastrophe", {"C0250": "Net", "C0260": "Gross"}, _net_and_gross(scr, catastrophe)
        ),
        amounts_table(
            "Health module", {"C0270": "Net", "C0280": "Gross"}, _net_and_gross(scr, total)
        ),
    ]
