"""Origin and valuation labels: years, fiscal years, halves, quarters, months, dates or numbers."""

import calendar
import re
import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import product
from typing import Literal

from solvency.readers.sheets.cells import Datum, as_text

Kind = Literal["number", "year", "fiscal", "split", "half", "quarter", "month", "day"]

LENGTHS: dict[Kind, int] = {"year": 12, "fiscal": 12, "split": 12, "half": 6, "quarter": 3}
WHOLE: dict[int, Kind] = {12: "year", 6: "half", 3: "quarter", 1: "month"}
# The months from one label to the next. Valuations a year apart may be headed Q3 2024, Q3 2025.
_STEPS: dict[Kind, set[int]] = {"number": {1}, "day": {1, 3, 6, 12}, "month": {1, 3, 6, 12}}
_STEPS |= {kind: {length, 12} for kind, length in LENGTHS.items()}


@dataclass(frozen=True, order=True)
class Period:
    """A label's meaning. A fiscal year (FY2020) or split year (2019/20) goes by its last year."""

    month: int  # 12 * year + month - 1 of its first month; for a number, the number
    kind: Kind
    day: int = 0
    label: str = ""  # for a number, as the user will refer to it

    @property
    def ends_month(self) -> bool:
        """Books often close on the last working day, so the last few days all count."""
        return self.day >= 26


ORDERS = ("day_first", "month_first")
EXPONENT = re.compile(r"[0-9](\.[0-9]+)?e[-+]?[0-9]+")
_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz maa mrt", "apr avr abr", "may mai mei mag maj",
    "jun juin giu", "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov",
    "dec dez dic",
)  # fmt: skip
_YEAR = r"(?P<year>(?:18|19|20|21)\d\d)"
_ANY_YEAR = r"(?P<year>(?:18|19|20|21)?\d\d)"
_PART = r"(?P<unit>q|qtr|quarter|t|k|h|hy|s)"
_NAME = r"(?P<name>[a-z]{3,10})\.?"
_GAP = r"[-/._' ]*"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"{_YEAR}(?:[.,]0+)?",
        rf"{_YEAR}[-/. ](?P<month>\d\d?)[-/. ](?P<day>\d\d?)",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)?",
        rf"{_YEAR}(?:[-/._ ]|-?m)(?P<month>\d\d?)",
        rf"(?P<month>\d\d?)[-/. ]{_YEAR}",
        rf"{_ANY_YEAR}{_GAP}{_PART} ?0?(?P<part>[1-4])",
        rf"{_PART} ?(?P<part>[1-4]){_GAP}{_ANY_YEAR}",
        rf"(?P<part>[1-4]){_GAP}{_PART}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}(?P<part>[1-4]){_PART}?",
        rf"{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}(?P<day>\d\d?))?",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th)?{_GAP}{_NAME},?{_GAP}{_ANY_YEAR}",
        rf"{_NAME} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
]
_SPLIT_YEAR = re.compile(rf"{_ANY_YEAR} ?[-/] ?(?P<next>(?:19|20|21)?\d\d)", re.ASCII)
_NUMERIC_DATE = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_ANY_YEAR}", re.ASCII)
_NUMBER = re.compile(r"(?P<relative>[nty](?: ?- ?(?P<back>\d{1,3}))?)|(-?\d{1,4})(?:[.,]0+)?")
_THROUGH = re.compile(r" ?- ?| (?:to|bis|au|al|a|t/m) ")
CODE = re.compile(rf"(?:[a-z]q ?)?(?:{_YEAR}[-/._ ]?0?[1-4]|0?[1-4][-/. ]\d{{4}})", re.ASCII)
_PREFIX = re.compile(
    r"(?:(?:accident|acc|underwriting|origin|policy|report|calendar|loss|year|yr|period|annee|jahr"
    r"|exercice|as at|as of|of account|u/w|uwy|uw|yoa|ye|[aucpro]y|a[qm]|[xy](?=\d))"
    r"[ ._:-]*)+(?=\w)"
)
_FISCAL = re.compile(r"(?:fy|gj|fiscal year|financial year)[ ._-]*")
TIME_OF_DAY = r"[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?:z| ?utc| ?[-+]\d\d(?::?\d\d)?)?"
_TRAILER = re.compile(
    rf"(?:{TIME_OF_DAY}"
    r"| ?\*+| ?\((?:\w|est\.?|ytd|yoa)\)|年度?"
    r"| ?(?<![a-z])(?:[aucp]y|ye|ytd|yoa|uwy?|u/w|a/c)"  # but not the end of May
    r"| (?:year of )?account| (?:accident |underwriting |u/?w |policy )?year)$"
)
_SERIALS = range(25_569, 73_051)  # a spreadsheet's day numbers for 1970 to 2099


def month_end(month: int) -> date:
    year, index = divmod(month, 12)
    return date(year, index + 1, calendar.monthrange(year, index + 1)[1])


def month_of(day: date) -> int:
    return 12 * day.year + day.month - 1


def last_whole_month(day: date) -> int:
    """The latest month whose books are closed on this day."""
    return month_of(day) - (not Period(0, "day", day.day).ends_month)


