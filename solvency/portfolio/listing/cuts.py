"""From a line's keys to what it asks of the listing."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import combinations

from solvency.errors import InputError
from solvency.portfolio.listing.spec import LayerSpec, LineClaims, ListingSpec
from solvency.readers.calendar.origins import period_label
from solvency.readers.listing.cut import NEVER, AsideRule, Cut, Layer, Where
from solvency.readers.sheets.periods import month_of
from solvency.reserving.judgement import OriginSpan

_LABEL = re.compile(r"(\d{4})(?: ?-?([HQ-]) ?(\d\d?))?", re.IGNORECASE)
_MONTHS = {"": 12, "H": 6, "Q": 3, "-": 1}
_TREATY = "net.excess_of_loss"


def cut_of(claims: LineClaims, treaty: Sequence[LayerSpec], listing: ListingSpec, day: date) -> Cut:
    """Raises `InputError`, with a key of the line."""
    _require_columns(claims, treaty, listing)
    first, length = claims.first_origin, listing.origin_months
    layers = tuple(
        Layer(
            retention=layer.retention,
            limit=layer.limit,
            spans=tuple(_spans(layer, length, day, f"{_TREATY}.{at}.origins")),
        )
        for at, layer in enumerate(treaty)
    )
    _require_apart(layers)
    return Cut(
        where=_where(claims.where),
        origin_months=length,
        first_month=_months(first.origin, length, "claims.first_origin")[0] if first else None,
        first_uplift=first.uplift if first else 0.0,
        rules=tuple(
            AsideRule(name=one.name, where=_where(one.where), above=one.above, uplift=one.uplift)
            for one in claims.set_aside
        ),
        layers=layers,
    )


def as_before(old: Cut, new: Cut) -> tuple[Cut, Cut]:
    """Today's rows under the old rules and treaty; and under today's rules and the old treaty."""
    rows = {"where": new.where, "origin_months": new.origin_months}
    return old.model_copy(update=rows), new.model_copy(update={"layers": old.layers})


def _where(where: Mapping[str, tuple[str, ...]]) -> Where:
    return tuple(sorted((heading, tuple(sorted(set(values)))) for heading, values in where.items()))


def _require_columns(claims: LineClaims, treaty: Sequence[LayerSpec], listing: ListingSpec) -> None:
    large = [at for at, one in enumerate(claims.set_aside) if one.above is not None]
    if listing.columns.claim is None and (large or treaty):
        raise InputError(
            "this goes claim by claim. Name the claim numbers' column, as `claims.columns.claim`.",
            key=f"claims.set_aside.{large[0]}.above" if large else _TREATY,
        )
    if listing.columns.case_movement is None and (claims.first_origin or claims.set_aside):
        raise InputError(
            "these claims are reserved at their case reserves. Name the column of the changes in "
            "those, as `claims.columns.case_movement`.",
            key="claims.first_origin" if claims.first_origin else "claims.set_aside",
        )


def _months(label: str, length: int, key: str) -> tuple[int, int]:
    """A period's first month, and the one after its last."""
    found = _LABEL.fullmatch(label.strip())
    months, number = (_MONTHS[(found[2] or "").upper()], int(found[3] or 1)) if found else (12, 0)
    if not found or not 1 <= number <= 12 // months or months % length:
        example = " or ".join(dict.fromkeys(["2021", period_label(12 * 2021, length)]))
        raise InputError(f"{label!r} is not an origin period. Write it as {example}.", key=key)
    start = 12 * int(found[1]) + months * (number - 1)
    return start, start + months


def _spans(layer: LayerSpec, length: int, day: date, key: str) -> Iterator[tuple[int, int]]:
    origins = layer.origins
    if origins is None:
        yield 0, NEVER
    elif not isinstance(origins, OriginSpan):
        if not origins:
            raise InputError("name at least one origin, or remove the key to cover all.", key=key)
        yield from (_months(label, length, key) for label in origins)
    elif origins.latest:
        yield (month_of(day) // length + 1) * length - 12 * origins.latest, NEVER
    else:
        start = _months(origins.first, length, key)[0] if origins.first else 0
        end = _months(origins.last, length, key)[1] if origins.last else NEVER
        if end <= start:
            raise InputError("`from` is after `to`. Swap them.", key=key)
        yield start, end


def _require_apart(layers: Sequence[Layer]) -> None:
    for (first, a), (second, b) in combinations(enumerate(layers, start=1), 2):
        shared = any(max(x[0], y[0]) < min(x[1], y[1]) for x in a.spans for y in b.spans)
        top = min(one.retention + (one.limit or math.inf) for one in (a, b))
        if shared and max(a.retention, b.retention) < top * (1 - 1e-12):
            raise InputError(
                f"layers {first} and {second} would both cede the same part of a claim. Give each "
                "its own `origins`, or start the higher at the lower's retention plus its limit.",
                key=_TREATY,
            )
