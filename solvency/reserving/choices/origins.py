"""The origins that the actuary names: by label, as a span, or as the latest years."""

import numpy as np

from solvency.arrays import Indices, Mask
from solvency.errors import InputError
from solvency.reserving.judgement import OriginSpan
from solvency.triangles.triangle import Triangle


def origin_row(triangle: Triangle, label: str, key: str) -> int:
    """The row of an origin that the user named under `key`."""
    folded = [origin.casefold() for origin in triangle.origins]
    if label.strip().casefold() not in folded:
        raise InputError(f"{key}: there is no origin {label!r}. {_extent(triangle)}")
    return folded.index(label.strip().casefold())


def origins_named(triangle: Triangle, origins: tuple[str, ...] | OriginSpan, key: str) -> Mask:
    """Beside a partial diagonal, the latest years count from the last year end."""
    rows = np.arange(len(triangle.origins))
    if isinstance(origins, tuple):
        return np.isin(rows, [origin_row(triangle, label, key) for label in origins])
    if origins.latest:
        count = -(-12 * origins.latest // triangle.origin_months)
        return rows >= len(triangle.whole.origins) - count
    chosen = np.ones(len(rows), dtype=np.bool_)
    if origins.first is not None:
        chosen &= _since(triangle, origins.first, f"{key}.from") >= 0
    if origins.last is not None:
        chosen &= _since(triangle, origins.last, f"{key}.to") <= 0
    if not chosen.any():
        raise InputError(f"{key}: that span holds no origin. {_extent(triangle)}")
    return chosen


def labels(triangle: Triangle, rows: Mask) -> tuple[str, ...]:
    return tuple(triangle.origins[row] for row in np.flatnonzero(rows))


def _since(triangle: Triangle, label: str, key: str) -> Indices:
    """How far each origin is after this one. A year need not be in the triangle, which moves on."""
    years = [origin[:4] for origin in triangle.origins]
    if all(len(year) == 4 and year.isdecimal() for year in (label, *years)):
        return np.array(years, dtype=np.int64) - int(label)
    return np.arange(len(years)) - origin_row(triangle, label, key)


def _extent(triangle: Triangle) -> str:
    return f"Origins run from {triangle.origins[0]!r} to {triangle.origins[-1]!r}."
