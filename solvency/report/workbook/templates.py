"""S.17.01, S.25.01, S.26.04, S.26.05 and S.28.01, as far as a run can fill them."""

from collections.abc import Iterator, Mapping, Sequence

from solvency.report.workbook.codes import NOT_A_FILING, segment_codes
from solvency.report.workbook.layout import Area, Items, Percent, Tab, Value, columns, pick
from solvency.results.portfolio import Results
from solvency.results.regulation import (
    Basis,
    Mcr,
    ModuleResult,
    Provisions,
    Scr,
    SegmentResult,
    TotalStandardFormula,
)

_ONE_SOURCE = "The codes of this template rest on one source, EIOPA's data point model."
_NEEDS_POSITION = "It needs solvency_position in the portfolio file, with its modules."
_LABELS = columns("text", "Item", "Row")
_RISK_COLUMNS = [
    ("USP premium sigma", "percent"),
    ("USP basis (1 gross, 2 net)", "count"),
    ("USP non-proportional factor", "percent"),
    ("USP reserve sigma", "percent"),
    *columns("amount", "Premium volume", "Reserve volume"),
    ("Geographical diversification", "factor"),
    ("Volume", "amount"),
]


def sheets(results: Results) -> Iterator[Tab]:
    regulation = results.regulation
    positions = {position.basis: position for position in regulation.positions}
    standard = positions.get("standard_formula")
    notes = [NOT_A_FILING, *regulation.rules.caveats, *_basis(results), *overrides(results)]
    yield Tab("S.17.01", [_provisions(regulation.provisions)], [NOT_A_FILING, *_basis(results)])
    scr, mcr = (standard.scr, standard.mcr) if standard else (None, None)
    yield Tab("S.25.01", _scr(scr), [*notes, _ONE_SOURCE, *([] if scr else [_NEEDS_POSITION])])
    bases: dict[Basis, TotalStandardFormula | None] = {
        "standard_formula": results.total.standard_formula,
        "usp": regulation.with_usp,
    }
    for basis, total in bases.items():
        if total is None:
            continue
        own = positions[basis].scr if basis in positions else None
        suffix, extra = "", [*notes]
        if basis == "usp":
            suffix = " with USP"
            extra.insert(0, "USP estimates, not approved: do not report these figures.")
        if total.health.segments or not suffix:
            yield Tab(f"S.26.04{suffix}", _health(total.health, own), extra)
        if total.non_life.segments or not suffix:
            yield Tab(f"S.26.05{suffix}", _non_life(total.non_life, own), extra)
    missing = [] if mcr else ["It needs solvency_position.mcr in the portfolio file."]
    yield Tab(
        "S.28.01",
        _mcr(mcr, pick(standard, "scr.total" if scr else "last_scr")),
        [*notes, _ONE_SOURCE, *missing],
    )


def _basis(results: Results) -> Iterator[str]:
    """The templates ask for discounted net amounts; say where a line may not be that."""
    unbooked = [line for line in results.lines if line.best_estimate_source != "booked"]
    if names := [line.name for line in unbooked if not line.adjustments.discounted]:
        yield f"Undiscounted, though the template asks for present values: {', '.join(names)}."
    if names := [line.name for line in unbooked if line.adjustments.reinsurance == "none"]:
        yield f"No reinsurance is stated, so the triangle is taken as net: {', '.join(names)}."


def overrides(results: Results) -> Iterator[str]:
    if names := [line.name for line in results.lines if not line.standard_formula.as_prescribed]:
        yield f"A standard parameter is overridden for: {', '.join(names)}."


def _form(
    title: str, heads: Mapping[str, str], rows: Sequence[Items], note: str | None = None
) -> Area:
    """A table of amounts. `heads` are column names by code."""
    headings = [*_LABELS, *columns("amount", *heads.values())]
    return Area(title, headings, rows, note, codes=(None, None, *heads))


def _rows(source: object, items: Mapping[str, tuple[str, str]]) -> list[Items]:
    return [(label, code, pick(source, path)) for code, (label, path) in items.items()]


