"""The chosen reserves of all the lines."""

from collections.abc import Sequence

from solvency.report.reserve_words import total_label, total_notes
from solvency.report.wording import joined
from solvency.report.workbook.formulas import Slot, total, worked
from solvency.report.workbook.layout import Area, Items, columns
from solvency.report.workbook.reserving.choice import ChoiceCells
from solvency.results.line import LineResult
from solvency.results.reserving import LineReserve

_AMOUNTS = ("Ultimate", "Paid", "Case reserves", "IBNR")


def cells_of(lines: Sequence[LineReserve | LineResult]) -> list[ChoiceCells]:
    return [
        ChoiceCells(line.name, line.reserving, line.reserve)
        for line in lines
        if line.reserving and line.reserve is not None
    ]


def table(
    lines: Sequence[LineReserve | LineResult], cells: Sequence[ChoiceCells], *, checked: bool
) -> Area:
    """With `checked`, a last column tells whether the weights still add up."""

    def link(slot: Slot) -> Slot:
        return worked(slot) if slot.known else Slot(None)

    amounts = [
        [
            *(link(one.totals[heading]) for heading in _AMOUNTS),
            link(one.totals["Reserve"]),
            link(one.added),
            link(one.reserve),
        ]
        for one in cells
    ]
    rows: list[Items] = [
        (one.name, *row, *([one.weights_check()] * checked))
        for one, row in zip(cells, amounts, strict=True)
    ]
    if cells:
        rows.append((total_label(lines), *map(total, zip(*amounts, strict=True))))
    rows = rows or [(line.name,) for line in lines]
    return Area(
        "The chosen reserve by line",
        [
            ("Line", "text"),
            *columns("amount", *_AMOUNTS, "Reserve of the origins", "Additions", "Reserve"),
            *columns("number", "Weights add up") * checked,
        ],
        rows,
        joined("Gross and undiscounted.", *total_notes(lines)),
        strong=[-1] * bool(cells),
    )
