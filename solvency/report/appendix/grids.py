"""Triangles and other grids, cut into tables that fit the page."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solvency.report.blocks import UNBROKEN_ROWS, Cell, Head, Key, Row, Table
from solvency.report.formats import Formats
from solvency.report.ledgers.listing import sets_aside
from solvency.report.rolled import partial_apart
from solvency.report.wording import counted, joined, spelled
from solvency.results.line import LineResult

COUNT = "count"  # the role of the one triangle that holds no money
PAGE = 114  # figures that fit across the page in small type
GAP = 1.5  # between columns, likewise


def grid_tables(
    title: str,
    corner: str,
    names: Sequence[str],
    columns: Sequence[str],
    cells: Sequence[Sequence[str | Cell]],
    *,
    basis: str = "",
    note: str = "",
    legend: Sequence[Key] = (),
    under: Mapping[str, Mapping[str, Sequence[str]]] | None = None,
) -> list[Table]:
    """One table, or several of a few columns each. A row ends at its last cell with any text.

    `under` holds further rows by name, in groups by heading.
    """
    under = under or {}
    more = [pair for group in under.values() for pair in group.items()]
    every = (cell for row in (*cells, *(row for _, row in more)) for cell in row)
    texts = (cell if isinstance(cell, str) else cell.text for cell in every)
    width = max(map(text_width, (*texts, *columns, "0000"))) + GAP
    first = min(max(map(len, (corner, *names, *(name for name, _ in more)))), 30) + 2
    parts = math.ceil(len(columns) / max(int((PAGE - first) // width), 1))
    unbroken = UNBROKEN_ROWS + len(more) + len(under)  # those rows alone do not make it break
    tables = []
    for part in range(parts):
        size = math.ceil(len(columns) / parts)
        span = slice(part * size, (part + 1) * size)
        rows = [
            Row([name, *row[span]])
            for name, row in zip(names, cells, strict=True)
            if any(row[span])
        ]
        rows += _groups(under, span, 1 + len(columns[span]))
        heads = [Head(corner, "text", round(100 * first / PAGE, 1)), *map(Head, columns[span])]
        count = f" ({part + 1} of {parts})" if parts > 1 else ""
        last = note if part == parts - 1 else ""
        if rows:
            table = Table(title + count, heads, rows, basis, last, legend=legend, dense=True)
            tables.append(replace(table, ruled=False, unbroken_rows=unbroken))
    return tables


def _groups(
    groups: Mapping[str, Mapping[str, Sequence[str]]], span: slice, across: int
) -> Iterator[Row]:
    for heading, group in groups.items():
        if rows := [Row([name, *row[span]]) for name, row in group.items() if any(row[span])]:
            yield Row([Cell(heading, span=across)], "group")
            yield from rows


def triangle_tables(line: LineResult, role: str, formats: Formats) -> list[Table]:
    triangle, money = line.triangles[role], role != COUNT

    def written(row: Sequence[float | None]) -> list[str]:
        return [formats.amount(v) if money else formats.number(v) for v in observed(row)]

    heads, cells = list(map(str, triangle.ages)), list(map(written, triangle.values))
    by, note = "By months of development", ""
    if triangle.partial_months:
        ages, values = partial_apart(triangle)
        heads, blanks = [*map(str, ages), "Partial"], [""] * len(ages)
        cells = [[*(written(row[:-1]) + blanks)[: len(ages)], *written(row[-1:])] for row in values]
        day = triangle.valuation_date
        by += f" at year ends, then at {formats.date(day) if day else 'the valuation date'}"
        months = counted(triangle.partial_months, "month")
        note = f"“Partial” is the amount to date, {months} after the last year end."
    basis = (
        by,
        (formats.units + f", converted from {line.currency}" * bool(line.currency)) * money,
        f"{'built' if line.listing else 'read'} from {triangle.source}",
        "without the claims set aside" * sets_aside(line),
    )
    return grid_tables(
        f"Cumulative {spelled(role)} claims" if money else "Cumulative number of claims reported",
        "Origin",
        triangle.origins,
        heads,
        cells,
        basis=" · ".join(filter(None, basis)),
        note=joined(note, *triangle.notes),
    )


def observed(row: Sequence[float | None]) -> Sequence[float | None]:
    """A row without its future."""
    return row[: max((i + 1 for i, value in enumerate(row) if value is not None), default=0)]


def text_width(text: str) -> float:
    """In figures: separators are half as wide."""
    return len(text) - 0.5 * sum(character in ".,’\u202f\u00a0" for character in text)
