"""S.19.01: claims paid by accident and development year, incremental."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from solvency.errors import NotApplicable
from solvency.report.wording import joined
from solvency.report.workbook.codes import NOT_A_FILING, segment_codes
from solvency.report.workbook.layout import Area, Items, Tab, columns
from solvency.results.data import TriangleData
from solvency.results.line import LineResult
from solvency.results.portfolio import Results
from solvency.triangles.accident_years import accident_years
from solvency.triangles.triangle import Triangle

_YEARS = 15  # shown one by one; older ones are "Prior"
_NOTES = (
    NOT_A_FILING,
    "The template adds up the lines of one line of business, and leaves out expenses. These are "
    "each line's payments as they were read, from its first complete year to its latest.",
)


def sheet(results: Results) -> Tab:
    tables, notes = [], list(_NOTES)
    for line in results.lines:
        try:
            tables += list(_tables(line))
        except NotApplicable as reason:
            notes.append(f"{line.name} is left out. {reason}")
    return Tab("S.19.01", tables, notes)


def _tables(line: LineResult) -> Iterator[Area]:
    if "paid" not in line.triangles:
        raise NotApplicable("It has no paid triangle.")
    business = f"{line.name} (Z0010: {segment_codes()[line.segment].line_of_business})"
    gross = _claims(f"{business}: gross claims paid", line.triangles["paid"], 100, 10, sums=True)
    if line.adjustments.reinsurance == "none":
        check = "No reinsurance is stated: check that the triangle is gross."
        gross = replace(gross, note=joined(gross.note, check))
    yield gross
    if net := line.triangles.get("net_paid"):
        yield _claims(f"{business}: net claims paid", net, 500, 1200, sums=False)


def _claims(
    title: str, data: TriangleData, first_row: int, first_column: int, *, sums: bool
) -> Area:
    """With `sums`, also the columns "In current year" and "Sum of years", and their totals."""
    given = _triangle(data)
    triangle = accident_years(given)
    # Origins before the first whole year are in no row, so no total is whole.
    odd = len(given.origins) * given.origin_months % 12
    cut = given.start != triangle.start if given.start else bool(odd)
    prior = _prior(triangle)
    rows: list[Items] = [("Prior", None, *[None] * _YEARS, prior, prior, prior)]
    rows += [_year(triangle, back) for back in reversed(range(_YEARS))]
    totals = [None if cut else _whole(triangle, rows, place) for place in (-2, -1)]
    rows += [("Total", None, *[None] * (_YEARS + 1), *totals)] if sums else []
    names = [*map(str, range(_YEARS)), f"{_YEARS} & +"]
    names += ["In current year", "Sum of years"] if sums else []
    return Area(
        title,
        [*columns("text", "Year", "Row"), *columns("amount", *names)],
        [
            (row[0], f"R{first_row + 10 * place:04}", *row[2 : 2 + len(names)])
            for place, row in enumerate(rows)
        ],
        _left_out(given, triangle),
        codes=(None, None, *(f"C{first_column + 10 * place:04}" for place in range(len(names)))),
    )


def _left_out(given: Triangle, years: Triangle) -> str | None:
    """The sheet is headed with the valuation date, which year N may fall short of."""
    if not given.partial_months and given.valuation_date == years.valuation_date:
        return None
    ends = f"on {years.valuation_date}" if years.valuation_date else "at the last year end"
    return f"Year N ends {ends}. Payments since then are not a whole year's, and are left out."


def _year(triangle: Triangle, back: int) -> Items:
    """Accident year N less `back`, whose payments of the current year lie in column `back`."""
    origin, label = triangle.last_diagonal - back, f"N-{back}" if back else "N"
    cells: list[float | None] = [None] * (_YEARS + 1)
    if not 0 <= origin < len(triangle.origins):
        return (label, None, *cells, None, None)
    for column, amount in enumerate(triangle.increments[origin, : back + 1].tolist()):
        cells[column] = None if math.isnan(amount) else amount
    current = triangle.latest[origin] == back
    cumulative = float(triangle.latest_amounts[origin]) if current else None
    year = f" ({triangle.origins[origin]})" if triangle.start else ""
    return (label + year, None, *cells, cells[back], cumulative)


def _prior(triangle: Triangle) -> float | None:
    """What all the older years paid in year N, where the triangle follows each of them that far."""
    older = np.arange(min(triangle.last_diagonal - _YEARS + 1, len(triangle.origins)))
    if not older.size or triangle.latest[0] < triangle.last_diagonal:
        return None
    paid = float(triangle.increments[older, triangle.latest[older]].sum())
    return None if math.isnan(paid) else paid


def _whole(triangle: Triangle, rows: list[Items], place: int) -> float | None:
    """A column's total, unless an accident year that the triangle holds is missing from it."""
    amounts = [amount for row in rows if isinstance(amount := row[place], float)]
    older = max(0, min(triangle.last_diagonal - _YEARS + 1, len(triangle.origins)))
    expected = len(triangle.origins) - older + bool(older)
    return math.fsum(amounts) if len(amounts) == expected else None


def _triangle(data: TriangleData) -> Triangle:
    triangle = Triangle(
        values=np.array(data.values, dtype=np.float64),
        origins=data.origins,
        origin_months=data.origin_months,
        development_months=data.development_months,
        first_age=data.ages[0],
        partial_months=data.partial_months,
    )
    if (day := data.valuation_date) is None:
        return triangle
    year, month = divmod(12 * day.year + day.month - int(triangle.ages_today[0]), 12)
    return replace(triangle, start=date(year, month + 1, 1))
