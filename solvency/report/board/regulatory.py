"""The solvency position, undertaking-specific parameters and the risk margin, where given."""

from collections.abc import Callable

from solvency.report.blocks import Head, Item, Paragraph, Row, Section, Table
from solvency.report.formats import MISSING
from solvency.report.ledgers.provisions import by_line, in_total
from solvency.report.pack import APPROVAL, ROUNDING, Pack, names
from solvency.report.records.headline import on_headline
from solvency.report.wording import joined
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


def page(pack: Pack) -> Section | None:
    regulation = pack.results.regulation
    blocks: list[Item] = []
    if regulation.positions:
        blocks.append(_positions(pack))
    if regulation.risk_margin and regulation.risk_margin.estimates:
        blocks.append(_risk_margin(pack, regulation.risk_margin))
    if regulation.premium_risk or regulation.with_usp:
        blocks.append(_underwriting(pack))
    if adjustment := regulation.risk_adjustment:
        horizon = "over one year" if adjustment.horizon == "one_year" else "at ultimate"
        text = (
            f"The IFRS 17 risk adjustment at {pack.formats.percent(adjustment.confidence)} "
            f"confidence {horizon} is {pack.formats.money(adjustment.amount)}."
        )
        blocks.append(Paragraph(joined(text, *adjustment.notes)))
    if usps := _usps(pack):
        blocks.append(usps)
    if not blocks:
        return None
    lead = Paragraph(regulation.scope, "lead")
    return pack.section("regulatory", "Regulatory figures", _title(pack), [lead, *blocks])


def _title(pack: Pack) -> str:
    regulation, formats = pack.results.regulation, pack.formats
    for position in regulation.positions:
        if position.scr is None and position.mcr:
            return f"The Minimum Capital Requirement is {formats.money(position.mcr.total)}"
        if position.basis == "standard_formula" and position.scr:
            scr, cover = formats.money(position.scr.total), position.scr_cover
            if cover is None or cover.ratio is None:
                return f"The Solvency Capital Requirement is {scr}"
            subject = "Own funds fall short: they" if cover.ratio < 1 else "Own funds"
            return f"{subject} are {cover_ratio(pack, cover)} of the SCR of {scr}"
    if regulation.risk_margin and regulation.risk_margin.estimates:
        amounts = [estimate.amount for estimate in regulation.risk_margin.estimates]
        span = dict.fromkeys((formats.money(min(amounts)), formats.money(max(amounts))))
        return f"The risk margin on reserve risk is {' to '.join(span)}"
    if regulation.risk_adjustment:
        return f"The IFRS 17 risk adjustment is {formats.money(regulation.risk_adjustment.amount)}"
    return "These figures are only part of the Solvency Capital Requirement"


def cover_ratio(pack: Pack, cover: Cover | None) -> str:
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
            row("SCR cover", lambda p: cover_ratio(pack, p.scr_cover), True),
        ]
    if positions[0].mcr:
        rows.append(
            row("Minimum Capital Requirement", lambda p: amount(p.mcr.total if p.mcr else None))
        )
    if positions[0].mcr_cover and not scrs:
        rows.append(row("Own funds eligible for it", lambda p: _funds(pack, p.mcr_cover)))
    if positions[0].mcr_cover:
        rows.append(row("MCR cover", lambda p: cover_ratio(pack, p.mcr_cover), True))
    heads = [Head("", "text", 37), *(Head(BASIS_LABELS[one.basis]) for one in positions)]
    note = joined(
        _reportable(pack) if scrs else _on_last_scr(pack, positions[0]),
        joined(on_headline(pack), APPROVAL)
        if any(one.basis == "model" for one in positions)
        else "",
        ROUNDING,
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
    regulation, amount = pack.results.regulation, pack.formats.amount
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


def _usps(pack: Pack) -> Table | None:
    percent, rows = pack.formats.percent, []
    for line in pack.results.lines:
        usp = line.usp
        estimates = [usp.method_1, usp.method_2]
        if chosen := getattr(usp, usp.reserve_method or "", None) or usp.method_2 or usp.method_1:
            sigmas = (percent(one.sigma if one else None) for one in estimates)
            cells = [percent(chosen.standard_sigma), *sigmas, percent(chosen.credibility, 0)]
            rows.append(Row([line.name, *cells, _conditions(chosen)]))
    if not rows:
        return None
    heads = [
        Head("Line", "text", 32),
        *map(Head, ("Standard", "Method 1", "Method 2", "Credibility")),
        Head("Data conditions", "text", 24),
    ]
    return Table(
        "Undertaking-specific parameters (USPs) for reserve risk",
        heads,
        rows,
        "One-year volatility as a share of the reserve, after credibility",
        "These are estimates, made on the summed data of each segment's lines. Using any of them "
        "needs the supervisor's approval.",
        dense=len(rows) > 8,
    )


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
    other = _other_margin(pack)
    name = "On reserve risk alone" if other else "Risk margin"
    heads = [Head("Capital", "text", 32), Head("How it runs off", "text"), Head(name)]
    basis = (
        f"Cost of capital {formats.percent(margin.cost_of_capital, 2)} · "
        f"{'discounted' if margin.discounted else 'undiscounted'} · {formats.units}"
    )
    versions = (name for one in margin.estimates for name in one.by_rules)
    notes = pack.on_these_rules(margin.notes, versions)
    return Table("Risk margin on reserve risk", heads, rows, basis, joined(*notes, other))


def _other_margin(pack: Pack) -> str:
    """So that neither margin is taken for the other."""
    rows = by_line(pack.results.lines)
    text = "None of these figures is the risk margin of the technical provisions"
    if rows and (held := in_total(rows).amounts["risk_margin"]) is not None:
        return f"{text}, which is {pack.formats.money(held)}."
    return f"{text}." if pack.provisions else ""
