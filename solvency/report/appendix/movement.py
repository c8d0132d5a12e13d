"""Each line's capital and best estimate, now and since the previous run."""

from solvency.report.appendix import APPENDIX
from solvency.report.blocks import Head, Row, Section, Table
from solvency.report.board.change import moved_on
from solvency.report.pack import Pack
from solvency.report.rolled import footnote, marked
from solvency.results.change import Change


def movement_page(pack: Pack) -> Section | None:
    if (change := pack.results.change) is None:
        return None
    return Section(
        "movement",
        "Change by line",
        "How each line moved",
        [by_line(pack, change)],
        APPENDIX,
        False,
    )


def by_line(pack: Pack, change: Change) -> Table:
    rows, names = [], {line.name: marked(line) for line in pack.results.lines}
    for line in change.lines:
        state = " (new)" if line.previous is None else " (gone)" if line.current is None else ""
        cells, now = [names.get(line.name, line.name) + state], line.current
        capitals = pack.beside(now.capital, now.standard_formula) if now else pack.capitals
        for name in ("capital", "standard_formula", "best_estimate"):
            amount = (pack.formats if name == "best_estimate" else capitals).amount
            cells += [amount(getattr(now, name, None)), amount(moved_on(line, name), signed=True)]
        rows.append(Row(cells))
    heads = [Head("Line", "text", 34), *[Head("Now"), Head("Change")] * 3]
    groups = [("", 1), ("Model capital", 2), ("Standard formula", 2), ("Best estimate", 2)]
    basis = f"One year · each line alone, before diversification · {pack.formats.units}"
    return Table(
        "Movement by line", heads, rows, basis, footnote(pack.modelled), groups, dense=True
    )
