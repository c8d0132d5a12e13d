"""Triangles and other grids, cut into tables that fit the page."""

import math
from collections.abc import Collection, Iterator, Sequence

from solvency.report.blocks import Cell, Head, Item, Key, Paragraph, Row, Table
from solvency.report.formats import Formats
from solvency.report.ledgers.listing import sets_aside
from solvency.report.rolled import partial_apart
from solvency.report.wording import joined, spelled
from solvency.results.line import LineResult

COUNT = "count"  # the role of the one triangle that holds no money
PAGE = 117  # figures that fit across the page in small type
GAP = 1.35  # between columns, likewise
WHOLE_ROWS = 20  # a table of origins no longer than this is not broken across pages
_NARROW = dict.fromkeys(".,’\u202f\u00a0", 0.5) | dict.fromkeys("ilrt", 0.75)
_MOST_CELLS = 500  # of a triangle that is printed: 30 years, or 7 years of quarters

_Cells = Sequence[Sequence[str | Cell]]


def grid_tables(
    title: str,
    corner: str,
    names: Sequence[str],
    columns: Sequence[str],
    cells: _Cells,
    *,
    basis: str = "",
    note: str = "",
    legend: Sequence[Key] = (),
) -> list[Table]:
    """One table, or several of a few columns each. A row ends at its last cell with any text."""
    first, needs, size = _layout(corner, names, columns, cells)
    parts, tables = math.ceil(len(columns) / size), []
    for part in range(parts):
        span = slice(part * size, (part + 1) * size)
        rows = [
            Row([name, *row[span]])
            for name, row in zip(names, cells, strict=True)
            if any(row[span])
        ]
        widths = [first, *_widths(needs[span], PAGE - first)]
        heads = [
            Head(text, "number" if place else "text", round(100 * width / PAGE, 2))
            for place, (text, width) in enumerate(
                zip((corner, *columns[span]), widths, strict=True)
            )
        ]
        count = f" ({part + 1} of {parts})" if parts > 1 else ""
        if rows:
            tables.append(
                Table(
                    title + count,
                    heads,
                    rows,
                    basis,
                    note if part == parts - 1 else "",
                    legend=legend,
                    dense=True,
                    ruled=False,
                    unbroken_rows=WHOLE_ROWS,
                )
            )
    return tables


def _layout(
    corner: str, names: Sequence[str], columns: Sequence[str], cells: _Cells
) -> tuple[float, list[float], int]:
    """The width of the rows' names, the least of each column, and the columns in one table."""
    first = min(max(len(corner), *(len(name) + 1 for name in names), 0), 31)
    needs = []
    for place, head in enumerate(columns):
        own = (row[place] for row in cells if place < len(row))
        texts = (cell if isinstance(cell, str) else cell.text for cell in own)
        words = head.replace("–", "– ").split()  # a head may wrap
        needs.append(max(map(text_width, (*texts, *words, "000"))) + GAP)
    for parts in range(1, len(needs) + 1):
        size = math.ceil(len(needs) / parts)
        if all(sum(needs[at : at + size]) <= PAGE - first for at in range(0, len(needs), size)):
            return first, needs, size
    return first, needs, 1


def _widths(needs: Sequence[float], room: float) -> list[float]:
    """All alike where there is room for that."""
    if max(needs) * len(needs) <= room:
        return [room / len(needs)] * len(needs)
    return [need + (room - sum(needs)) / len(needs) for need in needs]


def too_large(line: LineResult) -> bool:
    """Whether its triangles would run to so many pages that a spreadsheet serves better."""
    grids = (one.values for one in line.triangles.values())
    return any(sum(len(observed(row)) for row in grid) > _MOST_CELLS for grid in grids)


def fit(line: LineResult, formats: Formats) -> bool:
    """Whether each of its triangles goes across one page, where a coarser unit could help."""
    if too_large(line):
        return True
    for role in line.triangles.keys() - {COUNT}:
        heads, cells = _written(line, role, formats)
        if _layout("Origin", line.triangles[role].origins, heads, cells)[2] < len(heads):
            return False
    return True


def common_notes(lines: Sequence[LineResult]) -> list[str]:
    """How the triangles were read, as far as that is the same for all of them."""
    first, *others = [one.notes for line in lines for one in line.triangles.values()] or [()]
    return [note for note in first if others and all(note in notes for notes in others)]


def triangle_blocks(line: LineResult, formats: Formats, said: Collection[str]) -> Iterator[Item]:
    """`said` holds the notes that stand elsewhere."""
    if not too_large(line):
        shared = [note for note in common_notes([line]) if note not in said]
        if shared:
            yield Paragraph(joined("For each triangle:", *shared), "preface")
        for role in line.triangles:
            yield from _triangle_tables(line, role, formats, [*said, *shared])
        return
    triangles = line.triangles.values()
    notes = dict.fromkeys(note for one in triangles for note in one.notes if note not in said)
    size = max((len(one.origins), len(one.ages)) for one in triangles)
    sources = "; ".join(dict.fromkeys(one.source for one in triangles))
    text = (
        f"With {size[0]} origin periods by {size[1]} ages, the triangles and their link ratios are "
        "too large to print. The workbook has them, on the sheets Triangles, Factors and Reserve "
        f"workings. Their sources: {sources}."
    )
    yield Paragraph(joined(text, *notes), "preface")


def _written(line: LineResult, role: str, formats: Formats) -> tuple[list[str], _Cells]:
    """The heads of a triangle's columns, and its rows."""
    triangle = line.triangles[role]

    def written(row: Sequence[float | None]) -> list[str]:
        return [formats.number(v) if role == COUNT else formats.amount(v) for v in observed(row)]

    if not triangle.partial_months:
        return list(map(str, triangle.ages)), list(map(written, triangle.values))
    ages, values = partial_apart(triangle)
    blanks = [""] * len(ages)
    cells = [[*(written(row[:-1]) + blanks)[: len(ages)], *written(row[-1:])] for row in values]
    return [*map(str, ages), "Partial"], cells


def _triangle_tables(
    line: LineResult, role: str, formats: Formats, said: Collection[str]
) -> list[Table]:
    triangle, money = line.triangles[role], role != COUNT
    by = "By months of development"
    if triangle.partial_months:
        day = triangle.valuation_date
        by += " at year ends, then at "
        by += formats.date(day) if day else "the valuation date"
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
        *_written(line, role, formats),
        basis=" · ".join(filter(None, basis)),
        note=joined(*(note for note in triangle.notes if note not in said)),
    )


def observed(row: Sequence[float | None]) -> Sequence[float | None]:
    """A row without its future."""
    return row[: max((i + 1 for i, value in enumerate(row) if value is not None), default=0)]


def text_width(text: str) -> float:
    """In figures: separators are half as wide, and thin letters a little more."""
    return sum(_NARROW.get(character, 1.0) for character in text)
