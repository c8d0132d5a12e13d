"""How much risk lies beyond the year."""

from collections.abc import Sequence

from solvency.report.blocks import Cell, Head, Item, Paragraph, Plot, Row, Section, Table
from solvency.report.board.lines import label
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis, category_axis, number_axis
from solvency.report.charts.palette import MODEL, MODEL_LIGHT
from solvency.report.charts.plots import Series, plot
from solvency.report.formats import MISSING, NOT_APPLICABLE, Formats
from solvency.report.pack import AS_MODELLED, Pack, direction
from solvency.report.rolled import footnote, marked
from solvency.report.wording import joined
from solvency.results.line import Capital, selected_result

_CASCADE = "The 1-in-200 loss of each future year"
_NOT_ADDITIVE = "The years do not add up: they are unlikely all to be bad."
_YEARS_SHOWN = 8
_VISIBLE = 0.01  # of the tallest bar
_LEAD = (
    "Solvency II asks for capital against one year's deterioration. Claims take longer to settle, "
    "so the ultimate view measures the 1-in-200 loss until the last one is paid."
)


def page(pack: Pack) -> Section | None:
    if not any(line.selected for line in pack.modelled):
        return pack.lacking("horizon", "Horizon", "There is no ultimate view")
    blocks: list[Item] = [Paragraph(_LEAD, "lead"), _bars(pack)]
    if pack.model and len(pack.model.cdr_value_at_risk_by_year) > 1:
        basis = pack.basis("In total", amounts=False)
        blocks.append(_cascade_plot(pack.model.cdr_value_at_risk_by_year, pack.formats, basis))
    elif cascade := _cascade_by_line(pack):
        blocks.append(cascade)
    return pack.section("horizon", "Horizon", _title(pack), blocks)


def _cascade_plot(losses: Sequence[float], formats: Formats, basis: str) -> Plot:
    """The 1-in-200 loss of each future year."""
    least = _VISIBLE * max(map(abs, losses))
    last = max(year for year, loss in enumerate(losses, 1) if abs(loss) >= least)
    losses, later = losses[: max(last, _YEARS_SHOWN)], len(losses[max(last, _YEARS_SHOWN) :])
    share = formats.percent(_VISIBLE, 0)
    small = f"Each later year, to year {len(losses) + later}, is under {share} of the largest."
    values = [formats.scaled(loss) for loss in losses]
    years = [str(year + 1) for year in range(len(values))]
    return plot(
        _CASCADE,
        [Series("bars", range(len(values)), values, MODEL, width=0.6)],
        category_axis(years, "Years ahead", room=50),
        number_axis(values, formats.number, formats.units, zero=True, ticks=4),
        alt=f"{_CASCADE}: {formats.money(losses[0])} in the first year and "
        f"{formats.money(losses[-1])} in year {len(losses)}.",
        basis=basis,
        note=joined(_NOT_ADDITIVE, small * bool(later)),
        height=190,
    )


def _cascade_by_line(pack: Pack) -> Table | None:
    """Where later years have no like-for-like total, each line's own figures stand instead."""
    rows = []
    for line in pack.modelled:
        result = selected_result(line)
        if result and result.one_year and len(result.cdr_value_at_risk_by_year) > 1:
            losses, error = result.cdr_value_at_risk_by_year, result.one_year.simulation_error
            cells = [pack.formats.amount(loss, error) for loss in losses[:_YEARS_SHOWN]]
            rows.append(Row([marked(line), *cells, *[MISSING] * (_YEARS_SHOWN - len(cells))]))
    heads = [Head("Years ahead", "text", 28), *(Head(str(n + 1)) for n in range(_YEARS_SHOWN))]
    basis = f"{AS_MODELLED} · {pack.formats.units}"
    note = joined(_NOT_ADDITIVE, footnote(pack.modelled))
    return Table(_CASCADE, heads, rows, basis, note, dense=True) if rows else None


def _title(pack: Pack) -> str:
    if pack.model is None:
        return "The ultimate view is given by line, with no total"
    year, ultimate = pack.model.one_year, pack.model.ultimate
    gap = pack.swept(ultimate.value_at_risk - year.value_at_risk)
    error = max(year.simulation_error, ultimate.simulation_error)
    if not (side := direction(gap, error, 10 * year.value_at_risk)):
        if abs(gap) > abs(year.value_at_risk) / 4:
            return "The simulations are too few to tell ultimate risk from one-year risk"
        return "No measurable risk lies beyond the next year"
    size = pack.formats.money(abs(gap), error)
    if year.value_at_risk > 0:
        size = pack.formats.percent(abs(gap) / year.value_at_risk, 0)
    word = "more" if side > 0 else "less"
    amount = pack.capitals.money(ultimate.value_at_risk)
    return f"Ultimate risk is {amount}, {size} {word} than one-year risk"


def _bars(pack: Pack) -> Table:
    entries: list[tuple[Cell, Capital, Formats]] = [
        (label(pack, line), line.selected, pack.on_line(line))
        for line in pack.results.lines
        if line.selected
    ]
    entries.sort(key=lambda entry: -entry[1].ultimate.value_at_risk)
    lacking = [line.name for line in pack.results.lines if not line.selected]
    totals = (
        [(Cell("Total, diversified"), pack.model, pack.capitals)]
        if pack.model and len(entries) > 1
        else []
    )
    risks = [risk for _, one, _ in (*entries, *totals) for risk in (one.one_year, one.ultimate)]
    values = [0.0, *(risk.value_at_risk for risk in risks)]
    axis = Axis(min(values), max(values) or 1.0)
    rows = [
        *(Row(_cells(pack, axis, *entry)) for entry in entries),
        *(Row([name, Cell("No result", "aside", span=4)]) for name in lacking),
        *(Row(_cells(pack, axis, *entry), "total") for entry in totals),
    ]
    heads = [
        Head("Line", "text", 28),
        Head("", "track"),
        Head("One year", width=11),
        Head("Ultimate", width=11),
        Head("One year ÷ ultimate", width=11),
    ]
    return Table(
        "The 1-in-200 loss in one year and at ultimate",
        heads,
        rows,
        pack.basis(),
        footnote(pack.modelled),
        legend=[tracks.key("One year (upper bar)", MODEL), tracks.key("Ultimate", MODEL_LIGHT)],
        dense=len(rows) > 12,
        tall=len(rows) <= 7,
    )


def _cells(
    pack: Pack, axis: Axis, name: Cell, capital: Capital, formats: Formats
) -> list[str | Cell]:
    year, ultimate = capital.one_year, capital.ultimate
    bars = tracks.track(
        f"{name.text}: {pack.money(year)} in one year, {pack.money(ultimate)} at ultimate",
        tracks.bar(axis, 0, year.value_at_risk, MODEL, 0, 2),
        tracks.bar(axis, 0, ultimate.value_at_risk, MODEL_LIGHT, 1, 2),
    )
    ratio = NOT_APPLICABLE
    if ultimate.value_at_risk > 0:
        ratio = pack.formats.percent(year.value_at_risk / ultimate.value_at_risk, 0)
    amount = formats.amount
    return [name, bars, amount(year.value_at_risk), amount(ultimate.value_at_risk), ratio]
