"""The days that a listing's labels stand for. Only the distinct ones are read in Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from solvency.errors import InputError
from solvency.readers.calendar.labels import read_axes
from solvency.readers.calendar.origins import first_day, year_start
from solvency.readers.columnar.engine import literal
from solvency.readers.options import FileOptions, ReadOptions
from solvency.readers.sheets.cells import Datum, Remarks, quoted
from solvency.readers.sheets.periods import LENGTHS, TIME_OF_DAY, Period, meanings, month_end
from solvency.readers.tables.entries import Labels

# Claims systems write 1899-12-30, 1900-01-01, 2099-12-31 or 9999-12-31 for a date that they lack.
YEARS = range(1901, 2099)
MOST_LABELS = 300_000  # every day of those years, in four spellings


def without_time(text: str) -> str:
    """SQL. Times of day would make every label distinct."""
    after_ten = literal(rf"(?i)[-/.\d]{{10}}{TIME_OF_DAY}")
    return f"""CASE WHEN strlen({text}) <= 10 THEN {text}
        WHEN regexp_full_match({text}, {after_ten}) THEN left({text}, 10)
        ELSE regexp_replace(regexp_replace({text}, '[\\s\u00a0\u202f]+', ' ', 'g'),
            {literal(rf"(?i)([^ ]){TIME_OF_DAY} ?$")}, '\\1') END"""


def is_usable(label: Datum) -> bool:
    found = meanings(label).values()
    return any(period.kind != "number" and period.month // 12 in YEARS for period in found)


@dataclass(frozen=True)
class RowLabels(Labels):
    """Their `addresses` name a row and a column."""

    def place(self, label: int) -> str:
        return self.addresses[label]


@dataclass(frozen=True)
class Days:
    days: list[date]  # for each label
    months: int  # in the longest period that a label stands for; 0 if all are days


def read_days(axes: Sequence[RowLabels], options: FileOptions, remarks: Remarks) -> list[Days]:
    """The first day of each origin, and the last day of each valuation."""
    stated = ReadOptions(cumulative=False, day_first=options.day_first, year_end=options.year_end)
    found = []
    for last, periods in enumerate(read_axes(list(axes), stated, remarks)):
        if periods[0].kind in ("fiscal", "split") and options.year_end is None:
            raise InputError(
                f"{axes[last].place(0)} holds {quoted(axes[last].labels[0])}, a fiscal year, "
                "whose days are not known. Give dates there."
            )
        days = [_day(period, options.year_end, last=bool(last)) for period in periods]
        found.append(Days(days, max(map(_months, periods))))
    return found


def _months(period: Period) -> int:
    return 0 if period.kind == "day" else LENGTHS.get(period.kind, 1)


def _day(period: Period, year_end: int | None, *, last: bool) -> date:
    start = year_start(period, year_end)
    if period.kind == "day":
        return first_day(start).replace(day=period.day)
    return month_end(start + _months(period) - 1) if last else first_day(start)
