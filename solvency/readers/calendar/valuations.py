"""Place entries that are labelled by valuation period or payment date."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from solvency.arrays import Indices, Mask, Vector
from solvency.errors import InputError
from solvency.readers.calendar.labels import read_labels
from solvency.readers.calendar.origins import Origins, are_regular, spacing, year_start
from solvency.readers.calendar.payments import last_month_paid, payment_months, payment_periods
from solvency.readers.calendar.timing import (
    PERIOD_NAMES,
    check_first_age,
    check_periods,
    months_in,
    read_origins,
    with_ages,
)
from solvency.readers.calendar.year_ends import gathered_valuations, last_of_year_ends, year_end_of
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.ages import Ages, unusual_step
from solvency.readers.sheets.cells import Remarks, quotes
from solvency.readers.sheets.periods import LENGTHS, Period, last_whole_month, month_end
from solvency.readers.tables.entries import Entries, Timing


def by_valuation(
    entries: Entries,
    amounts: Vector,
    options: ReadOptions,
    valuation_date: date | None,
    remarks: Remarks,
) -> Timing:
    labels, times = entries.origins, entries.times
    origin_periods, periods = read_labels(entries, options, remarks)
    if origin_periods[0].kind in ("fiscal", "split") and periods[0].kind not in LENGTHS:
        options = _with_year_end(options, periods, remarks)
    origins = read_origins(entries, origin_periods, options, remarks)
    if "number" in (origins.kind, periods[0].kind):
        return _numbered(entries, amounts, origins, periods, options, remarks)
    rows = np.array(origins.positions)[labels.index]
    starts = origins.first + origins.months * rows
    events = (times.in_years or not are_regular(periods)) and not options.cumulative
    ends = (
        payment_months(periods) if events else _period_ends(periods, times.index, starts, options)
    )
    year_end_unknown = origins.kind in ("fiscal", "split") and options.year_end is None
    dated, last_month = LENGTHS.get(periods[0].kind) != 12, None
    yearly = origins.months == 12 and options.development_period in (None, "year")
    if (
        dated
        and yearly
        and not year_end_unknown
        and _at_year_ends(periods, ends, origins, events, options, valuation_date)
    ):
        current = _up_to(periods, ends, valuation_date, remarks)
        if events:
            counted = current[times.index]
            last_month = last_month_paid(periods, ends[current], origins, valuation_date, remarks)
        else:
            counted, last_month = gathered_valuations(
                entries,
                amounts,
                ends[times.index],
                current[times.index],
                origins.first,
                options.cumulative,
                remarks,
            )
        _check_date_reached(last_month, valuation_date, remarks)
        months, ends = 12, year_end_of(ends, origins.first)
    else:
        if events:
            months = months_in(options.development_period) or origins.months
            months = max(months, LENGTHS.get(periods[0].kind, 1))
            ends = payment_periods(periods, origins, months, options, valuation_date, remarks)
        current = _up_to(periods, ends, valuation_date, remarks)
        if not events:
            months = _step(periods, ends[current], origins, entries, options)
        counted = current[times.index]
    check_periods(origins.months, months)
    ages = ends[times.index] - starts + 1
    kept = _after_origin(entries, amounts, ages, counted)
    youngest = int(ages[kept].min())
    first_age = youngest if options.cumulative else (youngest - 1) % months + 1
    timing = Timing(
        origins=origins.labels[: rows[kept].max() + 1],
        kept=kept,
        rows=rows[kept],
        columns=(ages[kept] - first_age) // months,
        amounts=amounts[kept],
        origin_months=origins.months,
        development_months=months,
        first_age=first_age,
        first_month=origins.first,
        year_end_unknown=year_end_unknown,
        ages_assumed=not dated and options.first_age is None,
        dated=dated,
        last_month=last_month,
    )
    check_first_age(timing, options)
    return timing


def _with_year_end(options: ReadOptions, periods: list[Period], remarks: Remarks) -> ReadOptions:
    if options.year_end is not None:
        return options
    months = {(period.month - (period.day == 1)) % 12 + 1 for period in periods}
    if len(months) > 1:
        raise InputError(
            "the origins are fiscal years. Set `year_end` to their last month, 1 to 12."
        )
    (month,) = months
    remarks.notes.append(f"Fiscal years are taken to end in month {month}, as the valuations do.")
    return options.model_copy(update={"year_end": month})


def _numbered(
    entries: Entries,
    amounts: Vector,
    origins: Origins,
    periods: list[Period],
    options: ReadOptions,
    remarks: Remarks,
) -> Timing:
    if origins.kind != periods[0].kind:
        raise InputError(
            f"origins ({quotes(entries.origins.labels, most=2)}) and valuations "
            f"({quotes(entries.times.labels, most=2)}) must both be dates or both be numbers. "
            "Check `layout` and `columns`."
        )
    born = origins.first + np.array(origins.positions)[entries.origins.index]
    columns = np.array([period.month for period in periods])[entries.times.index] - born
    kept = _after_origin(entries, amounts, columns + 1, np.ones(len(amounts), dtype=bool))
    ages = Ages([], months_in(options.development_period or options.origin_period), None, 0)
    timing = with_ages(entries, amounts, origins, ages, np.maximum(columns, 0), options, remarks)
    return replace(
        timing, kept=kept, rows=timing.rows[kept], columns=columns[kept], amounts=amounts[kept]
    )


def _period_ends(
    periods: list[Period], index: Indices, starts: Indices, options: ReadOptions
) -> Indices:
    """The last month of each valuation label."""
    first = periods[0]
    months: Indices = np.array([year_start(period, options.year_end) for period in periods])
    if first.kind in LENGTHS:
        length = LENGTHS[first.kind]
        return np.asarray(months + ((options.first_age or 12) if length == 12 else length) - 1)
    if first.kind == "day" and any(period.day != 1 for period in periods):
        return np.array([period.month - (period.day == 1) for period in periods])
    # 1 January names the period that it opens if an origin is valued on its own first day.
    # Otherwise it is the morning after the year end.
    step = spacing(months.tolist())
    if (months[index] == starts).any() or (step == 1 and not options.cumulative):
        return months + step - 1
    return months - (first.kind == "day")


def _at_year_ends(
    periods: list[Period],
    ends: Indices,
    origins: Origins,
    events: bool,
    options: ReadOptions,
    valuation_date: date | None,
) -> bool:
    """Whether yearly diagonals are to fall at year ends, and not count back from the latest."""
    if events and options.last_diagonal:
        return True
    # A day inside a month may date a payment of the last year, but no valuation.
    inside = [p.kind == "day" and not p.ends_month and (events or p.day > 1) for p in periods]
    cutoff = last_whole_month(valuation_date) if valuation_date else ends.max()
    for known in (ends <= ends.max(), ends <= cutoff):
        last = last_of_year_ends(ends[known], origins.first)
        if last is not None and not (known & inside & ((ends <= last) | (not events))).any():
            return True
    return False


def _check_date_reached(last_month: int, valuation_date: date | None, remarks: Remarks) -> None:
    if valuation_date and last_month < last_whole_month(valuation_date):
        remarks.warn(
            "no_diagonal_at_date",
            f"No diagonal ends on the valuation date, {valuation_date}, so the data were read to "
            f"{month_end(last_month)}. Add the amounts at that date, or correct it.",
        )


def _up_to(
    periods: list[Period], ends: Indices, valuation_date: date | None, remarks: Remarks
) -> Mask:
    """Which labels are not after the valuation date. Years are cut from the whole triangle."""
    if valuation_date is None or LENGTHS.get(periods[0].kind) == 12:
        return np.ones(len(ends), dtype=bool)
    current = ends <= last_whole_month(valuation_date)
    if not current.any():
        raise InputError(f"all the data are later than the valuation date, {valuation_date}.")
    if not current.all():
        remarks.notes.append(f"Data after the valuation date, {valuation_date}, were left out.")
    return current


def _step(
    periods: list[Period], ends: Indices, origins: Origins, entries: Entries, options: ReadOptions
) -> int:
    """The months between valuations, which must be even."""
    distinct = sorted(set(ends.tolist()))
    step = spacing(distinct) if len(distinct) > 1 else origins.months
    sparse = entries.listing and not options.cumulative
    if sparse and periods[0].kind in LENGTHS:
        return LENGTHS[periods[0].kind]
    if len(distinct) > 2 and spacing(distinct[:-1]) > step:
        raise InputError(
            f"the last valuation, {month_end(distinct[-1])}, is not a whole period after "
            f"{month_end(distinct[-2])}, so its development cannot be compared with the earlier "
            "ones. Value every year at the same date, or give every quarter. Yearly origins may "
            "also be valued at each year end (see `year_end`), and then at a later month end."
        )
    apart = math.gcd(*np.diff(distinct).tolist())
    if not sparse and len(distinct) > 2 and apart not in PERIOD_NAMES:
        raise InputError(unusual_step("valuations", apart))
    wanted = months_in(options.development_period)
    return min(step, origins.months, wanted or 12) if sparse else step


def _after_origin(entries: Entries, amounts: Vector, ages: Indices, current: Mask) -> Indices:
    """The entries that count. Before its origin period, a cell can only be blank or zero."""
    early = np.flatnonzero((ages <= 0) & (np.nan_to_num(amounts) != 0))
    if len(early) > 1 and entries.listing and ages.max() <= 12:
        raise InputError(
            f"the valuations, from {entries.times.place(0)} down, are never later than the "
            "origins, so the two columns are the wrong way round. Name both with `columns`."
        )
    if len(early):
        raise InputError(
            f"{entries.place(int(early[0]))} has an amount from before its origin period. "
            "Correct the dates, or check `layout`, `columns` and `year_end`."
        )
    kept = np.flatnonzero((ages > 0) & current)
    if not len(kept):
        raise InputError("there are no amounts. Check the dates, `layout` and `columns`.")
    return kept
