"""Methods side by side: a line's, or the totals'."""

from solvency.report.appendix.rounding import SharedRounding, line_rounding
from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.formats import MISSING, NOT_APPLICABLE, Formats
from solvency.report.pack import AS_MODELLED, Pack
from solvency.report.scaled import SCALED
from solvency.report.wording import joined, sentence
from solvency.results.line import LineResult
from solvency.results.method import FLAGS, Risk

_STATES = {"failed": "Failed", "not_applicable": "Not applicable"}
_INFINITE = "infinite"


def method_cells(
    reserve: float | None, one_year: Risk | None, ultimate: Risk | None, rounding: SharedRounding
) -> list[str]:
    """A row of `methods_table`, after the method's name."""
    # The centre is far steadier than the 99.5% point, whose error is the only one stored.
    central = rounding.amount(reserve, ultimate.simulation_error / 10 if ultimate else 0.0)
    return [central, *_risk_cells(one_year, rounding), *_risk_cells(ultimate, rounding)]


def _risk_cells(risk: Risk | None, rounding: SharedRounding) -> list[str]:
    if risk is None:
        return [MISSING] * 4
    error = risk.simulation_error
    sd, tail = (
        _INFINITE if one is None else rounding.amount(one, error)
        for one in (risk.sd, risk.tail_value_at_risk)
    )
    noise = rounding.formats.amount(error, error / 30) if error else NOT_APPLICABLE
    return [sd, rounding.amount(risk.value_at_risk, error), noise, tail]


def methods_table(title: str, rows: list[Row], basis: str, *notes: str) -> Table:
    """Rows of a method and its `method_cells`."""
    heads = [
        Head("Method", "text", 21),
        *map(Head, ["Reserve", *["SD", "VaR", "Error", "TVaR"] * 2]),
    ]
    median = "Where the tail is too heavy to have a mean, the reserve is the median."
    note = joined(*notes, median * any(_INFINITE in row.cells for row in rows))
    groups = [("", 2), ("One year", 4), ("Ultimate", 4)]
    return Table(title, heads, rows, basis, note, groups, dense=True)


def side_by_side(pack: Pack, line: LineResult, formats: Formats, note: str) -> Table:
    amounts = (risk.quantile for one in line.methods.values() if (risk := one.ultimate))
    formats = formats.fitting(max(map(abs, amounts), default=0), 7)
    rows, rounding = [], line_rounding(line, formats)
    for name, result in line.methods.items():
        marks = [FLAGS[flag].removeprefix("is ") for flag in result.flags]
        if result.scaled_by is not None:
            marks.insert(0, f"{SCALED} by {formats.number(result.scaled_by, 2)}")
        cells: list[str | Cell] = [Cell(pack.method(name), detail="; ".join(marks))]
        if result.status == "ok":
            cells += method_cells(result.reserve, result.one_year, result.ultimate, rounding)
        else:
            reason = joined(f"{_STATES[result.status]}:", sentence(result.reason or ""))
            cells.append(Cell(reason, "aside", span=9))
        rows.append(Row(cells, "selected" if name == line.selected_method else ""))
    return methods_table("Methods side by side", rows, f"{AS_MODELLED} · {formats.units}", note)
