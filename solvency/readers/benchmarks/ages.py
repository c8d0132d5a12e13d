"""A pattern's ages, in months from the start of the origin period."""

import re
from itertools import pairwise

from solvency.errors import InputError
from solvency.messages import listed, note
from solvency.readers.benchmarks.locate import without_percent, words_of
from solvency.readers.benchmarks.table import PatternTable
from solvency.readers.options import PERIOD_MONTHS
from solvency.readers.sheets.ages import unit_in
from solvency.readers.sheets.amounts import readings
from solvency.readers.sheets.cells import Remarks, quoted

# A title may speak of years for other reasons: "Accident years 2015 on, at year end".
_OTHER_YEARS = re.compile(r"(accident|origin|underwriting|policy|calendar) \w+|\w+[ -]end\b")
_UNIT_IN_TITLE = re.compile(
    r"\b(development|dev|age|ages|lag|by|in)\W+(in )?(development )?(month|quarter|half|year)\w*"
    r"|\w+ of development|(entwicklung|abwicklung)\w+"
)
_LONGEST_HEADING = 3  # words; more, with no heading beside them, are a title


def in_months(table: PatternTable, remarks: Remarks) -> dict[int, int]:
    """The row of each age, youngest first."""
    bare = sorted({age.number for age in table.ages.values() if not age.unit})
    unit = _unit(table, bare) if bare else 1
    rows: dict[int, int] = {}
    for row, age in table.ages.items():
        months = float(age.number * (age.unit or unit))
        if not months.is_integer():
            raise InputError(f"{table.age_cell(row)}, which is not a whole number of months.")
        if (earlier := rows.setdefault(int(months), row)) != row:
            raise InputError(
                f"{table.age_cell(row)}, the same age as in cell "
                f"{table.sheet.address(earlier, table.age_column)}. Give each age once. If the "
                "sheet holds several patterns, choose one with `where` or `range`."
            )
    rows = dict(sorted(rows.items()))
    shift, (first, second, *_) = 0, rows
    if first == 0 and 0 in readings(without_percent(table.share(rows[0]))).values():
        if (table.ages[rows[second]].unit or unit) > 1:
            raise InputError(
                f"{table.age_cell(rows[0])}, with nothing developed, which could be the start of "
                "the first period or its end. Give the ages in months, as 12, 24, 36."
            )
        del rows[0]
    elif first == 0:  # as in a triangle, development 0 is the first period
        shift = table.ages[rows[0]].unit or unit
        shift = second if shift == 1 else shift
        if shift not in PERIOD_MONTHS.values():
            raise InputError(
                f"{table.age_cell(rows[0])}, but nothing has developed by 0 months. Give the ages "
                "in months from the start of the origin period, as 12, 24, 36."
            )
    rows = {age + shift: row for age, row in rows.items()}
    if shift or (bare and unit > 1):
        shown = list(rows)[:3]
        typed = ", ".join(f"{table.ages[rows[age]].number:g}" for age in shown)
        text = f"The ages that begin {typed} were read as {listed(shown)} months."
        remarks.messages.append(note("pattern_ages", text))
    return rows


def _unit(table: PatternTable, numbers: list[float]) -> int:
    """The months in one of the bare `numbers`."""
    if re.search(r"\b(days?|weeks?)\b", words_of(table.age_heading)):
        raise InputError(f"the ages are headed {quoted(table.age_heading)}. Give them in months.")
    gaps = [b - a for a, b in pairwise(numbers)]
    stated = _stated_unit(table)
    # "Development year" often stands over 12, 24, 36.
    if gaps and all(gap % max(stated or 3, 3) == 0 for gap in gaps):
        return 1
    if stated:
        return stated
    row = next(row for row, age in table.ages.items() if not age.unit)
    raise InputError(
        f"{table.age_cell(row)}, and nothing says whether the ages count months, quarters or "
        "years. Head them Months, Quarters or Years, or give them as 12, 24, 36."
    )


def _stated_unit(table: PatternTable) -> int | None:
    heading = words_of(table.age_heading)
    is_title = not table.share_heading and len(heading.split()) > _LONGEST_HEADING
    if not is_title and (unit := unit_in(_OTHER_YEARS.sub("", heading))):
        return unit
    phrases = (_UNIT_IN_TITLE.search(_OTHER_YEARS.sub("", words_of(one))) for one in table.titles)
    units = {unit_in(phrase[0]) for phrase in phrases if phrase}
    units = (units | {age.unit for age in table.ages.values()}) - {None}
    return units.pop() if len(units) == 1 else None
