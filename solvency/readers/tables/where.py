"""Choosing a table's columns by heading, and its rows by the `where` option."""

from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, Sheet, folded, quoted, quotes
from solvency.readers.tables.entries import Labels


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


def names_of_rows(sheet: Sheet, header: list[Datum], rows: list[int], columns: list[int]) -> Labels:
    """Each row's claim or cover, as a message would name it, whatever the case it is written in."""
    named = []
    for column in columns:
        cells = [sheet.at(row, column) for row in rows]
        spellings: dict[str, Datum] = {}
        names = {
            cell: f"{quoted(header[column])} {quoted(spellings.setdefault(folded(cell), cell))}"
            for cell in dict.fromkeys(cells)
        }
        named.append([names[cell] for cell in cells])
    joined = [", ".join(each) for each in zip(*named, strict=True)]
    return Labels.of(joined, lambda entry: sheet.address(rows[entry], columns[0]))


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
        cells = carried_down(cells) if carry_down else cells
        names = {cell: folded(cell) for cell in dict.fromkeys(cells)}
        wanted = {folded(value) for value in values}
        if absent := [value for value in values if folded(value) not in names.values()]:
            raise InputError(
                f"`where` asks for {quotes(absent)} under {quoted(name)}, but no row has it. "
                f"The column holds {quotes(names)}."
            )
        rows = [row for row, cell in zip(rows, cells, strict=True) if names[cell] in wanted]
    return rows
