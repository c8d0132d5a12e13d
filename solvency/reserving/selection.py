"""Which link ratios and cells count, after the actuary's exclusions and choice of years."""

import numpy as np

from solvency.arrays import Mask
from solvency.errors import InputError
from solvency.reserving.judgement import CellRef, Exclusion, Judgement
from solvency.triangles.triangle import Triangle


def origin_row(triangle: Triangle, label: str, key: str) -> int:
    """The row of an origin that the user named under `key`."""
    folded = [origin.casefold() for origin in triangle.origins]
    if label.strip().casefold() not in folded:
        raise InputError(
            f"{key}: there is no origin {label!r}. "
            f"Origins run from {triangle.origins[0]!r} to {triangle.origins[-1]!r}."
        )
    return folded.index(label.strip().casefold())


def select(triangle: Triangle, judgement: Judgement) -> tuple[Mask, Mask]:
    """The link ratios and the increments that count. A ratio goes with the cell it leads to."""
    cells = ~np.isnan(triangle.increments)
    first_cells = np.zeros(len(triangle.origins), dtype=np.bool_)
    for exclusion in judgement.exclude:
        excluded = _excluded_cells(triangle, exclusion)
        cells &= ~excluded
        if exclusion.cell:
            first_cells |= excluded[:, 0]
    if judgement.latest_years:
        window = judgement.latest_years.years * triangle.periods_per_year
        # Counted from each column's newest cell: in a closed book, the early columns have ended.
        newest = np.where(np.isnan(triangle.values), 0, triangle.diagonals).max(axis=0)
        cells &= triangle.diagonals > newest - window
    ratios = cells[:, 1:].copy()
    # No ratio leads to a first cell, so excluding it removes the ratio that starts from it.
    ratios[first_cells, :1] = False
    return ratios, cells


def _excluded_cells(triangle: Triangle, exclusion: Exclusion) -> Mask:
    if exclusion.diagonal is not None:
        return np.isin(triangle.diagonals, _diagonals(triangle, exclusion.diagonal))
    excluded = np.zeros(triangle.values.shape, dtype=np.bool_)
    if exclusion.link_ratio:
        excluded[_cell(triangle, exclusion.link_ratio, "link_ratio", ahead=1)] = True
    if exclusion.cell:
        excluded[_cell(triangle, exclusion.cell, "cell", ahead=0)] = True
    return excluded


def _cell(triangle: Triangle, position: CellRef, kind: str, ahead: int) -> tuple[int, int]:
    row = origin_row(triangle, position.origin, f"exclude.{kind}")
    column = position.development - 1 + ahead
    observed = np.flatnonzero(~np.isnan(triangle.increments[row, ahead:])) + ahead
    if column not in observed:
        choice = (
            f"Choose from {observed[0] + 1 - ahead} to {observed[-1] + 1 - ahead} "
            "(periods counted from 1, not months)."
            if observed.size
            else "It has none: remove the exclusion."
        )
        raise InputError(
            f"exclude.{kind}: origin {position.origin} has no {kind.replace('_', ' ')} at "
            f"development {position.development}. {choice}"
        )
    return row, column


def _diagonals(triangle: Triangle, label: str) -> list[int]:
    names: list[tuple[str, ...]] = []
    for diagonal in range(triangle.last_diagonal + 1):
        end = triangle.diagonal_date(diagonal)
        if end is None:
            names.append((str(diagonal + 1),))
        else:
            quarter = f"{end.year}Q{(end.month + 2) // 3}"
            names.append((end.isoformat(), str(end.year), quarter, f"{end:%Y-%m}"))
    found = [diagonal for diagonal, known in enumerate(names) if label.strip().upper() in known]
    if not found:
        form = "a year or a valuation date" if triangle.start else "its number"
        raise InputError(
            f"exclude.diagonal: there is no diagonal {label!r}. "
            f"Give {form}, from {names[0][0]} to {names[-1][0]}."
        )
    return found
