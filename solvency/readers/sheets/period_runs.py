"""A row or column of period labels, read together: one label may settle what the others mean."""

from collections.abc import Callable, Sequence
from datetime import date

from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, quoted
from solvency.readers.sheets.periods import (
    CODE,
    LENGTHS,
    ORDERS,
    WHOLE,
    Period,
    meanings,
    plain_words,
)


def date_order(cells: Sequence[Datum], day_first: bool | None) -> str:
    """Whether the day or the month comes first, judged on all of a table's dates."""
    if day_first is not None:
        return "day_first" if day_first else "month_first"
    orders = list(ORDERS)
    dates = {cell: meanings(cell) for cell in dict.fromkeys(cells)}
    dates = {cell: found for cell, found in dates.items() if found.keys() & set(orders)}
    orders.sort(key=lambda order: sum(order not in found for found in dates.values()))
    differing = [cell for cell, found in dates.items() if len(set(found.values())) > 1]
    if not differing or any(len(found) == 1 for found in dates.values()):
        return orders[0]
    for order in orders:
        if all(found[order].day == 1 for found in dates.values()):
            return order
    raise InputError(
        f"the date {quoted(differing[0])} could have the day or the month first, and no other "
        "date tells which. Set `day_first` to true or false."
    )


def coded_parts(cells: Sequence[Datum]) -> dict[Datum, tuple[int, int]]:
    """The year and part of labels such as 2024-3, if all could be quarters as well as months."""
    parts = {}
    for cell in dict.fromkeys(cells):
        found = meanings(cell)
        period = found.get("", found.get("monthly"))
        if not period or period.kind not in ("month", "quarter"):
            return {}
        if not CODE.fullmatch(plain_words(cell)):
            return {}
        parts[cell] = period.month // 12, period.month % 12 // LENGTHS.get(period.kind, 1) + 1
    return parts


def coded_months(cells: Sequence[Datum]) -> int | None:
    """3 where 2024-4 runs on to 2025-1, and 6 where 2024-2 does: no run of months would."""
    parts = set(coded_parts(cells).values())
    last = max((part for _, part in parts), default=0)
    wraps = any((year + 1, 1) in parts for year, part in parts if part == last)
    return {4: 3, 2: 6}.get(last) if wraps else None


def read_periods(
    cells: Sequence[Datum], place: Callable[[int], str], order: str, coded: int | None = None
) -> list[Period]:
    """The meaning of a run of labels, which must all be of one kind.

    `coded` is the months in a part of labels such as 2024-3, where more than the labels tell.
    """
    months = coded or coded_months(cells)
    if months and (parts := coded_parts(cells)):
        firsts = {cell: 12 * year + months * (part - 1) for cell, (year, part) in parts.items()}
        return [Period(firsts[cell], WHOLE[months]) for cell in cells]
    _check_half_converted(cells, place)
    found = {cell: meanings(cell) for cell in dict.fromkeys(cells)}
    # 2006/07 is July only if some other label cannot be a year that runs into the next.
    split = sum("split" in each for each in found.values()) > len(found) / 2
    conventions = ("", "serial", order, "split" if split else "monthly")
    periods: dict[Datum, Period] = {}
    for cell, each in found.items():
        period = next((each[key] for key in conventions if key in each), None)
        if period and (not periods or period.kind == periods[cells[0]].kind):
            periods[cell] = period
            continue
        if not period and each.keys() & set(ORDERS):
            raise InputError(_mixed_orders(cells, cells.index(cell), place, order))
        like = f"written like {quoted(cells[0])}" if periods else "such as 2024 or 2024-12-31"
        raise InputError(
            f"{place(cells.index(cell))} holds {quoted(cell)}, which is not a period or date "
            f"{like}. Correct it, or leave it out with `range`."
        )
    return [periods[cell] for cell in cells]


def _mixed_orders(cells: Sequence[Datum], odd: int, place: Callable[[int], str], order: str) -> str:
    usual, other = ("day", "month") if order == "day_first" else ("month", "day")
    found = f"{place(odd)} holds {quoted(cells[odd])}, which has the {other} first, but"
    proof = next((cell for cell in cells if meanings(cell).keys() == {order}), None)
    if proof is None:
        return (
            f"{found} `day_first` or the dates of another column put the {usual} first. Correct "
            "`day_first`, or write all dates as 2024-12-31."
        )
    return (
        f"{found} {quoted(proof)} has the {usual} first. The two orders are mixed, so dates such "
        "as 05/06/2024 cannot be trusted. Export them all again as 2024-12-31."
    )


def _check_half_converted(cells: Sequence[Datum], place: Callable[[int], str]) -> None:
    """A spreadsheet set to the other order swaps the dates it can, and leaves the rest as text."""
    days = [cell for cell in cells if isinstance(cell, date)]
    texts = [meanings(cell).keys() for cell in cells if isinstance(cell, str)]
    swapped = [day for day in days if day.day != day.month]
    unconverted = texts and all(len(keys) == 1 and keys & set(ORDERS) for keys in texts)
    if unconverted and len(swapped) > 1 and all(day.day <= 12 for day in days):
        raise InputError(
            f"{place(cells.index(swapped[0]))} holds {swapped[0]}, but every date after the 12th "
            "of a month is text. The spreadsheet has probably swapped the day and month of the "
            "others. Import the dates again in their own order, or read the original CSV file."
        )
