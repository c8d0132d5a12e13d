"""The technical provisions, the solvency position and the other regulatory figures."""

from collections.abc import Callable

from solvency.report.blocks import Head, Item, Paragraph, Row, Section, Table
from solvency.report.board import provisions
from solvency.report.formats import MISSING
from solvency.report.pack import Pack, names
from solvency.report.wording import joined, sentence
from solvency.results.regulation import (
    BASIS_LABELS,
    Basis,
    Cover,
    Position,
    RiskMargin,
    Scr,
    TotalStandardFormula,
    UspEstimate,
)

_ON_USPS = "USPs (undertaking-specific parameters) put our own volatilities in the formula."
_SCR: tuple[tuple[str, Callable[[Scr], float]], ...] = (
    ("Non-life underwriting", lambda scr: scr.non_life),
    ("Health underwriting", lambda scr: scr.health),
    ("Life underwriting", lambda scr: scr.life),
    ("Market", lambda scr: scr.market),
    ("Counterparty default", lambda scr: scr.default),
    ("Intangible assets", lambda scr: scr.intangible),
    ("Diversification", lambda scr: scr.diversification),
    ("Basic SCR", lambda scr: scr.bscr),
    ("Operational", lambda scr: scr.operational),
    (
        "Loss-absorbing adjustments",
        lambda scr: scr.technical_provisions_adjustment + scr.deferred_tax_adjustment,
    ),
    ("Capital add-on", lambda scr: scr.capital_add_on),
)


def page(pack: Pack) -> Section:
    regulation = pack.results.regulation
    blocks = [*provisions.blocks(pack), *pack.commentary("provisions")]
    if regulation.positions:
        blocks.append(_positions(pack))
    if not any(position.scr for position in regulation.positions):
        # With the whole SCR these are only steps towards it, and the appendix has them.
        if regulation.premium_risk or regulation.with_usp:
            blocks.append(_underwriting(pack))
        blocks += _usps(pack)
    margin = regulation.risk_margin
    if margin and margin.estimates and not _has_margin(pack):
        blocks.append(_risk_margin(pack, margin))
    if adjustment := regulation.risk_adjustment:
        horizon = "over one year" if adjustment.horizon == "one_year" else "at ultimate"
        text = (
            f"The IFRS 17 risk adjustment at {pack.formats.percent(adjustment.confidence)} "
            f"confidence {horizon} is {pack.formats.money(adjustment.amount)}."
        )
        blocks.append(Paragraph(text))
        blocks += [Paragraph(joined(*adjustment.notes), "note")] * bool(adjustment.notes)
    return pack.section("regulatory", "Regulatory figures", _title(pack), blocks)


def finding(pack: Pack) -> str:
    """For the summary."""
    return joined(sentence(provisions.finding(pack)), _position(pack))


def _position(pack: Pack) -> str:
    money = pack.formats.money
    for position in pack.results.regulation.positions:
        if position.last_scr is not None and position.mcr:
            text = f"No SCR was calculated. On the last one, the MCR is {money(position.mcr.total)}"
            cover = position.mcr_cover
        elif position.basis == "standard_formula" and position.scr:
            lawful = all(line.standard_formula.as_prescribed for line in pack.results.lines)
            own = "" if lawful else ", with parameters overridden,"
            text = f"The whole SCR on the standard formula{own} is {money(position.scr.total)}"
            cover = position.scr_cover
        else:
            continue
        if cover and cover.ratio is not None:
            return f"{text}; eligible own funds are {_cover_ratio(pack, cover)} of it."
        return f"{text}."
    return ""


def _title(pack: Pack) -> str:
    held, required = provisions.finding(pack), _requirement(pack)
    if held and required:
        return f"{held}; {required[0].lower()}{required[1:]}"
    if held or required:
        return held or required
    money, margin = pack.formats.money, pack.results.regulation.risk_margin
    title = f"The claims provision is {money(pack.results.total.best_estimate)}"
    if not (margin and margin.estimates) or _has_margin(pack):
        return title
    amounts = [estimate.amount for estimate in margin.estimates]
    span = " to ".join(dict.fromkeys(map(money, (min(amounts), max(amounts)))))
    return f"{title}; the risk margin on reserve risk is {span}"


