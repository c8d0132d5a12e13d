"""The origin and time labels of a long table, with the quarters or months that lie beside them."""

import re
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from solvency.arrays import Indices, Mask
from solvency.errors import InputError
from solvency.readers.options import PERIOD_MONTHS, ReadOptions
from solvency.readers.sheets.ages import age_of, read_ages, span_ends, unit_in
from solvency.readers.sheets.amounts import readings
from solvency.readers.sheets.cells import Datum, Remarks, quoted
from solvency.readers.sheets.periods import LENGTHS, meanings
from solvency.readers.tables.coded import joint, together
from solvency.readers.tables.entries import Labels
from solvency.readers.tables.roles import LongTable, Roles, time_columns, words_of
from solvency.readers.tables.year_parts import joined, part_unit, year_of

_DAYS = re.compile(r"\b(days?|weeks?|tage?n?|jours?|dagen|dias?|giorni)\b")
_MANY = 100  # periods between the quartiles of a column: a century of years


def period_labels(
    table: LongTable, rows: Indices, roles: Roles, options: ReadOptions, remarks: Remarks
) -> tuple[Labels, Labels]:
    """A year stands for a whole year only where no other column says more."""
    origins, times = table.labels(rows, roles.origin), table.labels(rows, roles.time)
    if not roles.by_valuation:
        times = replace(times, labels=span_ends(times.labels, bands=True))
    _check_periods(origins, table.headings[roles.origin], calendar=True)
    _check_periods(times, table.headings[roles.time], calendar=roles.by_valuation)
    fiscal = options.year_end not in (None, 12) or any(
        period.kind == "fiscal" for period in meanings(origins.labels[0]).values()
    )
    fiscal |= all("split" in meanings(label) for label in origins.labels)
    parts = [part for year, part in roles.parts.items() if year in (roles.origin, roles.time)]
    if fiscal and parts:
        _leave_out(table, parts, roles, remarks)
        return origins, times
    used = []
    if roles.time in roles.parts:
        used.append(roles.parts[roles.time])
        times = replace(
            _joined(table, rows, roles.time, used[0]), in_years=used[0] not in roles.stated
        )
    elif not options.cumulative and (dates := _dates_of_years(table, rows, roles)) is not None:
        used.append(dates)
        times = replace(table.labels(rows, dates), in_years=True)
    part = roles.parts.get(roles.origin)
    if part is not None and _origins_are_parts(table, rows, roles, times, options):
        used.append(part)
        origins = _joined(table, rows, roles.origin, part)
    remarks.notes += [f"Years were divided by {quoted(table.headings[i])}." for i in used]
    return origins, times


def _leave_out(table: LongTable, parts: list[int], roles: Roles, remarks: Remarks) -> None:
    problem = (
        f"{quoted(table.headings[parts[-1]])} could count from January or from the start of the "
        "fiscal year"
    )
    if roles.stated & set(parts):
        raise InputError(f"{problem}. Give each period as a date, in one column.")
    remarks.warn(
        "parts_of_year_ignored",
        f"{problem}, so it was not used, and each year was taken as a whole fiscal year. If one "
        "is not, give each period as a date, in one column.",
    )


def _joined(table: LongTable, rows: Indices, year: int, part: int) -> Labels:
    unit = part_unit(words_of(table.headings[part]))
    cells = [table.column(rows, column) for column in (year, part)]
    labels = together(cells, partial(joined, unit=unit)).merged(lambda label: label)
    found = table.labels(rows, part, labels)
    # Among quarters, a year with a blank beside it is refused by the blank's address.
    return replace(found, title="")


