"""Reading options that are tied to the valuation date."""

from collections.abc import Iterator
from datetime import date

from solvency.portfolio.spec import BalancesFile, TriangleFile
from solvency.readers.read import table_in, timed
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import last_whole_month
from solvency.readers.tables.entries import Timing
from solvency.refusals import Location
from solvency.rolling import keys
from solvency.rolling.before import OldPortfolio
from solvency.rolling.review import Caution, year_end
from solvency.rolling.rewriting import Rewrite

_FIXED_RANGE = (
    "A range with a last cell would cut off a new origin or column. Widen it, or give only its "
    "first cell."
)
_FIXED_ROWS = "A range with a last cell would cut off new movements. Give only its first cell."
_OTHER_AGE = "This did not match the old date, so it was left. Check it against the new data."
_NOT_READ = (
    "The old data could not be read, so their reading options were not looked into. Annual "
    "diagonals with no dates need `last_diagonal: partial` or `first_age` within a year."
)


def on_reading(old: OldPortfolio, day: date) -> Iterator[Rewrite | Caution]:
    data = old.document.data
    for loc, typed in keys.find(data, keys.TRIANGLES):
        source = (BalancesFile if loc[-1] == "case_reserves" else TriangleFile).checked(typed)
        if old.is_read(loc) or source.first_age:
            yield from _on_triangle(old, loc, source, day)
        else:
            yield Caution(loc, _NOT_READ, source.file)
    for loc, typed in keys.find(data, keys.RANGES):
        if isinstance(typed, dict) and ":" in str(typed.get("range")):
            advice = _FIXED_ROWS if loc == ("claims",) else _FIXED_RANGE
            yield Caution((*loc, "range"), advice, typed["range"])


def _on_triangle(
    old: OldPortfolio, loc: Location, source: TriangleFile, day: date
) -> Iterator[Rewrite | Caution]:
    triangle = old.triangles(loc)[0]
    if source.last_diagonal:
        return
    timing = _timing(old, source)
    step, last_month = timing.development_months, source.year_end or year_end(triangle)

    def months_into_period(when: date) -> int:
        return (last_whole_month(when) - last_month) % step + 1

    then, now = old.spec.valuation_date or triangle.valuation_date, months_into_period(day)
    key, first_age = (*loc, "first_age"), source.first_age
    if first_age and (then is None or first_age != months_into_period(then)):
        yield Caution(key, _OTHER_AGE, first_age)
        return
    if first_age and first_age != now:
        # At a year end both readings are the same triangle, so 12 is no evidence for either.
        # Left in place, it would have the new diagonal dropped; without it, the reader asks.
        yield Rewrite(key, None if step in (first_age, now) else now)
    if timing.dated or now == step:
        return
    if step == timing.first_age == 12:
        yield Caution(loc, _two_readings(now, day), source.file)
    if timing.year_end_unknown and not first_age:
        advice = (
            f"The fiscal years were taken to end in month {last_month}, to suit the old date. "
            f"Add `year_end: {last_month}`, or they will move with the date."
        )
        yield Caution(loc, advice, source.file)


def _two_readings(months: int, day: date) -> str:
    return (
        f"These headings are not dates, and {day} is not a year end. Add `last_diagonal: partial` "
        "if the earlier diagonals stay at year ends, or "
        f"`first_age: {months}` if every diagonal is valued at this time of year."
    )


def _timing(old: OldPortfolio, source: TriangleFile) -> Timing:
    """The file's own periods, before any regrouping, and whether its headings date them."""
    path, remarks = old.files.file(source.file), Remarks()
    with table_in(path, source, remarks) as table:
        return timed(table, source, old.spec.valuation_date, remarks)[1]
