"""Tables with a row for each origin or step, whose columns go on in another if the page is full."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile

from solvency.report.appendix.grids import GAP, PAGE, WHOLE_ROWS, text_width
from solvency.report.blocks import Cell, Head, Row, Table

_BOLD = 1.08  # the width of a total or a head, against plain type, with a little air


@dataclass(frozen=True, slots=True)
class OriginColumn:
    """Neighbours in one group stay in one table if they can."""

    head: str
    cells: Sequence[str | Cell]
    group: str = ""

    @property
    def width(self) -> float:
        texts = (cell if isinstance(cell, str) else cell.text for cell in self.cells)
        return _BOLD * max(map(text_width, (*texts, *self.head.split()))) + GAP


def origin_tables(
    title: str,
    names: Sequence[str],
    columns: Sequence[OriginColumn],
    basis: str,
    note: str,
    *,
    corner: str = "Origin",
    total: bool = True,
) -> list[Table]:
    """With `total`, the last of the names and of each column's cells is the total's."""
    first = min(max(map(text_width, (corner, *names))), 24) + 1
    parts, tables = list(_parts(columns, PAGE - first)), []
    for number, part in enumerate(parts, 1):
        spare = (PAGE - first - sum(one.width for one in part)) / len(part)
        heads = [Head(one.head, width=round(100 * (one.width + spare) / PAGE, 1)) for one in part]
        *rows, last = map(list, zip(names, *(one.cells for one in part), strict=True))
        groups = [(name, len(list(run))) for name, run in groupby(one.group for one in part)]
        tables.append(
            Table(
                title + f" ({number} of {len(parts)})" * (len(parts) > 1),
                [Head(corner, "text"), *heads],
                [*map(Row, rows), Row(last, "total" if total else "")],
                basis,
                note if number == len(parts) else "",
                [("", 1), *groups] if any(one.group for one in part) else (),
                dense=True,
                unbroken_rows=WHOLE_ROWS,
            )
        )
    return tables


def oldest_together(
    origins: Sequence[str], settled: Sequence[bool], longer_than: int = WHOLE_ROWS
) -> list[tuple[str, slice]]:
    """Each row's name and origins. In a long table, the oldest share a row while all is settled."""
    count = len(list(takewhile(bool, settled))) if len(origins) > longer_than else 0
    rows = [(origin, slice(row, row + 1)) for row, origin in enumerate(origins)]
    if count < 3:
        return rows
    return [(f"{origins[0]} to {origins[count - 1]}", slice(count)), *rows[count:]]


def _parts(columns: Sequence[OriginColumn], room: float) -> Iterator[list[OriginColumn]]:
    part: list[OriginColumn] = []
    for _, run in groupby(columns, lambda one: one.group):
        for piece in _pieces(list(run), room):
            if part and not _fit([*part, *piece], room):
                yield part
                part = []
            part += piece
    yield part


def _pieces(columns: list[OriginColumn], room: float) -> list[list[OriginColumn]]:
    """The fewest runs of even length that each fit."""
    for count in range(1, len(columns) + 1):
        size = math.ceil(len(columns) / count)
        pieces = [columns[start : start + size] for start in range(0, len(columns), size)]
        if all(_fit(piece, room) for piece in pieces):
            break
    return pieces


def _fit(columns: Sequence[OriginColumn], room: float) -> bool:
    return sum(one.width for one in columns) <= room
