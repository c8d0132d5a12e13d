"""Find a long table's header, and which of its columns is which."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from solvency.arrays import Indices
from solvency.errors import InputError
from solvency.readers.options import Columns
from solvency.readers.sheets.ages import age_of, could_be_ages, span_of
from solvency.readers.sheets.amounts import is_amount
from solvency.readers.sheets.cells import Datum, Sheet, as_text, folded, is_total, quotes
from solvency.readers.sheets.periods import is_dated, meanings, plain_words
from solvency.readers.tables.body import Alike, Body, SheetBody
from solvency.readers.tables.coded import Coded
from solvency.readers.tables.entries import Labels
from solvency.readers.tables.where import find_column
from solvency.readers.tables.year_parts import is_part, part_unit, year_of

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
# Headings that take a role only where no other column has it.
_YEAR = re.compile(r"year|yr|annee|exercice|jahr|jaar|ann?o")
_OTHER_TIME = re.compile(r"delai|paiement|reglement|comptable|\bpy\b")
_UNIT = re.compile(
    r"(year|yr|annee|jahr|jaar|quart\w*|qtr|trimestre|kwartaal|month|mois|monat|maand|half"
    r"|semest\w*)|\b(de|of|no|nr)\b|(?<=^[a-z])[yqm]$|^[qm]$|\W"
)
_CLAIM = re.compile(
    r"((id|no|n°|nr|num|numero) ?(de |du )?)?"
    r"(claim|clm|sinistre|dossier|schaden?|siniestro|sinistro)s?"
    r"( ?(id|no|nr|num|number|nummer|ref|reference|code|key|#))?"
    r"|(loss|case|file) (id|no|number|ref)"
)
_IDENTIFIER = re.compile(r"\b(id|no|nr|num|number|key|index|ref|row)\b")
_NOT_AMOUNT = re.compile(
    r"\b(id|no|nr|num|number|code|key|index|ref|year|lob|line|segment|company)\b"
    r"|grcode|unnamed|prem|exposure|\bprimes?\b|pramie"
)
_AMOUNT = re.compile(r"values?|amounts?|betrag|montant")
_MEASURE = re.compile(r"paid|incurred|loss|claims|amount|value|payments")


@dataclass(frozen=True)
class LongTable:
    """Its rows go by their numbers in the sheet."""

    sheet: Sheet  # of a large file, only the first rows
    header: int
    large: Body | None = None
    # For a column whose blanks repeat the cell above: the position that each cell is taken from.
    sources: Mapping[int, Indices] = field(default_factory=dict)

    @cached_property
    def body(self) -> Body:
        return self.large or SheetBody(self.sheet, self.header)

    @property
    def below(self) -> Indices:
        return np.arange(self.body.count) + self.header + 1

    @property
    def headings(self) -> list[Datum]:
        return self.sheet.rows[self.header]

    def mostly(self, column: int, test: Callable[[Datum], object]) -> bool:
        """Whether most of the first cells that a column has pass a test, subtotals apart."""
        rows = range(self.header + 1, self.header + 1 + _SAMPLE_ROWS)
        cells = [cell for row in rows if (cell := self.sheet.at(row, column)) != ""]
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells) - sum(map(is_total, cells))

    def column(self, rows: Indices, column: int, alike: Alike = "cell") -> Coded:
        def positions(some: Indices) -> Indices:
            found = some - (self.header + 1)
            return self.sources[column][found] if column in self.sources else found

        codes = self.body.codes(column, alike)[positions(rows)]
        return Coded(codes, lambda entries: self.body.cells(column, positions(rows[entries])))

    def labels(self, rows: Indices, column: int, cells: Coded | None = None) -> Labels:
        """A column's labels, or `cells` in their place."""
        cells = cells or self.column(rows, column, "day")
        return Labels(
            cells.kinds,
            [self.sheet.address(row, column) for row in rows[cells.firsts].tolist()],
            cells.index,
            words_of(self.headings[column]),
            cells=cells,
        )


