"""How the lines add up, and the standard formula's workings."""

from collections.abc import Iterator, Sequence

from solvency.report.appendix import APPENDIX, models
from solvency.report.appendix.bridge import bridge_tables
from solvency.report.appendix.grids import grid_tables
from solvency.report.appendix.rounding import SharedRounding
from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.distributions import error_at, loss_at
from solvency.report.exhibits import ExhibitValue, exhibit_table
from solvency.report.formats import NOT_APPLICABLE, Formats
from solvency.report.pack import Pack
from solvency.report.scaled import marks_pointer, with_marks
from solvency.report.wording import in_prose, joined, sentence, shortened
from solvency.results.backtest import HORIZONS
from solvency.results.stored import Column, Exhibit
from solvency.results.total import MethodTotal

_Values = tuple[ExhibitValue, ...]

_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999)
_HORIZON_NAMES = {"one_year": "One year", "ultimate": "Ultimate"}
_COLUMNS = (
    "SD: standard deviation. VaR: value at risk, the 1-in-200 loss. Error: the simulation error of "
    "VaR, where it is simulated. TVaR: the average of the losses beyond VaR."
)
_HEADS = {
    "DIV": "DIV is the factor for geographical diversification, which is 1 where there is none.",
    "Reserve sigma": "A sigma is a standard deviation, as a share of the volume.",
    "Standard formula, run off with the cascaded CDRs": (
        "The cascaded CDRs are the claims development results of each future year in turn."
    ),
    "These rules": "The other columns apply other versions of the law, for comparison.",
}
_YEARS_SHOWN = 15  # of a run-off
_EVIDENCE = {
    "confirmed": "Confirmed",
    "single_source": "One source",
    "unverified": "Unverified",
    "user": "Our own rule file",
}


def totals_page(pack: Pack) -> Section | None:
    if not pack.modelled:
        return None
    blocks: list[Item] = [*bridge_tables(pack), _methods(pack)]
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
        *(_step(one, formats, "Workings") for one in regulation.workings if one.rows),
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
        *(_step(one, formats, "Risk margin") for one in margin.workings if one.rows),
    ]
    title = "From the SCR to the risk margin of the technical provisions"
    return Section("margin", "Risk margin workings", title, blocks, APPENDIX, False)


def _step(exhibit: Exhibit, formats: Formats, sheet: str) -> Table:
    """Without its empty columns, and with a long run-off's later years left to the workbook."""
    filled = [
        place
        for place in range(len(exhibit.columns))
        if any(row[place] is not None for row in exhibit.rows)
    ]
    columns = tuple(exhibit.columns[place] for place in filled)
    rows, note = [tuple(row[place] for place in filled) for row in exhibit.rows], exhibit.note
    if columns[0].name == "Year" and len(rows) > _YEARS_SHOWN + 3:
        rest = f"The workbook's sheet {sheet} has all {len(rows)} years."
        rows, note = [*rows[:_YEARS_SHOWN], *_later_cost(columns, rows)], joined(note, rest)
    note = joined(
        note, *(text for head, text in _HEADS.items() if head in {c.name for c in columns})
    )
    shown = {"columns": columns, "rows": tuple(rows), "note": note}
    return exhibit_table(exhibit.model_copy(update=shown), formats)


def _later_cost(columns: Sequence[Column], rows: Sequence[_Values]) -> Iterator[_Values]:
    """So that the costs which are printed still add up to the margin."""
    if columns[-1].name == "Cost":
        cost = sum(row[-1] for row in rows[_YEARS_SHOWN:] if isinstance(row[-1], float))
        yield (f"{_YEARS_SHOWN + 1} to {len(rows)}", *[""] * (len(columns) - 2), cost)


def _methods(pack: Pack) -> Table:
    total, rows = pack.results.total, []
    rounding = SharedRounding(pack.formats, pack.capitals.decimals, whole=True)
    totals = {"selected": total.selected} if len(pack.selected_methods) > 1 else {}
    totals |= total.methods
    for name, one in totals.items():
        method = None if name == "selected" else name
        title = pack.method(method) if method else "Selected by line"
        cells: list[str | Cell] = [with_marks(title, pack.results, method) if one else title]
        if one is None:
            cells.append(Cell(total.unavailable.get(name, NOT_APPLICABLE), "aside", span=9))
        else:
            cells += models.method_cells(one.reserve, one.one_year, one.ultimate, rounding)
        headline = name == "selected" or pack.selected_methods == [name]
        rows.append(Row(cells, "selected" if headline else ""))
    given = [None if name == "selected" else name for name, one in totals.items() if one]
    note = marks_pointer(pack.results, given)
    return models.methods_table("All lines, by method", rows, pack.basis(), _COLUMNS, note)


def _percentiles(pack: Pack, model: MethodTotal) -> list[Table]:
    formats, cells = pack.formats, []
    write = SharedRounding(formats, pack.capitals.decimals, whole=True).amount
    for horizon in HORIZONS:
        distribution, risk = model.distributions[horizon], getattr(model, horizon)
        losses = (loss_at(distribution, level, model.opening_reserve) for level in _LEVELS)
        cells.append([write(loss, error_at(loss, risk)) for loss in losses])
    return grid_tables(
        "Percentiles of the total loss",
        "Horizon",
        list(_HORIZON_NAMES.values()),
        [formats.percent(level, int(level != round(level, 2))) for level in _LEVELS],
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
            cells = (pack.capitals.amount(figure) for figure in figures)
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
