"""Find the wide tables on a sheet: a row of time headings with origin labels down its left."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, islice, pairwise, product

from solvency.errors import InputError
from solvency.readers.sheets.ages import age_of, could_be_ages, span_ends
from solvency.readers.sheets.amounts import is_amount, is_text, readings
from solvency.readers.sheets.cells import Datum, Sheet, as_text, is_total, quoted
from solvency.readers.sheets.periods import is_dated, meanings, plain_words, successions
from solvency.readers.tables.year_parts import is_part, part_unit, under_years
from solvency.triangles.shape import check_size

MAX_TABLES = 200

_LABEL_COLUMNS = 8  # how far left of the headings the origins may be
_SAMPLE_ROWS = 40
_PRIOR = re.compile(
    r"prior|previous|earlier|before|older|\bpre\b|^[<≤]|\bvor|fruher|anterie|precedent|\bavant"
)
_SUMMARY = re.compile(
    r"factor|ratio|average|mean|\bavg|ldf|cdf|link|select|weighted|check|latest|diagonal|ultimate"
    r"|reserve|ibnr|premium|%|faktor|facteur|moyenne"
)


@dataclass
class WideTable:
    sheet: Sheet
    header: int  # -1 where there are no headings
    label_column: int  # -1 where there are no origins
    columns: list[int]
    headings: list[Datum]
    calendar: bool
    anchor: tuple[int, int]  # the cell by which `range` picks this table
    title: str = ""
    rows: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # rows of totals, prior years and the like

    @property
    def extent(self) -> str:
        used = [column for column in (self.label_column, *self.columns) if column >= 0]
        left, right = min(used), max(used)
        first = self.sheet.address(self.header, left)
        return f"{first}:{self.sheet.address(self.rows[-1], right)}"

    def body(self, row: int) -> list[Datum]:
        return [self.sheet.at(row, column) for column in self.columns]


def is_prior(cell: Datum) -> bool:
    return bool(_PRIOR.search(plain_words(cell)))


def find_tables(sheet: Sheet, *, numbered_calendar: bool = False) -> list[WideTable]:
    """Tables from top to bottom, then left to right."""
    tables: list[WideTable] = []
    joined_rows = [under_years(*pair) for pair in pairwise([[], *sheet.rows])]
    for row in range(len(sheet.rows)):
        if row + 1 < len(sheet.rows) and joined_rows[row + 1] != sheet.rows[row + 1]:
            continue
        cells = list(joined_rows[row])
        for table in tables:  # the amounts of a table already found are not headings
            if table.header < row <= max(table.rows[-1:] + table.skipped[-1:]):
                taken = slice(table.label_column, table.columns[-1] + 1)
                cells[taken] = ["?"] * len(cells[taken])
        shared = None
        for columns, headings, calendar in _heading_runs(cells):
            if _lacks_corner(sheet, row, columns) and not calendar:
                columns = [column + 1 for column in columns]
            check_size(0, len(columns))
            label = _label_column(sheet, row, columns[0], shared)
            if label is None:
                continue
            if calendar and not numbered_calendar and not _dated_below(sheet, row, label):
                continue
            anchor = row, columns[0] if label == shared else label
            table = WideTable(sheet, row, label, columns, headings, calendar, anchor)
            table.title = _title(table)
            tables += _sections(table)
            shared = label
        if len(tables) > MAX_TABLES:
            raise InputError(f"there are over {MAX_TABLES} tables. Pick one with `range`.")
    return tables


def tables_before_origins(sheet: Sheet) -> list[WideTable]:
    """Tables whose dated origins are in the column after their amounts."""
    tables = []
    for row, cells in enumerate(sheet.rows[:_SAMPLE_ROWS]):
        for columns, headings, calendar in _heading_runs(cells):
            label = columns[-1] + 1
            labels, before = _below(sheet, row, label), _below(sheet, row, columns[0] - 1)
            dated = list(filter(is_dated, labels))
            if 2 * successions(dated) >= len(labels) > 0 and not any(map(is_amount, before)):
                tables += _sections(
                    WideTable(sheet, row, label, columns, headings, calendar, (row, columns[0]))
                )
    return tables


def _kind(cell: Datum) -> str | None:
    if is_dated(cell) and not is_total(cell):
        return "calendar"
    return "age" if age_of(cell) else None


def _heading_runs(cells: list[Datum]) -> Iterator[tuple[list[int], list[Datum], bool]]:
    """Stretches of a row that could be time headings, passing over blanks from merged cells."""
    filled = [(i, cell) for i, cell in enumerate(span_ends(cells)) if cell != ""]
    for kind, group in groupby(filled, key=lambda pair: _kind(pair[1])):
        runs: list[list[tuple[int, Datum]]] = []
        for column, cell in group if kind else ():
            if not runs or (len(runs[-1]) > 1 and starts_again(cell, runs[-1][0][1])):
                runs.append([])
            runs[-1].append((column, cell))
        if len(runs) > 1 and len(runs[-1]) == 1:  # a repeated heading, not another table
            runs[-2:] = [runs[-2] + runs[-1]]
        for run in runs:
            headings = [cell for _, cell in run]
            if _are_headings(headings, calendar=kind == "calendar"):
                yield [column for column, _ in run], headings, kind == "calendar"


def starts_again(cell: Datum, first: Datum) -> bool:
    """Whether the headings start again, as from Paid 12, Paid 24 to Incurred 12."""
    return cell == first or (not is_dated(cell) and age_of(cell) == age_of(first) is not None)


def _are_headings(cells: list[Datum], *, calendar: bool) -> bool:
    if calendar:
        return len(cells) > 1 and successions(cells) >= len(cells) // 2
    return could_be_ages(cells)


def _lacks_corner(sheet: Sheet, row: int, columns: list[int]) -> bool:
    """R and pandas can write a header that has no cell over the row labels."""
    below = sheet.rows[row + 1 : row + 1 + _SAMPLE_ROWS]
    if sheet.at(row, columns[-1] + 1) != "":
        return False
    if columns[0] == 0:
        return max(map(len, below), default=0) == len(columns) + 1
    # With row names before them, the origins fall under the first development heading.
    first = _below(sheet, row, columns[0])
    longer = {len(cells) for cells in below if cells} == {columns[-1] + 2}
    return longer and all(map(is_dated, first)) and successions(first) == len(first) - 1 > 0


def _below(sheet: Sheet, row: int, column: int) -> list[Datum]:
    last = min(len(sheet.rows), row + 1 + 3 * _SAMPLE_ROWS)
    cells = (sheet.at(below, column) for below in range(row + 1, last))
    return list(islice((cell for cell in cells if cell != ""), _SAMPLE_ROWS))


def _dated_below(sheet: Sheet, row: int, column: int) -> bool:
    return any(map(is_dated, _below(sheet, row, column)))


def _label_column(sheet: Sheet, row: int, first: int, shared: int | None) -> int | None:
    """The column most like consecutive origins: dates before a row count, then the nearest."""
    ranked = []
    nearby = set(range(max(first - _LABEL_COLUMNS, 0), first))
    for column in nearby if shared is None else {c for c in nearby if c >= shared} | {shared}:
        labels = [cell for cell in _below(sheet, row, column) if meanings(cell)]
        if labels:
            run = successions(labels)
            convincing = 2 * (run + 1) > len(set(labels)) and run > 0
            dated = 2 * sum(map(is_dated, labels)) > len(labels)
            ranked.append((convincing, dated, 0 if convincing else run, column))
    return max(ranked)[-1] if ranked else None


def _title(table: WideTable) -> str:
    """The words just above a table, and those in its corner."""
    words: list[Datum] = []
    sheet, (_, left), right = table.sheet, table.anchor, table.columns[-1] + 1
    for row in range(table.header - 1, max(table.header - 5, -1), -1):
        cells = [cell for cell in sheet.rows[row][left:right] if cell != ""]
        if any(map(is_amount, cells)) or (words and not cells):
            break
        words = cells + words
    return " ".join(map(as_text, [*words, sheet.at(table.header, table.label_column)])).strip()


def _sections(table: WideTable) -> list[WideTable]:
    """The table's rows. Origins that start again under a subtitle make another table."""
    sheet, sections = table.sheet, [table]
    subtitle, gap = "", False
    for row in range(table.header + 1, len(sheet.rows)):
        current = sections[-1]
        label, body = sheet.at(row, table.label_column), table.body(row)
        if label == "" and current.rows and _has_part(table, row):  # a year is written once
            current.rows.append(row)
        elif _is_header(table, row):
            if not _continues(current, row):
                break
        elif meanings(label):
            if (subtitle or gap) and not _extends(current, label):
                anchor = row, table.label_column
                sections.append(replace(table, anchor=anchor, title=subtitle, rows=[], skipped=[]))
            elif subtitle and not current.rows:
                current.title = f"{current.title} {subtitle}".strip()
            sections[-1].rows.append(row)
            subtitle, gap = "", False
        elif any(map(is_amount, body)):
            current.skipped.append(row)
            if gap and current.rows and _next_label(current, row) == "":
                break
        elif current.rows and label != "" and any(map(is_text, body)) and gap:
            break  # the header of a table of something else
        else:
            subtitle, gap = as_text(label) or subtitle, gap or label == ""
    return [
        each for each in sections if any(sum(map(is_amount, each.body(r))) > 1 for r in each.rows)
    ]


