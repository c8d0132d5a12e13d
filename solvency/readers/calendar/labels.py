"""What the origin and valuation labels of one table mean, where each may explain the other."""

import re

from solvency.errors import InputError
from solvency.readers.calendar.origins import year_start
from solvency.readers.options import PERIOD_MONTHS, ReadOptions
from solvency.readers.sheets.cells import Remarks, as_text, quoted
from solvency.readers.sheets.period_runs import coded_months, coded_parts, date_order, read_periods
from solvency.readers.sheets.periods import LENGTHS, ORDERS, Period, is_dated, meanings, month_end
from solvency.readers.tables.entries import Entries, Labels
from solvency.readers.tables.year_parts import part_unit


def read_labels(entries: Entries, options: ReadOptions, remarks: Remarks) -> list[list[Period]]:
    """The periods of the origins and, where the times are valuations, of those."""
    return read_axes([entries.origins, entries.times][: 1 + entries.by_valuation], options, remarks)


def read_axes(axes: list[Labels], options: ReadOptions, remarks: Remarks) -> list[list[Period]]:
    orders = [_own_order(axis) for axis in axes]
    if options.day_first is None and set(orders) == set(ORDERS):
        first, second = (f"the {str(order).removesuffix('_first')} first" for order in orders)
        remarks.notes.append(f"Origin dates have {first}, and valuation dates {second}.")
    else:
        labels = [label for axis in axes for label in axis.labels]
        orders = [date_order(labels, options.day_first)] * len(axes)
    lengths = _coded_lengths(axes, options)
    found: list[list[Period]] = []
    for axis, order, months in zip(axes, orders, lengths, strict=True):
        mixed = bool(found) and _years_then_parts(axis, order or "", found[0], options)
        found.append(mixed or read_periods(axis.labels, axis.place, order or "", months))
        if months:
            part = "quarters" if months == 3 else "half-years"
            remarks.notes.append(f"Labels such as {quoted(axis.labels[0])} were read as {part}.")
    return found


def _years_then_parts(
    axis: Labels, order: str, origins: list[Period], options: ReadOptions
) -> list[Period] | None:
    """Valuations such as 2024, 2025, 2026Q1, each as its last day. None for any other labels."""
    yearly = [
        any(LENGTHS.get(period.kind) == 12 for period in meanings(label).values())
        for label in axis.labels
    ]
    if sum(yearly) < 2 or all(yearly) or not all(map(is_dated, axis.labels)):
        return None
    pairs = list(zip(axis.labels, yearly, strict=True))
    years, parts = ([label for label, year in pairs if year is kind] for kind in (True, False))
    try:
        whole, later = read_periods(years, str, order), read_periods(parts, str, order)
    except InputError:  # the labels are then refused together, by the cell at fault
        return None
    if LENGTHS.get(whole[0].kind) != 12:
        return None
    if options.year_end is None and {whole[0].kind, origins[0].kind} & {"fiscal", "split"}:
        raise InputError("the years are fiscal. Set `year_end` to their last month, 1 to 12.")
    if options.year_end not in (None, 12) and later[0].kind in LENGTHS:
        raise InputError(
            f"{quoted(parts[0])} could count from January or from the start of the fiscal year. "
            "Label it with its last day."
        )
    ends = [year_start(period, options.year_end) + 11 for period in whole]
    rest = [one.month + LENGTHS.get(one.kind, 1) - 1 - (one.day == 1) for one in later]
    if any(one.day > 1 and not one.ends_month for one in later) or len(set(rest)) < len(rest):
        return None
    if not all(0 < month - max(ends) <= 12 for month in rest):
        return None
    months = dict(zip([*years, *parts], [*ends, *rest], strict=True))
    return [Period(months[label], "day", month_end(months[label]).day) for label in axis.labels]


def _own_order(axis: Labels) -> str | None:
    """The order of day and month that a column shows by itself, by more than one date."""
    dates = [found for found in map(meanings, axis.labels) if found.keys() & set(ORDERS)]
    possible = [order for order in ORDERS if all(order in found for found in dates)]
    if len(possible) == 1:
        return possible[0] if sum(len(found) == 1 for found in dates) > 1 else None
    # 01/04, 01/07 and 01/10 open quarters, and are not three days in January.
    for order in possible:
        periods = [found[order] for found in dates]
        if all(p.day == 1 for p in periods) and sum(p.month % 12 > 0 for p in periods) > 1:
            return order
    return None


def _coded_lengths(axes: list[Labels], options: ReadOptions) -> list[int | None]:
    """Whether 2024-3 is a quarter or half: by the run of labels, a heading, or else an option."""
    lengths = [_coded_length(axis) for axis in axes]
    # Options also ask for months to be grouped, so they count only where no label is a month.
    if not all(coded_parts(axis.labels) for axis in axes):
        return lengths
    wanted = [options.origin_period, options.development_period]
    shared = next(filter(None, lengths), None)
    for i, axis in enumerate(axes):
        stated = PERIOD_MONTHS.get(wanted[i] or wanted[0] or "")
        hint = shared or (stated if _unpadded(axis) else None)
        if not lengths[i] and part_unit(axis.title) != 1 and _fits(axis, hint):
            lengths[i] = hint
    return lengths


def _coded_length(axis: Labels) -> int | None:
    named = part_unit(axis.title)
    parts = set(coded_parts(axis.labels).values())
    # Quarters may also be named by their first or last month: 2024-01, 2024-04, or 2024-03.
    adjacent = any((year, part + 1) in parts for year, part in parts)
    if _fits(axis, named) and (adjacent or _unpadded(axis) or coded_months(axis.labels)):
        return named
    return coded_months(axis.labels)


def _fits(axis: Labels, months: int | None) -> bool:
    parts = [part for _, part in coded_parts(axis.labels).values()]
    return months in (3, 6) and bool(parts) and max(parts) * months <= 12


def _unpadded(axis: Labels) -> bool:
    return not any(re.search(r"^0|\d{4}\D?0", as_text(label)) for label in axis.labels)