@dataclass(frozen=True)
class Roles:
    origin: int
    time: int
    value: int
    by_valuation: bool
    claim: int | None
    parts: dict[int, int]  # for a column of years, the one with their quarters or months
    stated: set[int]  # the columns that the user named


def is_time(cell: Datum) -> bool:
    return bool(meanings(cell) or age_of(cell) or span_of(cell))


def words_of(heading: Datum) -> str:
    """AccidentYear and accident_year as accident year."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.-]", " ", as_text(heading))
    return plain_words(spaced)


def find_long(sheet: Sheet, columns: Columns | None, *, any_headings: bool) -> LongTable | None:
    """The first row with the stated headings, or else with usual ones, or else with any."""
    named = {folded(name) for name in (columns or Columns()).model_dump().values() if name}
    candidates = [
        _past_row_names(LongTable(sheet, row))
        for row, cells in enumerate(sheet.rows[:_HEADER_ROWS])
        if sum(isinstance(cell, str) and cell != "" and not is_amount(cell) for cell in cells) >= 3
    ]
    for table in candidates if named else ():
        if named <= set(map(folded, table.headings)):
            return table
    for table in candidates:
        numbered = sum(
            bool(age_of(cell) or is_dated(cell) or span_of(cell)) for cell in table.headings
        )
        if numbered < 2 and _origin_columns(table) and time_columns(table) and _has_rows(table):
            return table
    return next(filter(_has_rows, candidates), None) if any_headings else None


def _past_row_names(table: LongTable) -> LongTable:
    """R starts each row with a name that has no heading, so the headings belong one cell on."""
    sheet, headings = table.sheet, table.headings
    below = [row for row in sheet.rows[table.header + 1 :][:_SAMPLE_ROWS] if row]
    if {len(row) for row in below} != {len(headings) + 1} or all(row[-1] == "" for row in below):
        return table
    if len({row[0] for row in below}) < len(below):
        return table
    rows = [*sheet.rows[: table.header], ["", *headings], *sheet.rows[table.header + 1 :]]
    moved = LongTable(replace(sheet, rows=rows), table.header)
    was, now = (
        any(each.mostly(i, is_dated) for i in _origin_columns(each)) for each in (table, moved)
    )
    # Rows that start with their own number are as long where an unquoted 1,234 splits in two.
    return moved if not was and (now or not _IDENTIFIER.search(words_of(headings[0]))) else table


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


def time_columns(table: LongTable) -> list[int]:
    return [
        i
        for i, words in enumerate(map(words_of, table.headings))
        if _TIME.search(words) and table.mostly(i, is_time)
    ]


def _part_columns(table: LongTable) -> dict[int, int]:
    """For a column of years, the one of quarters or months that is named like it or follows it."""
    words = [words_of(heading) for heading in table.headings]
    stems = [_UNIT.sub("", text) for text in words]
    years = [i for i in range(len(words)) if table.mostly(i, year_of)]
    parts: dict[int, int] = {}
    for i, unit in enumerate(map(part_unit, words)):
        named = [y for y in years if stems[y] == stems[i]] or [
            y for y in years if y == i - 1 and not stems[i]
        ]
        if i in years or not named or not table.mostly(i, partial(is_part, unit=unit)):
            continue
        # A fifth quarter shows that the column counts development instead.
        numbers = {cell for cell in table.column(table.below, i).kinds if is_amount(cell)}
        if sum(not is_part(cell, unit) for cell in numbers) < 2:
            year = min(named, key=lambda y: (abs(i - y), y))
            if year not in parts or unit == 1:
                parts[year] = i
    return parts


def find_roles(
    table: LongTable, columns: Columns | None, filtered: set[int], premium: set[int]
) -> Roles:
    """`filtered` are the columns that `where` names. They and `premium` hold no claims."""
    stated = {
        role: find_column(table.headings, name, f"columns.{role}")
        for role, name in (columns or Columns()).model_dump().items()
        if name is not None
    }
    parts = _part_columns(table) if sum(cell != "" for cell in table.headings) > 3 else {}
    years = {part: year for year, part in parts.items()}
    taken = {*stated.values(), *premium, *years}
    free = [i for i, cell in enumerate(table.headings) if cell != "" and i not in taken]
    plain = [i for i in free if i not in filtered]
    origin, time = stated.get("origin"), stated.get("development", stated.get("valuation"))
    origin = None if origin is None else years.get(origin, origin)
    origins, times = _candidates(
        table, [i for i in free if i != origin], origin is not None, time is not None
    )
    if not stated and len(plain) == 3:  # three columns are in the usual order, unless they say not
        origins = origins or [i for i in plain if i not in times][:1]
        times = times or [i for i in plain if i not in origins][:1]
    origin = _only(table, origins, "origin") if origin is None else origin
    if time is None:
        dated = [i for i in times if table.mostly(i, is_dated)]
        time = _only(table, dated or times, "valuation" if dated else "development")
    elif years.get(time) == origin:
        del parts[origin]
    else:
        time = years.get(time, time)
    others = [i for i in plain if i not in (origin, time, *origins, *times)]
    claims = [
        i
        for i in others
        if _CLAIM.fullmatch(words := words_of(table.headings[i])) and words != "claims"
    ]
    value = stated.get("value")
    if value is None:
        amounts = _amount_columns(table, [i for i in others if i not in claims])
        value = _only(table, amounts or _amount_columns(table, others), "value")
    calendar = re.search("calend|valuation", words_of(table.headings[time]))
    by_valuation = (
        "valuation" in stated
        or ("development" not in stated and bool(calendar) and not table.mostly(origin, is_dated))
        or table.mostly(time, lambda cell: is_dated(cell) or "serial" in meanings(cell))
    )
    # Among bands of development, 10-11 is no fiscal year.
    by_valuation = by_valuation and "0-1" not in table.column(table.below, time, "day").kinds
    claim = stated.get("claim", next((i for i in claims if i != value), None))
    return Roles(origin, time, value, by_valuation, claim, parts, set(stated.values()))


def _candidates(
    table: LongTable, free: list[int], has_origin: bool, has_time: bool
) -> tuple[list[int], list[int]]:
    """The columns that could be the origin, and the time. A bare "Year" is whichever is lacking."""
    times = [i for i in time_columns(table) if i in free]
    origins = [i for i in _origin_columns(table) if i in free and i not in times]
    words = {i: words_of(table.headings[i]) for i in free if i not in (*origins, *times)}
    if not (times or has_time):
        times = [i for i in words if _OTHER_TIME.search(words[i]) and table.mostly(i, is_time)]
    bare = [i for i in words if _YEAR.fullmatch(words[i]) and table.mostly(i, is_dated)]
    if origins or has_origin:
        return origins, times or ([] if has_time else bare)
    return (bare if times or has_time else []), times


def _amount_columns(table: LongTable, others: list[int]) -> list[int]:
    if len(others) == 1:
        return others
    words = {i: words_of(table.headings[i]) for i in others if table.mostly(i, is_amount)}
    amounts = [i for i in words if _MEASURE.search(words[i]) or not _NOT_AMOUNT.search(words[i])]
    ratios = [i for i in others if table.mostly(i, lambda cell: as_text(cell).endswith("%"))]
    return [i for i in amounts if _AMOUNT.fullmatch(words[i])] or amounts or ratios


def _only(table: LongTable, found: list[int], role: str) -> int:
    if len(found) == 1:
        return found[0]
    choices = [table.headings[i] for i in found] or [c for c in table.headings if c != ""]
    raise InputError(
        f"it is not clear which column is the {role}. Set `columns: {{{role}: ...}}` to one of "
        f"{quotes(choices, most=30)}."
    )
