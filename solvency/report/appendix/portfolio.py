"""How the lines add up, and the standard formula's workings."""

from collections.abc import Iterator

from solvency.report.appendix import APPENDIX, models
from solvency.report.appendix.grids import grid_tables
from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.chosen import is_chosen
from solvency.report.distributions import error_at, loss_at
from solvency.report.exhibits import exhibit_table
from solvency.report.formats import MISSING, NOT_APPLICABLE
from solvency.report.ledgers.provisions import is_reinsured, with_expenses
from solvency.report.pack import Pack
from solvency.report.rolled import footnote, marked
from solvency.report.scaled import totals_note, with_marks
from solvency.report.wording import in_prose, joined, sentence, shortened
from solvency.results.backtest import HORIZONS
from solvency.results.line import LineResult, selected_result
from solvency.results.total import MethodTotal

_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999)
_HORIZON_NAMES = {"one_year": "One year", "ultimate": "Ultimate"}
_EVIDENCE = {
    "confirmed": "Confirmed",
    "single_source": "One source",
    "unverified": "Unverified",
    "user": "Our own rule file",
}


def totals_page(pack: Pack) -> Section | None:
    if not pack.modelled:
        return None
    blocks: list[Item] = [_reconciliation(pack), _methods(pack)]
    if pack.model:
        blocks += _percentiles(pack, pack.model)
    if len(pack.results.lines) > 1:
        blocks += _dependence(pack)
    first = pack.results.listing is None  # of the appendix
    return Section("totals", "Totals", "From the lines to the total", blocks, APPENDIX, first)


def formula_page(pack: Pack) -> Section:
    regulation = pack.results.regulation
    volume = pack.results.total.standard_formula.volume
    formats = pack.formats.as_entered(volume).fitting(volume, 8)
    rules = joined(
        sentence(regulation.rules.title),
        regulation.discount and f"Discounting: {sentence(regulation.discount)}",
    )
    blocks: list[Item] = [
        Paragraph(rules, "note"),
        *(exhibit_table(one, formats) for one in regulation.workings if one.rows),
    ]
    rows = [
        Row([Cell(one.title, detail=one.note or ""), one.reference, _EVIDENCE[one.evidence]])
        for one in regulation.rules.sources
    ]
    heads = [Head("Figures", "text", 40), Head("Source", "text"), Head("Checked", "text", 17)]
    blocks.append(Table("Where the legal figures come from", heads, rows, dense=True))
    title = "The standard formula, article by article"
    return Section("workings", "Standard formula workings", title, blocks, APPENDIX, False)


def margin_page(pack: Pack) -> Section | None:
    margin = pack.results.regulation.provisions_margin
    if margin is None or pack.provisions is None:
        return None
    formats = pack.formats.as_entered(margin.scr.total).fitting(margin.scr.total, 8)
    blocks: list[Item] = [
        Paragraph(joined(*pack.on_these_rules(margin.notes, margin.by_rules)), "note"),
        *(exhibit_table(one, formats) for one in margin.workings if one.rows),
    ]
    title = "From the SCR to the risk margin of the technical provisions"
    return Section("margin", "Risk margin workings", title, blocks, APPENDIX, False)


def _reconciliation(pack: Pack) -> Table:
    formats, rows = pack.formats, []
    loaded = any(map(with_expenses, pack.modelled))
    for line in pack.modelled:
        result, capital = selected_result(line), line.selected
        adjustments = line.adjustments
        cells = [
            marked(line),
            formats.amount(line.reserve),
            formats.amount(capital.opening_reserve if capital else None),
            formats.amount(line.best_estimate),
            *[_expenses(pack, line)] * loaded,
            pack.capital(result.one_year if result else None),
            pack.capital(result.discounted.one_year if result and result.discounted else None),
            formats.percent(adjustments.net_share, 0) if is_reinsured(line) else MISSING,
            formats.number(capital.scale, 2) if capital and capital.scale != 1 else MISSING,
            pack.capital(capital.one_year if capital else None),
        ]
        rows.append(Row(cells))
    reserve = "As chosen" if any(map(is_chosen, pack.modelled)) else "Chain ladder"
    reserves = (reserve, "Like for like", "Best estimate", *["Expenses in it"] * loaded)
    capitals = ("As modelled", "Discounted", "Net share", "Scaled to booked", "Like for like")
    return Table(
        "From the triangles to the figures that are added up",
        [Head("Line", "text", 16 if loaded else 20), *map(Head, (*reserves, *capitals))],
        rows,
        f"Selected methods · {formats.units}",
        joined(
            "Like for like is the standard formula's basis.",
            "Claims expenses raise its reserve and its value at risk in one proportion." * loaded,
            f"{MISSING} marks an adjustment not made.",
            footnote(pack.modelled),
        ),
        [("", 1), ("Reserve", len(reserves)), ("One-year value at risk", 5)],
        dense=True,
    )


