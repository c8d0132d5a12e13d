"""Development headings: 0 1 2, 12 24 36, 12m, Dev 1, N+1 and the like."""

import math
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, quotes
from solvency.readers.sheets.periods import EXPONENT, plain_words

_HEADING = re.compile(
    r"(?P<before>(?:[^\W\d]|[ .:+#(-]){0,30}?)(?P<number>[0-9]{1,4}(?:[.,][0-9]{1,2})?)"
    r"(?P<after>(?:[^\W\d]|[ .&+*)-]){0,20})"
)
_SPAN = re.compile(
    r"(?P<before>[a-z ]{0,12})(?P<first>[0-9]{1,4}) ?(?:-|to|a|bis) ?(?P<last>[0-9]{1,4})"
    r"(?P<after>[a-z ]{0,8})"
)
_UNITS = {
    1: re.compile(r"month|monat|maand|\b(m|mo|mos|mths?|mois|mes|meses|mesi|dm)\b"),
    3: re.compile(r"quart|trimest|kwart|\b(q|qtrs?|dq)\b"),
    6: re.compile(r"half|halb|semest|\b(h|hy)\b"),
    12: re.compile(r"year|jahr|jaar|annee|\b(y|yrs?|dy|ans?|anno|anos?)\b"),
}
# The rows of the claims development table in a set of accounts.
_AT_FIRST = re.compile(r"[- ]*(at )?(the )?end of (the )?([a-z]+ )?year")
_YEARS_LATER = re.compile(r"[- ]*([a-z]+) years? later")
_COUNTED = re.findall(
    r"\w+",
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen twenty",
)
_LONGEST = 1_500  # larger numbers are years or amounts


@dataclass(frozen=True)
class Age:
    number: float
    unit: int | None  # in months, where the heading says


@dataclass(frozen=True)
class Ages:
    """Evenly spaced headings: each one's column, and what they say of the time between them."""

    columns: list[int]
    months: int | None  # between columns; None for bare numbers 1, 2, 3
    first_age: int | None  # None where the headings count periods
    skipped: int  # development periods before the first column


def unit_in(text: Datum) -> int | None:
    """The months in the period that a heading such as "Development quarter" speaks of."""
    words = plain_words(text).replace("_", " ")
    return next((months for months, unit in _UNITS.items() if unit.search(words)), None)


@lru_cache(maxsize=1 << 12)
def age_of(cell: Datum) -> Age | None:
    if isinstance(cell, float):
        return Age(cell, None) if 0 <= cell <= _LONGEST and (4 * cell).is_integer() else None
    if not isinstance(cell, str) or len(cell) > 50:
        return None
    text = plain_words(cell)
    if EXPONENT.fullmatch(text):
        return age_of(float(text))
    if text in ("n", "t"):
        return Age(0, None)
    if _AT_FIRST.fullmatch(text):
        return Age(0, 12)
    if (later := _YEARS_LATER.fullmatch(text)) and later[1] in _COUNTED:
        return Age(_COUNTED.index(later[1]) + 1, 12)
    heading = _HEADING.fullmatch(text)
    if not heading or heading["before"] == "-" or re.search("unnamed|column", text):
        return None
    age = age_of(float(heading["number"].replace(",", ".")))
    return age and Age(age.number, unit_in(f"{heading['before']} {heading['after']}"))


def span_of(cell: Datum) -> re.Match[str] | None:
    """0-12, or <12."""
    if not isinstance(cell, str):
        return None
    return _SPAN.fullmatch(re.sub("^< ?", "0-", plain_words(cell)))


def span_ends(cells: Sequence[Datum], *, bands: bool = False) -> list[Datum]:
    """0-12, 12-24 as 12, 24. Spans that start later, as those of link ratios do, are kept.

    So are 0-1, 1-2, which may head link ratios too, unless `bands` is set.
    """
    spans = {i: span for i, cell in enumerate(cells) if (span := span_of(cell))}
    limits = {(int(span["first"]), int(span["last"])) for span in spans.values()}
    short = bool(limits & {(0, 2), (0, 5), (0, 11)})  # 0-11, 12-23 count completed months
    whole = any(first <= 1 and last in (3, 6, 12) for first, last in limits)
    if not (short or whole or (bands and (0, 1) in limits)):
        return list(cells)
    ends = [last + short for _, last in limits]
    # A last band such as 108+ starts where the others end.
    named: dict[Datum, Datum] = {f"{max(ends)}+": str(max(ends) + min(ends))}
    for i, span in spans.items():
        named[cells[i]] = f"{span['before']}{int(span['last']) + short}{span['after']}"
    return [named.get(cell, cell) for cell in cells]


def could_be_ages(cells: Sequence[Datum]) -> bool:
    """Whether a row of numbers begins as development headings do, and as amounts seldom would."""
    distinct = sorted({age.number for age in map(age_of, cells) if age})
    if len(distinct) < 2:
        return False
    first, step = distinct[0], distinct[1] - distinct[0]
    if len(distinct) > 3 and first <= 24:  # a missing or mistyped heading is reported later
        step = 12 if (first, step) == (12, 12) else min(step, distinct[3] - distinct[2])
    return step in (0.25, 0.5, 1, 3, 4, 6, 12) and first <= step * (12 if len(distinct) > 2 else 2)


def unusual_step(what: str, months: int) -> str:
    return (
        f"the {what} come every {months} months, and only months, quarters, half-years and years "
        "can be projected. Give cumulative amounts a year apart, ending with the latest."
    )


def read_ages(cells: Sequence[Datum], ages: Sequence[Age], period: int | None) -> Ages:
    """`period` is the length of a development period in months, if stated or named in a title."""
    quarters = [round(4 * age.number) for age in ages]
    first = min(quarters)
    gap = math.gcd(*(each - first for each in quarters)) or 4
    columns = [(each - first) // gap for each in quarters]
    step, number = gap / 4, first / 4
    unit = statistics.mode(age.unit for age in ages)
    if step == 1 and number.is_integer():
        return Ages(columns, unit or period, None, max(int(number) - 1, 0))
    unit = unit or (12 if step <= 1 else 1)
    if step * unit in (2, 4) and len(set(columns)) > max(columns):
        raise InputError(unusual_step("development headings", int(step * unit)))
    if step * unit not in (1, 3, 6, 12) or not float(number * unit).is_integer():
        raise InputError(
            f"the development headings {quotes(cells)} are not a month, quarter, half-year or "
            "year apart. Head the columns 1, 2, 3 or with their ages in months."
        )
    months = int(step * unit)
    if number == 0:
        return Ages(columns, months, None, 0)
    first_age = int(number * unit)
    return Ages(columns, months, first_age, (first_age - 1) // months)
