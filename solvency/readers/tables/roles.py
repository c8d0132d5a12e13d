"""Find a long table's header, and which of its columns is which."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from solvency.errors import InputError
from solvency.readers.options import Columns
from solvency.readers.sheets.ages import age_of, could_be_ages
from solvency.readers.sheets.amounts import is_amount
from solvency.readers.sheets.cells import Datum, Sheet, as_text, folded, quotes
from solvency.readers.sheets.periods import is_dated, meanings, plain_words
from solvency.readers.tables.where import find_column

_HEADER_ROWS = 60
_SAMPLE_ROWS = 50
_ORIGIN = re.compile(
    r"origin|accident|underwriting|occurr|incurral|cohort|surven|souscri|anfall|zeichnung"
    r"|schaden?(jahr|dat)|schadejaar|ocurrencia|accadimento|(date|year) of (loss|account)"
    r"|(loss|policy|incident) (date|year|quarter|month)|\b(ay|uy|uwy?|yoa|acc|aq|dol)\b"
)
_TIME = re.compile(
    r"\bdev|\blag\b|\bage\b|delay|maturity|abwicklung|deroul|ontwikkel|desarrollo|sviluppo"
    r"|valuation|\bas ?(at|of)\b|calend|kalender|stichtag|inventaire|zahlungs(dat|jahr)"
    r"|(pay\w*|paid|trans\w*|booking) (date|year|quarter|month|period)"
    r"|date (of )?(paid|pay|trans)|\b(dy|cy|dq|val|eval)\b"
)
_NOT_AMOUNT = re.compile(
    r"\b(id|no|nr|num|number|code|key|index|ref|year|lob|line|segment|company)\b"
    r"|grcode|unnamed|prem|exposure"
)
_AMOUNT = re.compile(r"values?|amounts?|betrag|montant")
_MEASURE = re.compile(r"paid|incurred|loss|claims|amount|value|payments")


@dataclass(frozen=True)
class LongTable:
    sheet: Sheet
    header: int

    @property
    def headings(self) -> list[Datum]:
        return self.sheet.rows[self.header]

    def mostly(self, column: int, test: Callable[[Datum], object]) -> bool:
        """Whether most of the first cells that a column has pass a test."""
        rows = range(self.header + 1, self.header + 1 + _SAMPLE_ROWS)
        cells = [cell for row in rows if (cell := self.sheet.at(row, column)) != ""]
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


@dataclass(frozen=True)
class Roles:
    origin: int
    time: int
    value: int
    by_valuation: bool


def words_of(heading: Datum) -> str:
    """AccidentYear and accident_year as accident year."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.-]", " ", as_text(heading))
    return plain_words(spaced)


def find_long(sheet: Sheet, columns: Columns | None, *, any_headings: bool) -> LongTable | None:
    """The first row with the stated headings, or else with usual ones, or else with any."""
    named = {folded(name) for name in (columns or Columns()).model_dump().values() if name}
    candidates = [
        LongTable(sheet, row)
        for row, cells in enumerate(sheet.rows[:_HEADER_ROWS])
        if sum(isinstance(cell, str) and cell != "" and not is_amount(cell) for cell in cells) >= 3
    ]
    for table in candidates if named else ():
        if named <= set(map(folded, table.headings)):
            return table
    for table in candidates:
        numbered = sum(bool(age_of(cell) or is_dated(cell)) for cell in table.headings)
        if numbered < 2 and _origin_columns(table) and _time_columns(table) and _has_rows(table):
            return table
    return next(filter(_has_rows, candidates), None) if any_headings else None


def _has_rows(table: LongTable) -> bool:
    """Whether data follow: under a banner comes a row of development headings instead."""
    for cells in table.sheet.rows[table.header + 1 : table.header + 6]:
        filled = [i for i, cell in enumerate(cells) if cell != ""]
        headed = [i for i in filled if table.sheet.at(table.header, i) != ""]
        if len(filled) > len(headed) + 1 and could_be_ages(cells):
            return False
        if len(headed) >= max(3, len(filled) - 2) and any(map(meanings, cells)):
            return True
    return False


def _origin_columns(table: LongTable) -> list[int]:
    headings = enumerate(map(words_of, table.headings))
    return [i for i, words in headings if _ORIGIN.search(words) and table.mostly(i, meanings)]


def _time_columns(table: LongTable) -> list[int]:
    return [
        i
        for i, words in enumerate(map(words_of, table.headings))
        if _TIME.search(words) and table.mostly(i, lambda cell: meanings(cell) or age_of(cell))
    ]


def find_roles(table: LongTable, columns: Columns | None, filtered: set[int]) -> Roles:
    """`filtered` are the columns that `where` names, which hold no amounts."""
    stated = {
        role: find_column(table.headings, name, f"columns.{role}")
        for role, name in (columns or Columns()).model_dump().items()
        if name is not None
    }
    free = [i for i, cell in enumerate(table.headings) if cell != "" and i not in stated.values()]
    times = [i for i in _time_columns(table) if i in free]
    origins = [i for i in _origin_columns(table) if i in free and i not in times]
    plain = [i for i in free if i not in filtered]
    if not stated and len(plain) == 3:  # three columns are in the usual order, unless they say not
        origins = origins or [i for i in plain if i not in times][:1]
        times = times or [i for i in plain if i not in origins][:1]
    origin = stated["origin"] if "origin" in stated else _only(table, origins, "origin")
    time = stated.get("development", stated.get("valuation"))
    if time is None:
        dated = [i for i in times if table.mostly(i, is_dated)]
        time = _only(table, dated or times, "valuation" if dated else "development")
    value = stated.get("value")
    if value is None:
        others = [i for i in plain if i not in (*origins, *times)]
        value = _only(table, _amount_columns(table, others), "value")
    calendar = re.search("calend|valuation", words_of(table.headings[time]))
    by_valuation = (
        "valuation" in stated
        or ("development" not in stated and bool(calendar) and not table.mostly(origin, is_dated))
        or table.mostly(time, lambda cell: is_dated(cell) or "serial" in meanings(cell))
    )
    return Roles(origin, time, value, by_valuation)


def _amount_columns(table: LongTable, others: list[int]) -> list[int]:
    if len(others) == 1:
        return others
    words = {i: words_of(table.headings[i]) for i in others if table.mostly(i, is_amount)}
    amounts = [i for i in words if _MEASURE.search(words[i]) or not _NOT_AMOUNT.search(words[i])]
    return [i for i in amounts if _AMOUNT.fullmatch(words[i])] or amounts


def _only(table: LongTable, found: list[int], role: str) -> int:
    if len(found) == 1:
        return found[0]
    choices = [table.headings[i] for i in found] or [c for c in table.headings if c != ""]
    raise InputError(
        f"it is not clear which column is the {role}. Set `columns: {{{role}: ...}}` to one of "
        f"{quotes(choices, most=30)}."
    )