def _expenses(pack: Pack, line: LineResult) -> str:
    if not with_expenses(line) or line.provisions is None:
        return MISSING
    amount = line.provisions.expenses
    return "booked" if amount is None else pack.formats.amount(amount)


def _methods(pack: Pack) -> Table:
    formats, total = pack.formats, pack.results.total
    rows = []
    totals = {"selected": total.selected} if len(pack.selected_methods) > 1 else {}
    totals |= total.methods
    for name, one in totals.items():
        method = None if name == "selected" else name
        title = pack.method(method) if method else "Selected by line"
        cells: list[str | Cell] = [with_marks(title, pack.results, method) if one else title]
        if one is None:
            cells.append(Cell(total.unavailable.get(name, NOT_APPLICABLE), "aside", span=9))
        else:
            cells.append(formats.amount(one.reserve))
            for risk in (one.one_year, one.ultimate):
                cells += models.risk_cells(risk, formats)
        headline = name == "selected" or pack.selected_methods == [name]
        rows.append(Row(cells, "selected" if headline else ""))
    given = [None if name == "selected" else name for name, one in totals.items() if one]
    note = totals_note(pack.results, given)
    return models.methods_table("All lines, by method", rows, pack.basis(), note)


def _percentiles(pack: Pack, model: MethodTotal) -> list[Table]:
    formats = pack.formats
    cells = []
    for horizon in HORIZONS:
        distribution, risk = model.distributions[horizon], getattr(model, horizon)
        losses = (loss_at(distribution, level, model.opening_reserve) for level in _LEVELS)
        cells.append([formats.amount(loss, error_at(loss, risk)) for loss in losses])
    return grid_tables(
        "Percentiles of the total loss",
        "Horizon",
        list(_HORIZON_NAMES.values()),
        [formats.percent(level) for level in _LEVELS],
        cells,
        basis=pack.basis(pack.headline_method),
    )


def _dependence(pack: Pack) -> Iterator[Item]:
    formats, dependence = pack.formats, pack.results.total.dependence
    if model := pack.model:
        rows = []
        for horizon in HORIZONS:
            risk, parts = getattr(model, horizon), model.diversification[horizon]
            figures = (parts.independent, risk.value_at_risk, parts.undiversified)
            cells = (formats.amount(figure, risk.simulation_error) for figure in figures)
            rows.append(Row([_HORIZON_NAMES[horizon], *cells]))
        heads = [
            Head("Horizon", "text"),
            *map(Head, ("Independent", "As assumed", "Fully dependent")),
        ]
        yield Table("Total value at risk, by dependence", heads, rows, pack.basis(), dense=True)
    copula = "Gaussian copula"
    if dependence.copula == "student_t":
        copula = (
            f"Student-t copula, {formats.general(dependence.degrees_of_freedom)} degrees of freedom"
        )
    source = "the standard formula's" if dependence.source == "standard_formula" else "our own"
    shared = dependence.synchronous and (
        f"The bootstraps of {in_prose(dependence.synchronous)} share their draws instead."
    )
    yield from grid_tables(
        "Correlations between lines",
        "Line",
        [f"{row}. {shortened(name, 28)}" for row, name in enumerate(dependence.lines, 1)],
        [str(column + 1) for column in range(len(dependence.lines))],
        [
            [formats.number(value, 2) for value in values[: row + 1]]
            for row, values in enumerate(dependence.correlations)
        ],
        basis=f"{copula} · {source} correlations",
        note=joined(shared or None, dependence.reason),
    )