def _has_part(table: WideTable, row: int) -> bool:
    column = table.label_column + 1
    unit = part_unit(plain_words(table.sheet.at(table.header, column)))
    return column < table.columns[0] and is_part(table.sheet.at(row, column), unit)


def upright(table: WideTable) -> WideTable:
    """A calendar table the other way round, if its amounts show that the origins run across."""
    sheet, labels = table.sheet, [table.sheet.at(row, table.label_column) for row in table.rows]
    sides = set()
    for row, label in zip(table.rows, labels, strict=True):
        for heading, cell in zip(table.headings, table.body(row), strict=True):
            if is_amount(cell) and any(readings(cell).values()):
                pairs = product(meanings(heading).values(), meanings(label).values())
                sides |= {
                    (across.month > down.month) - (across.month < down.month)
                    for across, down in pairs
                }
    if 1 in sides or -1 not in sides:
        return table
    for row in table.skipped:
        check_skipped(table, row)
    beside = set(range(table.label_column + 1, table.columns[-1] + 2)) - set(table.columns)
    return replace(
        table,
        sheet=sheet.flipped(),
        header=table.label_column,
        label_column=table.header,
        columns=table.rows,
        headings=labels,
        rows=table.columns,
        skipped=[c for c in sorted(beside) if any(is_amount(sheet.at(r, c)) for r in table.rows)],
    )