def plain_words(cell: Datum) -> str:
    """Lower case, with no accents and with one kind of dash."""
    text = as_text(cell).lower()
    if not text.isascii():
        letters = unicodedata.normalize("NFD", re.sub("[−–—‑]", "-", text))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.split())


@lru_cache(maxsize=1 << 15)
def meanings(cell: Datum) -> dict[str, Period]:
    """What a label can mean, by the convention that each meaning needs ("" for none)."""
    if isinstance(cell, date):
        return {"": Period(month_of(cell), "day", cell.day)} if 1800 <= cell.year < 2200 else {}
    text = plain_words(cell)
    if not text or len(text) > 50:
        return {}
    if EXPONENT.fullmatch(text):
        text = as_text(float(text))
    text = _TRAILER.sub("", text)
    for words in (_PREFIX, _FISCAL):
        prefix = words.match(text)
        text = text[prefix.end() :] if prefix else text
    if prefix and (year := re.fullmatch(_ANY_YEAR, text)):
        return {"": Period(12 * _full_year(year["year"]), "fiscal")}
    return _numeric_date(text) or _dated(text) or _numbered(text) or _date_range(text)


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 60 else 2000)


def _day(year: int, month: int, day: int) -> Period | None:
    try:
        return Period(month_of(date(year, month, day)), "day", day)
    except ValueError:
        return None


def _numeric_date(text: str) -> dict[str, Period]:
    parts = _NUMERIC_DATE.fullmatch(text)
    if not parts:
        return {}
    year, first, second = _full_year(parts["year"]), int(parts[1]), int(parts[3])
    found = {"day_first": _day(year, second, first), "month_first": _day(year, first, second)}
    if parts[2] == "." and found["day_first"]:  # nobody puts the month first with dots
        return {"": found["day_first"]}
    return {convention: period for convention, period in found.items() if period}


def _dated(text: str) -> dict[str, Period]:
    matches = (form.fullmatch(text) for form in _FORMS)
    period = next(filter(None, (_period(match.groupdict()) for match in matches if match)), None)
    split = _SPLIT_YEAR.fullmatch(text)
    if not split:
        return {"": period} if period else {}
    found = {"monthly": period} if period else {}
    following = _full_year(split["year"]) + 1
    if int(split["next"]) in (following, following % 100):
        found["split"] = Period(12 * following, "split")
    return found


def _period(parts: dict[str, str | None]) -> Period | None:
    year = _full_year(parts["year"] or "")
    if part := parts.get("part"):
        kind: Kind = "half" if parts["unit"] in ("h", "hy", "s") else "quarter"
        offset = (int(part) - 1) * LENGTHS[kind]
        return Period(12 * year + offset, kind) if offset < 12 else None
    if name := parts.get("name"):
        stems = (name.startswith(tuple(names.split())) for names in _MONTHS)
        month = next((i + 1 for i, found in enumerate(stems) if found), 0)
    elif digits := parts.get("month"):
        month = int(digits)
    else:
        return Period(12 * year, "year")
    if day := parts.get("day"):
        return _day(year, month, int(day))
    return Period(12 * year + month - 1, "month") if 1 <= month <= 12 else None


def _date_range(text: str) -> dict[str, Period]:
    """01/01/2024 - 31/12/2024 or Jan-Mar 2024, where that is a whole period of a usual length."""
    for through in _THROUGH.finditer(text):
        left, right = text[: through.start()], text[through.end() :]
        firsts = _numeric_date(left) or _dated(left) or _dated(f"{left} {right[-4:]}")
        for first, last in product(
            firsts.values(), (_numeric_date(right) or _dated(right)).values()
        ):
            if first.kind != last.kind or first.kind not in ("day", "month") or first.day > 1:
                continue
            months = last.month - first.month + (last.day != 1)
            if months in WHOLE and (last.day <= 1 or last.ends_month):
                if first.month % months:
                    return {"": Period(first.month, "day", 1)}
                return {"": Period(first.month, WHOLE[months])}
    return {}


def _numbered(text: str) -> dict[str, Period]:
    if re.fullmatch(r"[0-9]{5}", text) and int(text) in _SERIALS:
        return {"serial": meanings(date(1899, 12, 30) + timedelta(days=int(text)))[""]}
    number = _NUMBER.fullmatch(text)
    if not number:
        return {}
    if number["relative"]:
        label = text.replace(" ", "").upper()
        return {"": Period(-int(number["back"] or 0), "number", label=label)}
    return {"": Period(int(number[3]), "number", label=str(int(number[3])))}


def is_dated(cell: Datum) -> bool:
    """Whether a cell names a year or date in a way that few amounts would."""
    return any(key != "serial" and p.kind != "number" for key, p in meanings(cell).items())


def successions(cells: list[Datum]) -> int:
    """How many labels have the next period among the others."""
    found = [meanings(cell).values() for cell in dict.fromkeys(cells)]
    known = {(period.kind, period.month) for periods in found for period in periods}
    return sum(
        any(
            (period.kind, period.month + step) in known
            for period in periods
            for step in _STEPS[period.kind]
        )
        for periods in found
    )
