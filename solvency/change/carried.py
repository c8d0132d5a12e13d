"""An earlier run's judgement on today's data, meaning what it meant then."""

from collections.abc import Container, Iterator
from contextlib import suppress
from typing import TypeVar

from solvency.change.history import same_ages
from solvency.errors import InputError
from solvency.reserving.blend.blend import fit_of
from solvency.reserving.book import Book
from solvency.reserving.choices.origins import labels, origins_named
from solvency.reserving.choices.selected import ages_of
from solvency.reserving.choices.weights import origins_of
from solvency.reserving.development import Development
from solvency.reserving.judgement import (
    CellRef,
    Exclusion,
    Exposure,
    Inflation,
    Judgement,
    OriginSpan,
    Placed,
    SelectedFactor,
    Selection,
    Tail,
)
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import ROLES
from solvency.triangles.triangle import Triangle

_Place = TypeVar("_Place", bound=Placed)


def carried(old: Book, new: Book, reserve: Reserve | None) -> Judgement:
    """Brought up to date only as far as the new data make it necessary."""
    book, judgement = old, old.judgement
    for then, now in each_triangle(old, new):
        fit = fit_of(reserve, then.basis) if reserve and then.judgement.tail else None
        book = book.judged_on(then.basis, **_on_factors(then, now, fit))
    select = tuple(_select(old, new))
    if judgement.select and not select:  # with no entry left, `exposure` would be more than a prior
        select = (Selection(origins="all", use={old.basis: 1.0}),)
    return book.judged(
        exposure=judgement.exposure and _exposure(judgement.exposure, old, new),
        select=select,
        inflation=_extended(judgement.inflation, new.judgement.inflation),
        elapsed=new.judgement.elapsed,  # it belongs to the date
    ).judgement


def each_triangle(old: Book, new: Book) -> Iterator[tuple[Book, Book]]:
    """The two books, on each triangle that both have."""
    for role in ROLES:
        if getattr(old, role) and getattr(new, role):
            yield old.on(role), new.on(role)


def _on_factors(old: Book, new: Book, fit: Development | None) -> dict[str, object]:
    origins = _origins(new)
    exclude = [one for one in old.judgement.exclude if _still_there(one, origins)]
    if not same_ages(old.triangle, new.triangle):
        exclude = [_by_ages(one, old.triangle) for one in exclude]
    selected = selections(old, new)
    return {
        "exclude": tuple(exclude),
        "selected_factors": new.judgement.selected_factors if selected is None else selected,
        "tail": _tail(old, new, fit),
    }


def _origins(book: Book) -> dict[str, int]:
    return {origin.casefold(): row for row, origin in enumerate(book.triangle.origins)}


def _select(old: Book, new: Book) -> Iterator[Selection]:
    """A rule takes in new origins, and a stated ultimate stays with its own."""
    today = _origins(new)
    for entry in old.judgement.select:
        rows = origins_of(entry, old.triangle)
        kept = tuple(one for one in labels(old.triangle, rows) if one.casefold() in today)
        if entry.ultimate is not None and kept:
            # It is of the claims that had occurred, and more may have since.
            grown = new.elapsed[today[kept[0].casefold()]] / old.elapsed[rows.argmax()]
            yield entry.model_copy(update={"origins": kept, "ultimate": grown * entry.ultimate})
        elif kept:
            yield (
                entry.model_copy(update={"origins": kept})
                if isinstance(entry.origins, tuple)
                else entry
            )


def selections(old: Book, new: Book) -> tuple[SelectedFactor, ...] | None:
    """None where the new triangle does not reach their ages."""
    chosen = old.judgement.selected_factors
    if same_ages(old.triangle, new.triangle):
        return chosen
    chosen = tuple(_at(one, ages_of(one, old.triangle.whole)) for one in chosen)
    with suppress(InputError):
        return tuple(_at(one, ages_of(one, new.triangle.whole)) for one in chosen)
    return None


def grown_into_tail(old: Book, new: Book) -> int:
    """The months that the triangle has gained, where a given tail factor stood for them."""
    tail = old.judgement.tail
    grown = int(new.triangle.whole.ages[-1] - old.triangle.whole.ages[-1])
    given = tail and tail.factor and tail.factor != 1 and not tail.from_age
    return max(grown, 0) if given else 0


def _tail(old: Book, new: Book, fit: Development | None) -> Tail | None:
    """The same factor from a later age would be a stronger assumption than the old one."""
    tail, then = old.judgement.tail, old.triangle.whole
    if tail is None or tail.factor in (None, 1) or tail.from_age:
        return tail
    pinned = old.judgement.benchmark_weight or (new.judgement.tail and new.judgement.tail.from_age)
    if pinned or not same_ages(then, new.triangle):
        return tail.model_copy(update={"from_age": int(then.ages[-1])})
    if not (fit and (columns := grown_into_tail(old, new) // then.development_months)):
        return tail
    left = fit.tail_factors[columns:]
    return tail.model_copy(update={"factor": float(left.prod())}) if len(left) else None


def _exposure(old: Exposure, then: Book, new: Book) -> Exposure:
    """A rule takes in new origins, which need loss ratios where those are given one by one."""
    today = new.judgement.exposure and new.judgement.exposure.loss_ratio
    if then.judgement.select and isinstance(old.loss_ratio, dict):
        origins, known = _origins(new), _origins(then)
        later = dict.fromkeys(origins, today) if isinstance(today, float) else today or {}
        ratios = {one: ratio for one, ratio in later.items() if one.casefold() not in known}
        ratios |= {one: ratio for one, ratio in old.loss_ratio.items() if one.casefold() in origins}
        return old.model_copy(update={"loss_ratio": ratios})
    if not (isinstance(old.origins, OriginSpan) and isinstance(old.loss_ratio, dict) and today):
        return old
    with suppress(InputError, KeyError):  # the step is refused when it is valued
        named = labels(new.triangle, origins_named(new.triangle, old.origins, "exposure.origins"))
        given = (today if isinstance(today, dict) else dict.fromkeys(named, today)) | old.loss_ratio
        return old.model_copy(update={"loss_ratio": {origin: given[origin] for origin in named}})
    return old


def _at(place: _Place, ages: tuple[int, int]) -> _Place:
    return place.model_copy(update={"development": None, "ages": ages})


def _by_ages(exclusion: Exclusion, then: Triangle) -> Exclusion:
    def pinned(place: CellRef | None, ahead: int) -> CellRef | None:
        if place is None or place.development is None:
            return place
        return _at(place, then.stretch_to(place.development - 1 + ahead))

    ratio, cell = pinned(exclusion.link_ratio, 1), pinned(exclusion.cell, 0)
    return exclusion.model_copy(update={"link_ratio": ratio, "cell": cell})


def _still_there(exclusion: Exclusion, origins: Container[str]) -> bool:
    position = exclusion.link_ratio or exclusion.cell
    return position is None or position.origin.strip().casefold() in origins


def _extended(old: Inflation | None, new: Inflation | None) -> Inflation | None:
    """The old price index, carried into the years since at the rates of the new one."""
    if not (old and old.index and new and new.index) or max(old.index) not in new.index:
        return old
    last = max(old.index)
    scale = old.index[last] / new.index[last]
    later = {year: level * scale for year, level in new.index.items() if year > last}
    return old.model_copy(update={"index": old.index | later})