def _extends(table: WideTable, label: Datum) -> bool:
    """Whether a label is one more origin: not a repeat, nor the date in a footer."""
    labels = [table.sheet.at(row, table.label_column) for row in table.rows]
    kinds = [{period.kind for period in meanings(cell).values()} for cell in (label, *labels[-1:])]
    return label not in labels and bool(kinds[0] & kinds[-1])


def _is_header(table: WideTable, row: int) -> bool:
    cells = table.sheet.rows[row][table.label_column : table.columns[-1] + 1]
    if not cells or meanings(cells[0]) or is_total(cells[0]) or is_prior(cells[0]):
        return False
    return any(2 * len(run) > sum(c != "" for c in cells) for run, _, _ in _heading_runs(cells))


def _next_label(table: WideTable, row: int) -> Datum:
    labels = _below(table.sheet, row, table.label_column)[:1]
    return labels[0] if labels and meanings(labels[0]) else ""


def _continues(table: WideTable, row: int) -> bool:
    """Whether a header is this table's own, printed again at the top of a new page."""
    label = _next_label(table, row)
    if not table.rows:  # a second row of headings, such as ages under period numbers
        return label != "" and not table.calendar
    last = table.sheet.at(table.rows[-1], table.label_column)
    follows = _extends(table, label) and successions([last, label]) == 1
    return follows and table.body(row) == table.body(table.header)


def check_skipped(table: WideTable, row: int) -> None:
    """A row of amounts with no origin may be a total or the like, but not a mislabelled origin."""
    words = " ".join(map(as_text, table.sheet.rows[row][: table.columns[0]]))
    if is_total(words) or is_prior(words) or _SUMMARY.search(plain_words(words)):
        return
    if row < table.rows[0] and not re.search(r"\d", " ".join(map(as_text, table.body(row)))):
        return  # dashes under the header
    label = table.sheet.at(row, table.label_column)
    top, bottom, filled = (
        sum(map(is_amount, table.body(each))) for each in (table.rows[0], table.rows[-1], row)
    )
    # Under a table that narrows downwards, a wider row cannot be the next origin.
    if row > table.rows[-1] + 1 or (row > table.rows[-1] and bottom < min(top, filled)):
        return
    found = "is blank" if label == "" else f"holds {quoted(label)}"
    raise InputError(
        f"cell {table.sheet.address(row, table.label_column)} {found}, which is not an origin "
        "period, but its row has amounts. Label the row, or leave it out with `range`."
    )
