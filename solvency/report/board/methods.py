"""The summary's exhibit: total capital by each method, beside its record."""

from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.board.records import NO_RECORD, rates_note
from solvency.report.caveats.flags import doubts
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import FORMULA, MODEL, MODEL_LIGHT
from solvency.report.formats import MISSING
from solvency.report.pack import BY_LINE, Pack
from solvency.report.records import words
from solvency.report.records.stored import total_records
from solvency.report.scaled import marks_pointer, total_marks
from solvency.report.wording import counted, joined
from solvency.results.backtest import STANDARD_FORMULA
from solvency.results.total import MethodTotal

_REACH = 5  # a bar this many times the headline and the formula would flatten all the others


def methods_table(pack: Pack) -> Table:
    formats, total = pack.formats, pack.results.total
    formula = total.standard_formula
    totals = {name: one for name, one in total.methods.items() if one or _has_risk(pack, name)}
    if pack.model and len(pack.selected_methods) > 1:
        totals = {"": pack.model, **totals}
    values = [0.0, formula.capital, *(one.one_year.value_at_risk for one in totals.values() if one)]
    reach = _REACH * max(formula.capital, pack.model.one_year.value_at_risk if pack.model else 0)
    axis = Axis(min(values), max(value for value in values if value <= reach or not reach) or 1.0)
    rows = [_method_row(pack, name, one, axis) for name, one in totals.items()]
    capital = pack.capitals.amount(formula.capital)
    cells = [
        "Standard formula",
        tracks.track(f"Standard formula: {capital}", tracks.bar(axis, 0, formula.capital, FORMULA)),
        capital,
        formats.whole_share(formula.capital, formula.volume),
        *_breaches(pack, STANDARD_FORMULA),
    ]
    heads = [
        Head("Method", "text", 28),
        Head("", "track"),
        Head("Capital", width=9),
        Head("Of reserve", width=10),
        Head("Exceeded in back-tests", width=20),
        Head("95% interval", width=13),
    ]
    marks = marks_pointer(pack.results, (name for name, one in totals.items() if one))
    return Table(
        "Capital by method, and each method's record",
        heads,
        [*rows, Row(cells)],
        pack.basis("One year"),
        joined(rates_note(pack), marks),
        dense=True,
    )


def _has_risk(pack: Pack, name: str) -> bool:
    """False for a method that gives a reserve and no distribution."""
    results = [line.methods[name] for line in pack.modelled if name in line.methods]
    return not any(result.status == "ok" and result.one_year is None for result in results)


def _method_row(pack: Pack, name: str, total: MethodTotal | None, axis: Axis) -> Row:
    headline = not name or pack.selected_methods == [name]
    title = pack.method(name) if name else BY_LINE
    marks = ", ".join(["headline"] * headline + (total_marks(pack.results, name) if total else []))
    label = Cell(f"{title} ({marks})" if marks else title, detail=doubts(pack, name))
    if total is None:
        return Row([label, Cell(_why_no_total(pack, name), "aside", span=5)])
    risk = total.one_year
    bar = tracks.bar(axis, 0, risk.value_at_risk, MODEL if headline else MODEL_LIGHT)
    formula = tracks.rule(axis, pack.results.total.standard_formula.capital, FORMULA, 1.5)
    cells: list[str | Cell] = [
        label,
        tracks.track(f"{title}: {pack.capitals.money(risk.value_at_risk)}", bar, formula)
        if risk.value_at_risk <= axis.high
        else Cell("Off the scale", "aside"),
        pack.capitals.amount(risk.value_at_risk),
        pack.formats.whole_share(risk.value_at_risk, total.opening_reserve),
        *_breaches(pack, name),
    ]
    return Row(cells, "selected" if headline else "")


def _why_no_total(pack: Pack, name: str) -> str:
    states = [line.methods[name].status for line in pack.modelled if name in line.methods]
    if failed := states.count("failed"):
        return f"Failed on {counted(failed, 'line')}"
    if unsuited := states.count("not_applicable"):
        return f"Does not apply to {counted(unsuited, 'line')}"
    return "No total"


def _breaches(pack: Pack, name: str) -> list[str | Cell]:
    if record := total_records(pack.results).get(name):
        return [words.rate(record, pack.formats), words.interval(record, pack.formats)]
    return [NO_RECORD, MISSING]
