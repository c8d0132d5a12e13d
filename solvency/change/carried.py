"""An earlier run's judgement on today's data, meaning what it meant then."""

from contextlib import suppress
from typing import TypeVar

from solvency.change.history import same_ages
from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.choices.origins import labels, origins_named
from solvency.reserving.choices.selected import ages_of
from solvency.reserving.judgement import (
    CellRef,
    Exclusion,
    Exposure,
    Inflation,
    Judgement,
    OriginSpan,
    Placed,
    SelectedFactor,
    Tail,
)
from solvency.reserving.reserve import Reserve
from solvency.triangles.triangle import Triangle

_Place = TypeVar("_Place", bound=Placed)


def carried(old: Book, new: Book, reserve: Reserve | None) -> Judgement:
    """Brought up to date only as far as the new data make it necessary."""
    judgement, then = old.judgement, old.triangle
    origins = {origin.casefold() for origin in new.triangle.origins}
    exclude = [one for one in judgement.exclude if _still_there(one, origins)]
    if not same_ages(then, new.triangle):
        exclude = [_by_ages(one, then) for one in exclude]
    selected = selections(old, new)
    return judgement.model_copy(
        update={
            "exclude": tuple(exclude),
            "selected_factors": new.judgement.selected_factors if selected is None else selected,
            "tail": _tail(old, new, reserve),
            "exposure": judgement.exposure and _exposure(judgement.exposure, new),
            "inflation": _extended(judgement.inflation, new.judgement.inflation),
            "elapsed": new.judgement.elapsed,  # it belongs to the date
        }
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
    return max(grown, 0) if tail and tail.factor and tail.factor != 1 else 0


def _tail(old: Book, new: Book, reserve: Reserve | None) -> Tail | None:
    """The same factor from a later age would be a stronger assumption than the old one."""
    tail, then = old.judgement.tail, old.triangle.whole
    if tail is None or tail.factor in (None, 1) or tail.from_age:
        return tail
    if (new.judgement.tail and new.judgement.tail.from_age) or not same_ages(then, new.triangle):
        return tail.model_copy(update={"from_age": int(then.ages[-1])})
    if not (reserve and (columns := grown_into_tail(old, new) // then.development_months)):
        return tail
    left = reserve.fit.tail_factors[columns:]
    return tail.model_copy(update={"factor": float(left.prod())}) if len(left) else None


def _exposure(old: Exposure, new: Book) -> Exposure:
    """A rule takes in new origins, which need loss ratios where those are given one by one."""
    today = new.judgement.exposure and new.judgement.exposure.loss_ratio
    if not (isinstance(old.origins, OriginSpan) and isinstance(old.loss_ratio, dict) and today):
        return old
    with suppress(InputError, KeyError):  # the step is refused when it is valued
        named = labels(new.triangle, origins_named(new.triangle, old.origins, "exposure.origins"))
        known = (today if isinstance(today, dict) else dict.fromkeys(named, today)) | old.loss_ratio
        return old.model_copy(update={"loss_ratio": {origin: known[origin] for origin in named}})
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


def _still_there(exclusion: Exclusion, origins: set[str]) -> bool:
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
