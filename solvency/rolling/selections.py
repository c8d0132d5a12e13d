"""`select` at a later date: stated ultimates keep their origin, and a new origin needs a method."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from solvency.errors import InputError
from solvency.refusals import Location
from solvency.reserving.choices.origins import labels
from solvency.reserving.choices.weights import origins_of
from solvency.reserving.judgement import OriginSpan, Selection
from solvency.rolling import keys
from solvency.rolling.before import OldPortfolio
from solvency.rolling.review import NAMED_ORIGINS, Caution, has_new_origin
from solvency.rolling.rewriting import Rewrite, as_typed
from solvency.schema import keyword
from solvency.triangles.triangle import Triangle

_PART_ELAPSED = (
    "This ultimate is of the claims that had occurred by the old date, part of the way through "
    "the origin. Add those since then, or remove the entry."
)
_OLDER_ORIGINS = (
    "A new origin has begun, and these stay with the origins that they name. Check that the choice "
    "still suits them."
)
_UNNAMED = (
    "No entry of `select` names the new origin, so it will use the chain ladder of the basis, as "
    "shown. To choose for it, add an entry with `origins: {latest: 1}`."
)
_OTHER_USE = (
    "The new origin will use what is shown, which is not what the newest has used so far. To "
    "change that, add an entry with `origins: {latest: 1}`."
)


def on_selections(old: OldPortfolio, day: date) -> Iterator[Rewrite | Caution]:
    for loc, typed in keys.find(old.document.data, keys.SELECT):
        entries = [Selection.checked(entry) for entry in typed]
        for place, entry in enumerate(entries):
            if entry.ultimate is not None:
                yield from _on_ultimate(old, (*loc, place), entry, typed[place])
        if entries and has_new_origin(old, loc, day):
            yield from _on_new_origin(old, loc, entries, typed, day)


def _on_ultimate(
    old: OldPortfolio, loc: Location, entry: Selection, typed: dict[str, Any]
) -> Iterator[Rewrite | Caution]:
    origins = entry.origins
    fixed = isinstance(origins, tuple)
    if (triangle := _calendar(old, loc, [entry])) is None:
        if fixed:
            return
        triangle = old.triangles(loc)[0]
    rows = origins_of(entry, triangle)
    (label,) = labels(triangle, rows)
    if not fixed and not (
        isinstance(origins, OriginSpan) and origins.first == origins.last == label
    ):
        yield Rewrite((*loc, "origins"), [as_typed(label)])
    if (triangle.elapsed[rows] < 1).any():
        yield Caution((*loc, "ultimate"), _PART_ELAPSED, f"{typed['ultimate']} for {label}")


def _on_new_origin(
    old: OldPortfolio, loc: Location, entries: list[Selection], typed: list[Any], day: date
) -> Iterator[Caution]:
    triangle = _calendar(old, loc, entries)
    basis = {str(keyword(old.spec.lines[int(loc[1])].get("basis") or "paid")): 1.0}
    newest: Mapping[str, float] = basis
    new: Mapping[str, float] | None = None
    for place, entry in enumerate(entries):
        if entry.use is None:
            continue
        names_newest = triangle is None or origins_of(entry, triangle)[-1]
        newest = entry.use if names_newest else newest
        if _takes_new_origin(entry, triangle, day):
            new = entry.use
        elif isinstance(entry.origins, tuple) or names_newest:
            advice = NAMED_ORIGINS if names_newest else _OLDER_ORIGINS
            yield Caution((*loc, place, "origins"), advice, typed[place]["origins"])
    if new is None:
        yield Caution(loc, _UNNAMED, _in_words(basis))
    elif triangle and new != newest:
        yield Caution(loc, _OTHER_USE, _in_words(new))


def _calendar(old: OldPortfolio, loc: Location, entries: list[Selection]) -> Triangle | None:
    """A listing is read only if its dates alone do not tell which origins the entries name."""
    triangle = old.calendar(loc)
    if triangle is None or not old.is_listed(loc):
        return triangle
    with suppress(InputError):
        counts = [(entry, origins_of(entry, triangle).sum()) for entry in entries]
        if all(count == 1 for entry, count in counts if entry.ultimate is not None):
            return triangle
    return old.triangles(loc)[0] if old.is_read(loc) else None


def _takes_new_origin(entry: Selection, triangle: Triangle | None, day: date) -> bool:
    if not isinstance(entry.origins, OriginSpan):
        return entry.origins == "all"
    if (last := entry.origins.last) is None:
        return True
    # A span may end at a year that has yet to come.
    year = day.year
    if triangle and triangle.origin_months == 12 and triangle.origins[-1][:4].isdecimal():
        year = int(triangle.origins[-1][:4]) + 1
    return last.isdecimal() and int(last) >= year


def _in_words(weights: Mapping[str, float]) -> str:
    if len(weights) == 1:
        return next(iter(weights))
    return ", ".join(f"{name} {100 * weight:.3g}%" for name, weight in weights.items())