def _dates_of_years(table: LongTable, rows: Indices, roles: Roles) -> int | None:
    """A column of dates, months or quarters that the column of payment years only sums up."""
    years = table.column(rows, roles.time, "day")
    if not year_of(years.cell(0)):
        return None
    found = []
    for column in set(time_columns(table)) - {roles.origin, roles.time}:
        dates = table.column(rows, column, "day")
        firsts = np.unique(joint(years.codes, dates.codes), return_index=True)[1]
        pairs = zip(years.fetch(firsts), dates.fetch(firsts), strict=True)
        months = [
            (year, [p.month for key, p in meanings(cell).items() if key != "split"])
            for year, cell in pairs
        ]
        agree = all(each and each[0] // 12 == year_of(year) for year, each in months)
        if agree and len({each[0] % 12 for _, each in months}) > 1:
            found.append(column)
    return found[0] if len(found) == 1 else None


def _origins_are_parts(
    table: LongTable, rows: Indices, roles: Roles, times: Labels, options: ReadOptions
) -> bool:
    part = roles.parts[roles.origin]
    if part in roles.stated or options.origin_period not in (None, "year"):
        return True
    if len(table.column(rows, part).firsts) == 1:
        return False
    if not roles.by_valuation:
        return _ages_count_from_parts(table, rows, roles, times, options)
    # Payments can be added up by year as they are. Amounts to date would repeat their cells.
    yearly = all(LENGTHS.get(p.kind) == 12 for p in meanings(times.labels[0]).values())
    wanted = roles.origin not in roles.stated and options.origin_period is None
    return not yearly and (options.cumulative or wanted)


def _ages_count_from_parts(
    table: LongTable, rows: Indices, roles: Roles, times: Labels, options: ReadOptions
) -> bool:
    """Whether development is shorter than a year, and starts afresh in each quarter or month.

    The first quarters of four accident quarters then end on four dates, and must not be added up.
    """
    ages = [age for age in map(age_of, times.labels) if age]
    if len(ages) < len(times.labels):
        return False
    period = PERIOD_MONTHS.get(options.development_period or "") or unit_in(times.title)
    found = read_ages(times.labels, ages, period)
    origins = _joined(table, rows, roles.origin, roles.parts[roles.origin])
    starts = [next(iter(meanings(label).values()), None) for label in origins.labels]
    months = np.array([start.month if start else 0 for start in starts])[origins.index]
    columns = np.array(found.columns)[times.index]
    paid = _not_zero(table, rows, roles.value)
    # Were they years, the newest year would have one column and the oldest one for each year.
    short = (
        found.months < 12
        if found.months
        else columns.max() > 2 * len(set(months // 12)) or _staggered(months, columns)
    )
    return bool(short and (paid & (columns == 0) & (months % 12 > 0)).any())


def _not_zero(table: LongTable, rows: Indices, value: int) -> Mask:
    found = table.column(rows, value, "form").passing(lambda cell: any(readings(cell).values()))
    amounts = table.body.amounts(value, rows - (table.header + 1))
    for own in map(amounts, ".,") if amounts else ():
        found = np.where(np.isnan(own), found, own != 0)
    return found


def _staggered(months: Indices, columns: Indices) -> bool:
    """Whether, within a year, most later origins have fewer columns."""
    last = {month: columns[months == month].max() for month in np.unique(months).tolist()}
    pairs = [(a, b) for a, b in pairwise(last) if a // 12 == b // 12 and last[b] < columns.max()]
    return 4 * sum(last[a] > last[b] for a, b in pairs) > 3 * len(pairs)


def _check_periods(axis: Labels, heading: Datum, *, calendar: bool) -> None:
    """Counts of days pass for numbered periods, and from 1,800 on for years."""
    found = [next(iter(readings(label).values()), np.nan) for label in axis.labels]
    numbers = np.array([number for number in found if 0 <= number < 10_000])
    if len(numbers) < len(found) or all(map(year_of, axis.labels)):
        return
    low, high = np.percentile(numbers, [25, 75])
    thin = 3 * len(numbers) < numbers.max() - numbers.min() or any(map(year_of, axis.labels))
    if _DAYS.search(axis.title) or (calendar and len(numbers) > 8 and high - low > _MANY and thin):
        raise InputError(
            f"column {quoted(heading)} holds numbers from {numbers.min():g} to {numbers.max():g}, "
            "which look like counts of days or weeks and cannot be used as periods. Give dates "
            "there, or years, quarters or months."
        )
