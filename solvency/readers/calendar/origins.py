"""From origin labels to a run of periods of one length."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from solvency.errors import InputError
from solvency.readers.sheets.periods import LENGTHS, Kind, Period
from solvency.triangles.shape import check_size


@dataclass(frozen=True)
class Origins:
    """Consecutive origin periods, and the place among them of each label that was read."""

    kind: Kind
    first: int  # the oldest period's first month, or its number
    months: int  # 0 for numbered origins, whose length the labels do not tell
    labels: tuple[str, ...]
    positions: list[int]

    @property
    def start(self) -> date | None:
        return None if self.kind == "number" else first_day(self.first)

    def absent(self) -> list[str]:
        """Origins between the oldest and the newest that no label named."""
        named = set(self.positions)
        return [label for i, label in enumerate(self.labels) if i not in named]


def first_day(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def year_start(period: Period, year_end: int | None) -> int:
    """The first month of a labelled period. A fiscal year is named for the year it ends in."""
    shift = (year_end or 12) - 12 if LENGTHS.get(period.kind) == 12 else 0
    return period.month + shift


def period_label(month: int, months: int, *, split: bool = False) -> str:
    year, index = divmod(month, 12)
    if months == 12:
        last = (month + 11) // 12
        return f"{last - 1}/{last % 100:02}" if split else str(last)
    if months == 1 or index % months:
        return f"{year}-{index + 1:02}"
    return f"{year}{'H' if months == 6 else 'Q'}{index // months + 1}"


def spacing(months: Sequence[int]) -> int:
    """The longest usual period that all these months are whole multiples of apart."""
    common = math.gcd(12, *(month - months[0] for month in set(months)))
    return common if common in (3, 6, 12) else 1


def are_regular(periods: Sequence[Period]) -> bool:
    """Whether dates stand for whole periods, by their first or last day, or are single events."""
    distinct = set(periods)
    if periods[0].kind != "day" or all(period.day == 1 for period in distinct):
        return True
    one_a_month = len({period.month for period in distinct}) == len(distinct)
    return one_a_month and all(period.ends_month for period in distinct)


def place_origins(
    periods: Sequence[Period], year_end: int | None, group: int | None = None
) -> Origins:
    """Arrange labels in periods. `group` gathers them into periods of that many months."""
    kind = periods[0].kind
    if kind == "number":
        return _numbered(periods)
    starts, months = _starts(periods, year_end)
    split = kind == "split"
    if months is None or (group and (group > months or (kind == "day" and group < months))):
        months = group or 12
        if not group and len({period.month for period in periods}) == len(set(periods)):
            months = spacing(starts) if len({period.day for period in periods}) == 1 else 12
        starts = [start - (start - (year_end or 12)) % months for start in starts]
    if kind not in ("year", "fiscal", "split"):
        split = starts[0] % 12 != 0
    first = min(starts)
    count = (max(starts) - first) // months + 1
    check_size(count, 1)
    labels = tuple(period_label(first + i * months, months, split=split) for i in range(count))
    return Origins(kind, first, months, labels, [(start - first) // months for start in starts])


def _starts(periods: Sequence[Period], year_end: int | None) -> tuple[list[int], int | None]:
    """Each label's first month, and the months it covers: None for the dates of single events."""
    starts = [year_start(period, year_end) for period in periods]
    first = periods[0]
    if first.kind in LENGTHS:
        if first.kind == "split" and year_end == 12:
            raise InputError("origins such as 2019/20 cannot end in December. Check `year_end`.")
        return starts, LENGTHS[first.kind]
    if not are_regular(periods):
        return starts, None
    months = spacing(starts)
    # A quarter or year labelled by one month goes by its first (January) or its last (March).
    by_end = first.ends_month if first.kind == "day" else first.month % 3 == 2
    return [start - (months - 1) * by_end for start in starts], months


def _numbered(periods: Sequence[Period]) -> Origins:
    names = {period.month: period.label for period in periods}
    first, last = min(names), max(names)
    check_size(last - first + 1, 1)
    relative = not names[first].lstrip("-").isdigit()
    labels = tuple(
        names.get(number, f"{names[first][0] if relative else ''}{number}")
        for number in range(first, last + 1)
    )
    return Origins("number", first, 0, labels, [period.month - first for period in periods])