def _requirement(pack: Pack) -> str:
    money = pack.formats.money
    for position in pack.results.regulation.positions:
        if position.scr is None and position.mcr:
            return f"The Minimum Capital Requirement is {money(position.mcr.total)}"
        if position.basis == "standard_formula" and position.scr:
            scr, cover = money(position.scr.total), position.scr_cover
            if cover is None or cover.ratio is None:
                return f"The Solvency Capital Requirement is {scr}"
            subject = "Own funds fall short: they" if cover.ratio < 1 else "Own funds"
            return f"{subject} are {_cover_ratio(pack, cover)} of the SCR of {scr}"
    return ""


def _has_margin(pack: Pack) -> bool:
    """Beside the provisions' own, a margin on reserve risk alone could be taken for it."""
    return bool(pack.provisions and pack.provisions.amounts["risk_margin"] is not None)


def _cover_ratio(pack: Pack, cover: Cover | None) -> str:
    if cover is None or cover.ratio is None:
        return MISSING
    # A shortfall must never round up to full cover.
    if 0.995 <= cover.ratio < 1:
        return pack.formats.percent(min(cover.ratio, 0.999), 1)
    return pack.formats.percent(cover.ratio, 0)


def _positions(pack: Pack) -> Table:
    positions, amount = pack.results.regulation.positions, pack.formats.amount

    def row(name: str, figure: Callable[[Position], str], total: bool = False) -> Row:
        return Row([name, *map(figure, positions)], "total" if total else "")

    scrs = [one.scr for one in positions if one.scr]
    rows = [
        Row([name, *(amount(part(scr)) for scr in scrs)])
        for name, part in _SCR
        if any(map(part, scrs))
    ]
    if scrs:
        rows.append(
            Row(["Solvency Capital Requirement", *(amount(one.total) for one in scrs)], "total")
        )
    else:
        rows.append(row("Last SCR, as given", lambda p: amount(p.last_scr)))
    if positions[0].scr_cover:
        rows += [
            row("Eligible own funds", lambda p: _funds(pack, p.scr_cover)),
            row("SCR cover", lambda p: _cover_ratio(pack, p.scr_cover), True),
        ]
    if positions[0].mcr:
        rows.append(
            row("Minimum Capital Requirement", lambda p: amount(p.mcr.total if p.mcr else None))
        )
    if positions[0].mcr_cover and not scrs:
        rows.append(row("Own funds eligible for it", lambda p: _funds(pack, p.mcr_cover)))
    if positions[0].mcr_cover:
        rows.append(row("MCR cover", lambda p: _cover_ratio(pack, p.mcr_cover), True))
    heads = [Head("", "text", 37), *(Head(BASIS_LABELS[one.basis]) for one in positions)]
    scope = pack.results.regulation.scope
    note = (
        joined(scope, _ON_USPS * any(one.basis == "usp" for one in positions), _reportable(pack))
        if scrs
        else _on_last_scr(pack, positions[0])
    )
    basis = f"{pack.results.regulation.rules.title} · {pack.formats.units}"
    return Table("Solvency position", heads, rows, basis, note, dense=True)


def _on_last_scr(pack: Pack, position: Position) -> str:
    if (mcr := position.mcr) is None:
        return ""
    money = pack.formats.money
    return (
        f"No SCR was calculated, so there is no SCR cover. Today's provisions and premium give a "
        f"linear MCR of {money(mcr.linear)}. The last SCR holds it between {money(mcr.floor)} and "
        f"{money(mcr.cap)}, and the absolute floor is {money(mcr.absolute_floor)}."
    )


