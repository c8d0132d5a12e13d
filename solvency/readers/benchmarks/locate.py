"""Which row or column of a sheet holds a pattern's ages."""

import re
from dataclasses import dataclass, replace
from itertools import dropwhile, pairwise, takewhile

from solvency.readers.sheets.ages import Age, age_of, span_ends, span_of
from solvency.readers.sheets.amounts import is_amount
from solvency.readers.sheets.cells import Datum, Sheet, as_text
from solvency.readers.sheets.periods import plain_words

FACTOR_HEADINGS = (
    "as those of development factors are. A pattern is the share developed by each age: 1 divided "
    "by the factor to ultimate."
)
_SAMPLE = 600
_AGE_WORD = re.compile(
    r"\b(ages?|alter|dev|development|lag|delay|maturity|duration|period|term|time)\b"
    r"|month|monat|maand|\bmois|quart|trimest|year|jahr|jaar|annee|\b(mths?|qtrs?|yrs?|dy|dq)\b"
)
_AGE_PREFIX = re.compile(r"\b(d|dp|n|t|at|ult\w*)\b")
_SHARE_WORD = re.compile(
    r"%|\b(shares?|proportions?|pct|developed|anteil|part|cadence)\b|per ?cent|pro[cz]ent|complet"
)


@dataclass(frozen=True)
class AgeColumn:
    """A column that may hold the ages, in a sheet that is turned so that they run down."""

    sheet: Sheet
    column: int
    ages: dict[int, Age]  # by row

    @property
    def heading(self) -> Datum:
        above = (self.sheet.at(row, self.column) for row in reversed(range(min(self.ages))))
        return next((cell for cell in above if cell != ""), "")

    @property
    def is_headed(self) -> bool:
        return names_ages(self.heading)

    @property
    def counts(self) -> bool:
        """0, 1, 2 or 1, 2, 3, which may only number the rows."""
        numbers = [age.number for age in self.ages.values()]
        return numbers[0] <= 1 and all(b - a == 1 for a, b in pairwise(numbers))

    @property
    def ends_as_shares(self) -> bool:
        return max(age.number for age in self.ages.values()) in (1, 100)

    @property
    def regularity(self) -> int:
        """Shares such as 55, 80, 100 could be ages too, but are not a period apart."""
        numbers = dict.fromkeys(age.number for age in self.ages.values())
        gaps = [abs(b - a) for a, b in pairwise(numbers)]
        return sum(2 if gap in (1, 3, 6, 12) else gap % 12 == 0 or gap < 1 for gap in gaps)

    @property
    def leads(self) -> bool:
        """Whether figures stand to its right."""
        rows = (self.sheet.rows[row][self.column + 1 :] for row in self.ages)
        return any(is_figure(cell) for row in rows for cell in row)


def words_of(cell: Datum) -> str:
    return plain_words(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", as_text(cell)))


def names_shares(heading: Datum) -> bool:
    return bool(_SHARE_WORD.search(words_of(heading)))


def names_ages(heading: Datum) -> bool:
    return bool(_AGE_WORD.search(words_of(heading))) and not names_shares(heading)


def without_percent(cell: Datum) -> Datum:
    return cell.strip("%").strip() or cell if isinstance(cell, str) else cell


def is_figure(cell: Datum) -> bool:
    return is_amount(without_percent(cell))


def has_link_headings(sheet: Sheet) -> bool:
    return sum(bool(span_of(cell)) for row in sheet.rows[:_SAMPLE] for cell in row[:_SAMPLE]) > 1


def find_ages(sheet: Sheet, cells: str | None) -> AgeColumn | None:
    """Within the range `cells`, if one is given."""
    if cells:
        sheet = sheet.cropped(cells)
        if ":" not in cells:
            sheet = _first_block(_first_block(sheet).flipped()).flipped()
    corner = replace(sheet, rows=[row[:_SAMPLE] for row in sheet.rows[:_SAMPLE]])
    ways = [columns for one in (corner, corner.flipped()) if (columns := _age_columns(one))]
    # Beside 12-24, 24-36, a factor of 1.5 and one of 1 must not pass for ages.
    if not ways or (has_link_headings(corner) and not any(_outweighs_spans(way) for way in ways)):
        return None
    columns = max(ways, key=lambda way: max((one.regularity, len(one.ages)) for one in way))
    columns = [one for one in columns if not one.ends_as_shares] or columns
    best = max(
        [one for one in columns if one.regularity] or columns,
        key=lambda one: (one.is_headed, one.leads, one.regularity, not one.counts),
    )
    return age_column(sheet.flipped() if best.sheet.transposed else sheet, best.column)


def age_column(sheet: Sheet, column: int) -> AgeColumn:
    cells = span_ends([sheet.at(row, column) for row in range(len(sheet.rows))])
    ages = {
        row: age
        for row, cell in enumerate(cells)
        if (age := _age(cell)) and sheet.address(row, column) not in sheet.percentages
    }
    return AgeColumn(sheet, column, ages)


def _outweighs_spans(columns: list[AgeColumn]) -> bool:
    """Whether any of these can be ages in a sheet that has spans."""
    return any(
        one.regularity > 2 or span_of(one.sheet.at(min(one.ages), one.column)) for one in columns
    )


def _age_columns(sheet: Sheet) -> list[AgeColumn]:
    found = (age_column(sheet, column) for column in range(max(map(len, sheet.rows), default=0)))
    return [one for one in found if len(one.ages) > 1]


def _age(cell: Datum) -> Age | None:
    """Table 1 and Class 2 are not ages."""
    if not (age := age_of(cell)) or age.unit or is_amount(cell):
        return age
    words = re.sub(r"[\W\d]+", " ", words_of(cell)).strip()
    return age if not words or _AGE_WORD.search(words) or _AGE_PREFIX.search(words) else None


def _first_block(sheet: Sheet) -> Sheet:
    """Up to the first empty row below a table."""

    def is_empty(row: list[Datum]) -> bool:
        return all(cell == "" for cell in row)

    rest = list(dropwhile(is_empty, sheet.rows))
    filled = list(takewhile(lambda row: not is_empty(row), rest))
    return replace(sheet, rows=sheet.rows[: len(sheet.rows) - len(rest) + len(filled)])
