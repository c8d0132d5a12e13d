"""From each line's figures as modelled to those that are added up, one adjustment at a time."""

from solvency.report.appendix.rounding import SharedRounding, to_error
from solvency.report.blocks import Head, Row, Table
from solvency.report.chosen import is_chosen
from solvency.report.formats import MISSING, significant_decimals
from solvency.report.ledgers.provisions import is_reinsured, with_expenses
from solvency.report.pack import Pack, names
from solvency.report.rolled import footnote, marked
from solvency.report.wording import joined
from solvency.results.line import LineResult, selected_result
from solvency.results.method import Risk

_EXPENSES, _NET_SHARE = "Expenses in it", "Net share"
_MODELLED, _LIKE = "As modelled", "Like for like"

_Columns = dict[str, list[str]]  # by head


def bridge_tables(pack: Pack) -> list[Table]:
    """Only the adjustments that some line makes have a column. With none, there is no table."""
    lines = pack.modelled
    reserves, risks = _filled(_reserves(pack)), _filled(_values_at_risk(pack))
    adjusted = risks.keys() - {_MODELLED, _LIKE} or _EXPENSES in reserves
    if not adjusted and all(line.best_estimate == line.reserve for line in lines):
        return []
    rows = list(zip(map(marked, lines), *reserves.values(), *risks.values(), strict=True))
    netted = [line for line in lines if line.adjustments.reinsurance == "net_triangles"]
    note = joined(
        "Like for like is the standard formula's basis.",
        "Claims expenses raise its reserve and its value at risk in one proportion."
        * (_EXPENSES in reserves),
        "Net share is the net reserve over the gross." * (_NET_SHARE in risks),
        f"It is not applied to {names(netted)}, where net triangles are modelled." * bool(netted),
        f"{MISSING} marks an adjustment not made." * any(MISSING in row for row in rows),
        footnote(lines),
    )
    groups = [("", 1), ("Reserve", len(reserves)), ("One-year value at risk", len(risks))]
    table = Table(
        "From the triangles to the figures that are added up",
        [Head("Line", "text", 16 if len(rows[0]) > 9 else 20), *map(Head, (*reserves, *risks))],
        list(map(Row, rows)),
        f"Selected methods · {pack.formats.units}",
        note,
        [(name, span) for name, span in groups if span],
        dense=True,
    )
    return [table]


def _filled(columns: _Columns) -> _Columns:
    return {head: cells for head, cells in columns.items() if {*cells} != {MISSING}}


def _reserves(pack: Pack) -> _Columns:
    lines, amount = pack.modelled, pack.formats.amount
    first = "As chosen" if any(map(is_chosen, lines)) else "Chain ladder"
    return {
        first: [amount(line.reserve) for line in lines],
        _LIKE: [amount(one.selected.opening_reserve if one.selected else None) for one in lines],
        "Best estimate": [amount(line.best_estimate) for line in lines],
        _EXPENSES: [_expenses(pack, line) for line in lines],
    }


def _expenses(pack: Pack, line: LineResult) -> str:
    if not with_expenses(line) or line.provisions is None:
        return MISSING
    amount = line.provisions.expenses
    return "booked" if amount is None else pack.formats.amount(amount)


def _values_at_risk(pack: Pack) -> _Columns:
    formats, lines = pack.formats, pack.modelled
    results = list(map(selected_result, lines))
    modelled = [one.one_year if one else None for one in results]
    # A step of a few per cent must show on the smallest line too.
    sizes = (formats.scaled(risk.value_at_risk) for risk in modelled if risk)
    needed = max((significant_decimals(size, 2) for size in sizes), default=0)
    decimals = min(max(to_error(formats, *modelled).decimals, needed), formats.decimals)

    def written(risk: Risk | None) -> str:
        write = SharedRounding(formats, decimals).amount
        return write(risk.value_at_risk, risk.simulation_error) if risk else MISSING

    capitals = [line.selected for line in lines]
    return {
        _MODELLED: list(map(written, modelled)),
        "Discounted": [
            written(one.discounted.one_year if one and one.discounted else None) for one in results
        ],
        _NET_SHARE: [
            formats.percent(line.adjustments.net_share, 0) if is_reinsured(line) else MISSING
            for line in lines
        ],
        "Scaled to booked": [
            formats.number(one.scale, 2) if one and one.scale != 1 else MISSING for one in capitals
        ],
        _LIKE: [written(one.one_year if one else None) for one in capitals],
    }
