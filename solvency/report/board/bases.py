"""Paid beside incurred: the same method on each triangle alone."""

from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Table
from solvency.report.caveats.flags import wild_bases
from solvency.report.pack import Pack, direction
from solvency.report.rolled import marked
from solvency.report.wording import joined, sentence, shortened
from solvency.results.data import ROLES
from solvency.results.line import LineResult, OnBasis

_WIDE = 1.5  # one basis's capital over the other's


def bases_table(pack: Pack) -> list[Item]:
    lines = [line for line in pack.results.lines if line.by_basis]
    if not lines:
        return []
    rows = [Row([marked(line), *_cells(pack, line)]) for line in lines]
    partial = len(lines) < len(pack.results.lines)
    if len(pack.results.lines) > 1:
        rows.append(Row(["Total, diversified", *_cells(pack, None)], "total"))
    reasons = [
        f"{shortened(line.name)}, {role}: {sentence(one.reason)}"
        for line in lines
        for role, one in line.by_basis.items()
        if one.reason
    ]
    table = Table(
        "Paid beside incurred",
        [Head("Line", "text", 28), *map(Head, ("As chosen", "On paid", "On incurred") * 2)],
        rows,
        pack.basis("One year"),
        joined(
            "Each triangle keeps its own factors and tail.",
            "A line with no such figure enters the total as chosen." * bool(partial or reasons),
            *reasons,
        ),
        [("", 1), ("Reserve", 3), ("Capital", 3)],
        dense=len(rows) > 9,
    )
    lead = (
        "A reserve can be projected from claims paid, or from claims incurred, which add the case "
        "reserves. Where the two disagree, capital depends on that choice."
    )
    return [Paragraph(joined(lead, _widest(pack, lines))), table]


def _cells(pack: Pack, line: LineResult | None) -> list[str | Cell]:
    """A line's, or else the total's."""
    source, capitals = (line, pack.on_line(line)) if line else (pack.results.total, pack.capitals)
    chosen, wild = source.selected, wild_bases(pack, [line] if line else pack.modelled)
    own = {role: source.by_basis.get(role, OnBasis()) for role in ROLES}
    return [
        pack.formats.amount(chosen.opening_reserve if chosen else None),
        *(pack.formats.amount(one.opening_reserve) for one in own.values()),
        capitals.amount(chosen.one_year.value_at_risk if chosen else None),
        *(
            Cell(capitals.amount(one.value_at_risk), detail=wild.get(role, ""))
            for role, one in own.items()
        ),
    ]


def _widest(pack: Pack, lines: list[LineResult]) -> str:
    gaps = []
    for line in lines:
        paid, incurred = (line.by_basis[role] for role in ROLES)
        if paid.value_at_risk is None or incurred.value_at_risk is None or wild_bases(pack, [line]):
            continue
        low, high = sorted((paid.value_at_risk, incurred.value_at_risk))
        if high > _WIDE * low and direction(
            pack.swept(high - low), paid.simulation_error + incurred.simulation_error
        ):
            money = pack.on_line(line).money
            text = (
                f"The gap is widest on {shortened(line.name)}: {money(paid.value_at_risk)} on paid "
                f"and {money(incurred.value_at_risk)} on incurred."
            )
            gaps.append((high - low, text))
    return max(gaps)[1] if gaps else ""
