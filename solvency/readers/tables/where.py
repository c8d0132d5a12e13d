"""Choosing a table's columns by heading, and its rows by the `where` option."""

from itertools import compress

from solvency.arrays import Mask
from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, Sheet, folded, quoted, quotes
from solvency.readers.tables.coded import Coded, together


def find_column(header: list[Datum], name: str, option: str) -> int:
    """The one column with this heading."""
    found = [i for i, cell in enumerate(header) if folded(cell) == folded(name)]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are headed {quoted(name)}. Rename all but one.")
    if not found:
        headings = quotes((cell for cell in header if cell != ""), most=30)
        raise InputError(f"`{option}` names {quoted(name)}, but the headings are {headings}.")
    return found[0]


def listed_columns(header: list[Datum], where: dict[str, tuple[str, ...]]) -> list[int]:
    """The columns from which `where` takes several values, whose rows are then added up."""
    return [find_column(header, name, "where") for name, values in where.items() if values[1:]]


def carried_down(cells: list[Datum]) -> list[Datum]:
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(filled[-1] if cell == "" else cell)
    return filled


def names_of_rows(headings: list[Datum], columns: list[Coded]) -> Coded:
    """Each row's claim or cover, as a message would name it, whatever the case it is written in."""

    def name(*cells: Datum) -> str:
        return ", ".join(f"{quoted(h)} {quoted(c)}" for h, c in zip(headings, cells, strict=True))

    return together([_first_spelling(column.merged(folded)) for column in columns], name)


def _first_spelling(column: Coded) -> Coded:
    return Coded(column.codes, lambda entries: column.fetch(column.firsts[column.index[entries]]))


def rows_where(
    sheet: Sheet,
    header: list[Datum],
    rows: list[int],
    where: dict[str, tuple[str, ...]],
    *,
    carry_down: bool = False,
) -> list[int]:
    """The rows that pass the `where` option. With `carry_down`, a blank repeats the cell above."""
    for name, values in where.items():
        column = find_column(header, name, "where")
        cells = [sheet.at(row, column) for row in rows]
        passed = holding(Coded.of(carried_down(cells) if carry_down else cells), name, values)
        rows = list(compress(rows, passed))
    return rows


def holding(column: Coded, heading: str, values: tuple[str, ...]) -> Mask:
    """The entries that have one of the values, each of which some entry must have."""
    names = {cell: folded(cell) for cell in column.kinds}
    present, wanted = set(names.values()), {folded(value) for value in values}
    if absent := [value for value in values if folded(value) not in present]:
        raise InputError(
            f"`where` asks for {quotes(absent)} under {quoted(heading)}, but no row has it. "
            f"The column holds {quotes(names)}."
        )
    return column.passing(lambda cell: names[cell] in wanted)