def _provisions(provisions: Sequence[Provisions]) -> Area:
    known = {item.segment: item for item in provisions}

    def row(label: str, code: str, **signs: int) -> Items:
        """A signed sum of the stored provisions, given only where every term is known."""
        amounts = {
            key: sum(sign * getattr(item, name) for name, sign in signs.items())
            for key, item in known.items()
            if signs and all(getattr(item, name) is not None for name in signs)
        }
        total = sum(amounts.values()) if len(amounts) == len(known) else None
        return (label, code, *map(amounts.get, segment_codes()), total)

    heads = {codes.provisions_column: codes.name for codes in segment_codes().values()}
    rows = [
        row("Premium provisions, gross", "R0060"),
        row("Premium provisions, recoverables", "R0140"),
        row("Premium provisions, net", "R0150", premium_net=1),
        row("Claims provisions, gross", "R0160", claims_gross=1),
        row("Claims provisions, recoverables", "R0240", claims_gross=1, claims_net=-1),
        row("Claims provisions, net", "R0250", claims_net=1),
        row("Total best estimate, gross", "R0260"),
        row("Total best estimate, net", "R0270", claims_net=1, premium_net=1),
        row("Risk margin", "R0280"),
    ]
    note = (
        "Recoverables are gross less net, with no separate adjustment for default. The risk margin "
        "is left empty: the one under Workings covers reserve risk alone."
    )
    return _form("Non-life technical provisions", heads | {"C0180": "Total"}, rows, note)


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
        _form("Basic SCR", heads, _net_and_gross(scr, modules), note),
        _form("Calculation of the SCR", {"C0100": "Value"}, _rows(scr, rest)),
    ]


def _net_and_gross(scr: Scr | None, items: Mapping[str, tuple[str, str]]) -> list[Items]:
    """Net is known only where technical provisions absorb nothing, and then it equals gross."""
    same = scr is not None and not scr.technical_provisions_adjustment
    return [
        (label, code, gross if same else None, gross) for label, code, gross in _rows(scr, items)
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
    codes = [f"C{first_column + 10 * place:04}" for place in range(len(_RISK_COLUMNS))]
    capital = _rows(source, {places[2]: ("Premium and reserve risk", "premium_and_reserve")})
    return [
        Area(
            "Premium and reserve risk",
            [*_LABELS, *_RISK_COLUMNS],
            rows,
            note if unknown else None,
            codes=(None, None, *codes),
        ),
        _form("Its capital requirement", {places[3]: "SCR"}, capital, note if unknown else None),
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
        _form("Lapse", {"C0150": "SCR"}, _rows(scr, {"R0400": ("Lapse risk", "non_life_lapse")})),
        _form("Non-life underwriting risk", {"C0160": "SCR"}, _rows(scr, total)),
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
        _form("Lapse", {"C0230": "SCR"}, _rows(scr, {"R1200": ("Lapse risk", "health_lapse")})),
        _form("NSLT health underwriting risk", {"C0240": "SCR"}, _rows(scr, nslt)),
        _form("Catastrophe", {"C0250": "Net", "C0260": "Gross"}, _net_and_gross(scr, catastrophe)),
        _form("Health module", {"C0270": "Net", "C0280": "Gross"}, _net_and_gross(scr, total)),
    ]


def _mcr(mcr: Mcr | None, scr: Value) -> list[Area]:
    volumes = {item.segment: item for item in (mcr.segments if mcr else ())}
    segments = [
        (codes.name, codes.mcr_row, pick(item, "best_estimate"), pick(item, "written_premium"))
        for key, codes in segment_codes().items()
        for item in [volumes.get(key)]
    ]
    overall = {
        "R0300": ("Linear MCR", "linear"),
        "R0320": ("MCR cap", "cap"),
        "R0330": ("MCR floor", "floor"),
        "R0340": ("Combined MCR", "combined"),
        "R0350": ("Absolute floor", "absolute_floor"),
        "R0400": ("Minimum Capital Requirement", "total"),
    }
    rows = _rows(mcr, overall)
    rows.insert(1, ("SCR", "R0310", scr))
    non_life = _rows(mcr, {"R0010": ("Non-life result", "linear_non_life")})
    life = _rows(mcr, {"R0200": ("Life result", "linear_life")})
    return [
        _form("Linear formula, non-life", {"C0010": "Value"}, non_life),
        _form("Volumes", {"C0020": "Net best estimate", "C0030": "Net written premium"}, segments),
        _form("Linear formula, life", {"C0040": "Value"}, life),
        _form("Overall calculation", {"C0070": "Value"}, rows),
    ]
