"""What the user must look at after a roll: typed amounts, and keys that a new period outruns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from solvency.readers.sheets.periods import month_of
from solvency.refusals import Location
from solvency.rolling import keys
from solvency.rolling.before import OldPortfolio
from solvency.triangles.triangle import Triangle

WIDEST_VALUE = 60  # characters

NAMED_ORIGINS = (
    "A new origin has begun, and these still name the old ones. Move them on, or write "
    "`origins: {latest: N}`, which moves by itself."
)
_LACKS_ORIGIN = "A new origin has begun. Add its figure, and bring the others up to date."
_LACKS_YEAR = "The price index needs a value for each year up to {}."
_SETTINGS = ("settings.*", "lines.*.settings.*")
_PERIOD = re.compile(r"(19|20)\d\d|(?<![a-z])[qh][1-4]|[1-4]q", re.IGNORECASE)


@dataclass(frozen=True)
class Caution:
    """A key that will mislead or stop a run at the new date, and what to do about it."""

    loc: Location
    advice: str
    value: object


def year_end(triangle: Triangle) -> int:
    """The month before the oldest origin starts, from 1 to 12."""
    return (triangle.start.month - 2) % 12 + 1 if triangle.start else 12


def on_new_periods(old: OldPortfolio, day: date) -> Iterator[Caution]:
    data, then = old.document.data, old.day
    for loc, origins in keys.find(data, keys.ORIGINS):
        moves = isinstance(origins, dict) and origins.get("latest")
        if not moves and has_new_origin(old, loc, day):
            yield Caution(loc, NAMED_ORIGINS, origins)
    for loc, figures in keys.find(data, keys.BY_ORIGIN):
        if _is_inline(figures) and has_new_origin(old, loc, day):
            yield Caution(loc, _LACKS_ORIGIN, figures)
    for loc, index in keys.find(data, keys.PRICE_INDEXES):
        same_year = then and then.year == day.year
        covered = str(day.year) in index if isinstance(index, dict) else same_year
        if _is_inline(index) and not covered:
            yield Caution(loc, _LACKS_YEAR.format(day.year), index)


def typed_amounts(value: Any, loc: Location = ()) -> Iterator[tuple[Location, object]]:
    """Every amount, rate or text that may belong to a date, in the order of the file."""
    if value in (None, [], {}) or keys.fits(loc, keys.TIMELESS) or loc[-1:] == ("reason",):
        return
    if keys.fits(loc, keys.TIMELESS_IF_BARE) and not keys.children(value):
        return
    for pattern, (amounts, subject) in keys.NAMED_AMOUNTS.items():
        given = [
            key for key in amounts if keys.fits(loc, (pattern,)) and value.get(key) is not None
        ]
        if given:
            named = value[subject][0] if isinstance(value[subject], list) else value[subject]
            yield from (((*loc, key), f"{value[key]} for {in_one_line(named)}") for key in given)
            return
    if keys.fits(loc, keys.IF_DATED):
        # A set of files by period may need one more, and rows chosen by period another value.
        if _PERIOD.search(in_one_line(value)):
            yield loc, value
    elif keys.fits(loc, keys.TABLES) and not _is_inline(value):
        for key, option in keys.children(value):
            if key in keys.CHOOSERS and _PERIOD.search(str(option)):
                yield (*loc, key), option
    elif keys.fits(loc, _SETTINGS):
        dated = (pair for pair in keys.children(value) if pair[0] in keys.DATED_SETTINGS)
        yield from (((*loc, key), setting) for key, setting in dated)
    elif keys.children(value) and keys.leads_to(loc, (*keys.TIMELESS, *keys.TABLES, *_SETTINGS)):
        if keys.fits(loc, keys.TAILS) and value.get("factor"):
            yield loc, value  # a factor is judged with its age, so they are shown together
            return
        for key, child in keys.children(value):
            yield from typed_amounts(child, (*loc, key))
    else:
        yield from _in_parts(value, loc)


def in_one_line(value: object) -> str:
    """A value as it could be typed between braces, without its reason."""
    if isinstance(value, dict):
        pairs = (f"{key}: {in_one_line(item)}" for key, item in value.items() if key != "reason")
        value = f"{{{', '.join(pairs)}}}"
    elif isinstance(value, list):
        value = f"[{', '.join(map(in_one_line, value))}]"
    return str(value).lower() if isinstance(value, bool) else " ".join(str(value).split())


def _in_parts(value: object, loc: Location) -> Iterator[tuple[Location, object]]:
    """What is too long for one row is shown key by key, unless it is a series of figures."""
    parts = [(key, part) for key, part in keys.children(value) if part is not None]
    series = all(str(key)[:1].isdigit() and not keys.children(part) for key, part in parts)
    if series or len(in_one_line(value)) <= WIDEST_VALUE:
        yield loc, value
        return
    for key, part in parts:
        if key != "reason":
            yield from _in_parts(part, (*loc, key))


def _is_inline(series: object) -> bool:
    return isinstance(series, list) or (isinstance(series, dict) and "file" not in series)


def has_new_origin(old: OldPortfolio, loc: Location, day: date) -> bool:
    """True too where that cannot be told."""
    if loc[0] != "lines" or not (triangle := old.calendar(loc)):
        return True
    if (then := triangle.valuation_date or old.day) is None:
        return True
    before, after = (
        (month_of(when) - year_end(triangle)) // triangle.origin_months for when in (then, day)
    )
    return after > before
