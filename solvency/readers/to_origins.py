"""Premium by other periods than a triangle's origins: added up to them, or spread over them."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from solvency.errors import InputError
from solvency.messages import failed_check, listed, note
from solvency.readers.calendar.origins import Origins, period_label, place_origins
from solvency.readers.sheets.cells import Datum, Remarks, quoted
from solvency.readers.sheets.period_runs import date_order, read_periods
from solvency.readers.sheets.periods import month_of, plain_words
from solvency.triangles.triangle import Triangle

SPREAD = "premium_spread"
_NAMES = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}
_YEAR = re.compile(r"\d{4}")
_FISCAL = re.compile(r"\b(fy|gj|fiscal|financial)")


def from_labels(
    amounts: Mapping[str, float], triangle: Triangle, remarks: Remarks
) -> dict[str, float] | None:
    """As `added_up`, for amounts that were typed or passed with their periods' labels."""
    labels = list(amounts)
    try:
        periods = place_origins(read_periods(labels, str, date_order(labels, None)), None)
    except InputError:  # they may still be the origins' own labels
        return None
    by_position = dict(zip(periods.positions, amounts.values(), strict=True))
    if len(by_position) < len(amounts):
        return None
    known = {place: amount for place, amount in by_position.items() if not math.isnan(amount)}
    return added_up(labels, periods, known, triangle, remarks)


def spread(
    amounts: Mapping[str, float], triangle: Triangle, remarks: Remarks
) -> dict[str, float] | None:
    """Calendar years' amounts, evenly over their shorter origins. None for any other labels.

    The last year's is what was earned by the end of the data, as for a yearly origin.
    """
    length, start, end = triangle.origin_months, triangle.start, triangle.valuation_date
    if length >= 12 or not (start and end) or not any(map(_YEAR.fullmatch, amounts)):
        return None
    if any(origin in amounts for origin in triangle.origins):
        return None
    years = [(month_of(start) + int(months)) // 12 for months in triangle.starts]
    if missing := [year for year in years if str(year) not in amounts]:
        raise InputError(f"there is no amount for {listed(missing, 5)}. Give one for each year.")
    text = (
        f"Earned premium by year was spread evenly over each year's {_NAMES[length]}s, and that "
        f"of {end.year} over the time to {end}. That misses any season, or growth within a year."
    )
    remarks.messages.append(note(SPREAD, text))
    earned = length * triangle.elapsed / [end.month if year == end.year else 12 for year in years]
    return {
        origin: amounts[str(year)] * share
        for origin, year, share in zip(triangle.origins, years, earned.tolist(), strict=True)
    }


def added_up(
    labels: Sequence[Datum],
    periods: Origins,
    amounts: Mapping[int, float],
    triangle: Triangle,
    remarks: Remarks,
) -> dict[str, float] | None:
    """By origin, as earned by the end of the data. None where no origin has several periods.

    `amounts` are by position among `periods`. Origins after the triangle's last are given too.
    """
    step, length = periods.months, triangle.origin_months
    if not 0 < step < length:
        return None
    if triangle.start is None or triangle.valuation_date is None:
        if len(amounts) <= len(triangle.origins):
            return None
        raise InputError(
            f"the amounts are by {_NAMES[step]}, and the triangle's origins have no dates to add "
            "them up to. Give one amount for each origin or, for fiscal years, the triangle's "
            "`year_end`."
        )
    first, end = month_of(triangle.start), month_of(triangle.valuation_date) + 1
    by_month = {periods.first + step * place: amount for place, amount in amounts.items()}
    if len({(month - first) // length for month in by_month}) == len(by_month):
        return None
    if first % 12 and (fiscal := [one for one in labels if _FISCAL.search(plain_words(one))]):
        raise InputError(
            f"{quoted(fiscal[0])} does not say which months it covers. Label each period with "
            "its last day."
        )
    parts, own = {}, len(triangle.origins)
    for row, start in enumerate(range(first, end, length)):
        months = range(start, min(start + length, end), step)
        if row < own:
            _check_covered(triangle.origins[row], months, periods, by_month)
        split = "/" in triangle.origins[-1]
        origin = triangle.origins[row] if row < own else period_label(start, length, split=split)
        parts[origin] = [by_month[month] for month in months if month in by_month]
    text = (
        f"Earned premium by {_NAMES[step]} was added up to the origins, as far as "
        f"{triangle.valuation_date}."
    )
    remarks.messages.append(note("premium_added_up", text))
    if _runs_up([one for one in parts.values() if len(one) == length // step and any(one)]):
        text = (
            f"Earned premium climbs through the origins, {listed(triangle.origins, 3)}, as a "
            f"running total would, yet it was added up. Give each {_NAMES[step]}'s own amount, or "
            "one amount for each origin."
        )
        remarks.messages.append(failed_check("premium_looks_cumulative", text))
    return {origin: math.fsum(one) for origin, one in parts.items()}


def _check_covered(
    origin: str, months: range, periods: Origins, by_month: Mapping[int, float]
) -> None:
    step, name = periods.months, _NAMES[periods.months]
    if (months.start - periods.first) % step or (months.stop - months.start) % step:
        raise InputError(
            f"origin {origin}, as far as the data go, is not made of whole {name}s of premium. "
            "Give it by month, or one amount for each origin, as earned by the valuation date."
        )
    if missing := [period_label(month, step) for month in months if month not in by_month]:
        raise InputError(
            f"there is no amount for {listed(missing, 5)}, so origin {origin} cannot be added up. "
            f"Give one for every {name}, with 0 only where nothing was earned."
        )


def _runs_up(origins: Sequence[Sequence[float]]) -> bool:
    """Year-to-date amounts end at about as many times the first as there are periods."""
    rising = [one for one in origins if all(a < b for a, b in pairwise(one))]
    least = sum(one[0] * (1 + 0.7 * (len(one) - 1)) for one in rising)
    return len(rising) > max(1, len(origins) / 2) and sum(one[-1] for one in rising) >= least
