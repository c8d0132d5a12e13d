"""Tables that are looked for only where a file has no other: beside one, they are its workings."""

from dataclasses import replace
from itertools import pairwise
from statistics import median

from solvency.readers.sheets.ages import age_of, could_be_ages, span_ends, span_of
from solvency.readers.sheets.amounts import is_amount, is_text, readings
from solvency.readers.sheets.cells import Datum, Sheet
from solvency.readers.sheets.periods import is_dated, meanings, successions
from solvency.readers.tables.find_wide import WideTable

_SAMPLE_ROWS = 60


def without_percent_signs(sheet: Sheet) -> Sheet:
    """13.6% as 13.6, in a cell that is known to be a percentage."""
    rows, marked = [list(row) for row in sheet.rows], set(sheet.percentages)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if (
                isinstance(cell, str)
                and "%" in cell[-2:]
                and is_amount(bare := cell.replace("%", "").strip())
            ):
                row[j] = bare
                marked.add(sheet.address(i, j))
    return replace(sheet, rows=rows, percentages=frozenset(marked))


def with_bands_as_ages(sheet: Sheet) -> Sheet:
    """Headings 0-1, 1-2 as 1, 2, across or down."""
    for _ in range(2):
        rows = [
            span_ends(row, bands=True) if sum(bool(span_of(cell)) for cell in row) > 1 else row
            for row in sheet.rows
        ]
        sheet = replace(sheet, rows=rows).flipped()
    return sheet


def has_bands_like_years(sheet: Sheet) -> bool:
    """Whether 0-1, 1-2 run on to 10-11, which would otherwise pass for a fiscal year."""
    spans = (span_of(cell) for row in sheet.rows[:_SAMPLE_ROWS] for cell in row)
    return {("0", "1"), ("10", "11")} <= {(span["first"], span["last"]) for span in spans if span}


def holds_link_ratios(table: WideTable) -> bool:
    cells = (cell for row in table.rows for cell in table.body(row) if is_amount(cell))
    sizes = [min(readings(cell).values()) for cell in cells]
    return min(sizes) > 0.5 and 0.9 < median(sizes) < 2


def unlabelled_table(sheet: Sheet) -> WideTable | None:
    """Amounts with no origins beside them, under development headings or under none."""
    filled = {
        i: [j for j, cell in enumerate(row) if cell != ""] for i, row in enumerate(sheet.rows)
    }
    rows = [i for i, columns in filled.items() if columns]
    while rows and len(filled[rows[0]]) == 1:  # titles
        rows.pop(0)
    if len(rows) < 3:
        return None
    columns = list(range(min(filled[i][0] for i in rows), max(filled[i][-1] for i in rows) + 1))
    top = [sheet.at(rows[0], column) for column in columns]
    headed = all(map(age_of, span_ends(top))) and could_be_ages(span_ends(top))
    header = rows.pop(0) if headed else -1
    grid = [[sheet.at(row, column) for column in columns] for row in rows]
    first = [cells[0] for cells in grid]
    if any(map(is_text, first + grid[0])) or _count_on(grid[0]) or rows[-1] - rows[0] >= len(rows):
        return None
    label = -1
    if _count_on(first):
        if headed or any(map(is_dated, first)):
            return None
        label, grid = columns.pop(0), [cells[1:] for cells in grid]
    if not headed and not _is_staircase(grid):
        return None
    headings = span_ends(top if headed else [float(i + 1) for i in range(len(columns))])
    return WideTable(
        sheet, header, label, columns, headings, False, (rows[0], columns[0]), rows=rows
    )


def _count_on(cells: list[Datum]) -> bool:
    """Whether numbers look like labels rather than amounts: 1, 2, 3 or 365, 730, 1095."""
    numbers = [max(readings(cell).values()) for cell in cells if is_amount(cell)]
    steps = {second - first for first, second in pairwise(numbers)}
    even = len(numbers) > 3 and len(steps) == 1 and 0 not in steps
    return even or (all(map(meanings, cells[:2])) and 2 * successions(cells) >= len(numbers))


def _is_staircase(grid: list[list[Datum]]) -> bool:
    """Only an outline that ends in one cell shows that no column is premium or a total."""
    for filled in (is_amount, lambda cell: is_amount(cell) and any(readings(cell).values())):
        lengths = [
            max((j + 1 for j, cell in enumerate(row) if filled(cell)), default=0) for row in grid
        ]
        if lengths[-1] == 1:
            room = [min(len(grid) - i, len(grid[0])) for i in range(len(grid))]
            spare = [most - length for most, length in zip(room, lengths, strict=True)]
            return min(spare) == 0 and 2 * spare.count(0) > len(grid)
    return False