def _reportable(pack: Pack) -> str:
    if altered := [line for line in pack.results.lines if not line.standard_formula.as_prescribed]:
        return (
            f"The formula's volatility was overridden on {names(altered)}, so these "
            "figures may not be reported as they stand."
        )
    several = len(pack.results.regulation.positions) > 1
    return "Only the standard formula may be reported as it stands." if several else ""


def _funds(pack: Pack, cover: Cover | None) -> str:
    return pack.formats.amount(cover.eligible_own_funds if cover else None)


def _underwriting(pack: Pack) -> Table:
    regulation, amount = pack.results.regulation, pack.capitals.amount
    totals: dict[Basis, TotalStandardFormula] = {
        "standard_formula": pack.results.total.standard_formula
    }
    if regulation.with_usp:
        totals["usp"] = regulation.with_usp
    rows = [Row(["Reserve risk alone", *(amount(one.capital) for one in totals.values())])]
    for module, name in (("non_life", "Non-life"), ("health", "Health")):
        results = [getattr(total, module) for total in totals.values()]
        if regulation.premium_risk and results[0].segments:
            figures = (amount(result.premium_and_reserve) for result in results)
            rows.append(Row([f"{name} premium and reserve risk", *figures]))
    heads = [Head("", "text", 44), *(Head(BASIS_LABELS[basis]) for basis in totals)]
    basis = f"One year · on the best estimate · {pack.formats.units}"
    return Table("Underwriting risk on the formula", heads, rows, basis)


def _usps(pack: Pack) -> list[Item]:
    percent, rows = pack.formats.percent, []
    methods = [
        n for n in (1, 2) if any(getattr(one.usp, f"method_{n}") for one in pack.results.lines)
    ]
    for line in pack.results.lines:
        usp = line.usp
        estimates = [getattr(usp, f"method_{number}") for number in methods]
        if chosen := getattr(usp, usp.reserve_method or "", None) or usp.method_2 or usp.method_1:
            sigmas = (percent(one.sigma if one else None) for one in estimates)
            cells = [percent(chosen.standard_sigma), *sigmas, percent(chosen.credibility, 0)]
            rows.append(Row([line.name, *cells, _conditions(chosen)]))
    if not rows:
        return []
    heads = [
        Head("Line", "text", 32),
        *map(Head, ("Standard", *(f"Method {number}" for number in methods), "Credibility")),
        Head("Data conditions", "text", 24),
    ]
    table = Table(
        "Undertaking-specific parameters (USPs) for reserve risk",
        heads,
        rows,
        "One-year volatility as a share of the reserve, after credibility",
        "These are estimates, made on the summed data of each segment's lines. Using any of them "
        "needs the supervisor's approval.",
        dense=len(rows) > 5,
    )
    return [table]


def _conditions(estimate: UspEstimate) -> str:
    states = [condition.status for condition in estimate.conditions]
    words = {"not_met": "not met", "unknown": "to confirm"}
    open_ = [f"{states.count(state)} {word}" for state, word in words.items() if state in states]
    return ", ".join(open_) or ("All met" if states else MISSING)


def _risk_margin(pack: Pack, margin: RiskMargin) -> Table:
    formats = pack.formats
    capital = {"standard_formula": "Standard formula", "model": "Model"}
    run_off = {"best_estimate": "In step with the best estimate", "cascade": "Each year's own risk"}
    rows = [
        Row([capital[one.capital], run_off[one.run_off], formats.amount(one.amount)])
        for one in margin.estimates
    ]
    heads = [Head("Capital", "text", 32), Head("How it runs off", "text"), Head("Margin")]
    basis = (
        f"Cost of capital {formats.percent(margin.cost_of_capital, 2)} · "
        f"{'discounted' if margin.discounted else 'undiscounted'} · {formats.units}"
    )
    versions = (name for one in margin.estimates for name in one.by_rules)
    notes = pack.on_these_rules(margin.notes, versions)
    return Table("Risk margin on reserve risk", heads, rows, basis, joined(*notes))
