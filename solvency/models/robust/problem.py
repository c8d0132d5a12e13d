"""From a triangle and the settings to the cells and priors that the sampler is given."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.errors import InputError, NotApplicable
from solvency.models.robust.settings import Changepoint, RobustSettings
from solvency.models.robust.state import Problem
from solvency.reserving.choices.origins import origin_row
from solvency.reserving.development import Development
from solvency.triangles.triangle import Triangle

_FEWEST_CELLS = 18
_FEWEST_SIDES = 4  # origins and columns; also the origins on each side of a changepoint
_CELLS_FOR_A_SCALE = 5
_MOST_KNOTS = 20  # the prior odds of more are below 1e-14


@dataclass(frozen=True)
class _Knots:
    start: float
    span: float
    taper: float
    limit: int


def pose(fit: Development, settings: RobustSettings, inflation: Vector) -> tuple[Problem, float]:
    """The problem, and the centre taken from its logs so that no result depends on the unit.

    `inflation` is the expected log price level of each diagonal.
    """
    triangle = fit.triangle
    positive = fit.cells_used & (triangle.increments > 0)
    _require_data(positive)
    rows, columns = (np.array(part, dtype=np.int64) for part in np.nonzero(positive))
    diagonals = triangle.diagonals[positive]
    logs = np.log(triangle.increments[positive]) - inflation[diagonals]
    centre = float(logs.mean())
    candidates, prior = _candidates(triangle, settings.changepoint)
    knots = _knot_priors(positive, candidates)
    scales = min(int(columns.max()) + 1, settings.scale_until or _well_observed(positive))
    problem = Problem(
        rows=rows,
        columns=columns,
        diagonals=diagonals,
        logs=np.round(logs - centre, 9),  # so that a change of unit leaves the very same chain
        origins=len(positive),
        periods=triangle.last_diagonal + 1,
        width=positive.shape[1],
        knot_start=np.array([regime.start for regime in knots]),
        knot_span=np.array([regime.span for regime in knots]),
        knot_taper=np.array([regime.taper for regime in knots]),
        knot_limit=np.array([min(regime.limit, _MOST_KNOTS) for regime in knots], dtype=np.int64),
        candidates=candidates,
        candidate_prior=prior,
        scale_moves=scale_moves(np.bincount(np.minimum(columns, scales - 1))),
        autoregressive=np.array([settings.exposure_ar, settings.calendar_ar]),
        lowest_skew=float(settings.skew_range[0]),
        highest_skew=float(settings.skew_range[1]),
        fewest_degrees=4.0 if any(settings.skew_range) else 2.0,  # so the logs have a variance
        coefficient_sd=float(settings.coefficient_sd),
    )
    return problem, centre


def scale_moves(cells: Indices) -> Matrix:
    """Directions in which the log variances are nearly independent, one posterior sd long."""
    bends = np.diff(np.eye(len(cells)), 2, axis=0)
    precision = 10 * bends.T @ bends + np.diag(cells / 2 + 0.05)
    # Unlike eigenvectors, a Cholesky factor is unique, so every machine takes the same steps.
    return np.ascontiguousarray(np.linalg.inv(np.linalg.cholesky(precision)))


def _well_observed(positive: Mask) -> int:
    """The columns up to the last with five positive amounts, or half as many as the fullest has."""
    counts = positive.sum(axis=0)
    return int(np.flatnonzero(counts >= min(_CELLS_FOR_A_SCALE, counts.max() / 2))[-1]) + 1


def _require_data(positive: Mask) -> None:
    cells, origins, columns = positive.sum(), positive.any(1).sum(), positive.any(0).sum()
    if cells < _FEWEST_CELLS or min(origins, columns) < _FEWEST_SIDES:
        raise NotApplicable(
            f"The robust model needs at least {_FEWEST_CELLS} positive increments, over "
            f"{_FEWEST_SIDES} origins and {_FEWEST_SIDES} development periods. "
            f"There are {cells}, over {origins} and {columns}."
        )


def _candidates(triangle: Triangle, changepoint: Changepoint | None) -> tuple[Indices, Vector]:
    count = len(triangle.origins)
    if changepoint is None:
        return np.array([count], dtype=np.int64), np.ones(1)
    first = origin_row(triangle, changepoint.earliest, "robust.changepoint.earliest")
    last = origin_row(triangle, changepoint.latest, "robust.changepoint.latest")
    if first > last:
        raise InputError("robust.changepoint: earliest comes after latest. Swap them.")
    if count < 2 * _FEWEST_SIDES:
        raise NotApplicable(f"A changepoint needs at least {2 * _FEWEST_SIDES} origins.")
    if first < _FEWEST_SIDES or last > count - _FEWEST_SIDES:
        raise InputError(
            f"robust.changepoint: each pattern needs {_FEWEST_SIDES} origins of its own. Keep "
            f"earliest and latest between {triangle.origins[_FEWEST_SIDES]} and "
            f"{triangle.origins[-_FEWEST_SIDES]}."
        )
    edges, (early, late) = np.linspace(0, 1, last - first + 2), changepoint.prior
    # Each slice is measured from its nearer end, or the smallest would round to zero.
    from_below = np.diff(betainc(early, late, edges))
    from_above = np.diff(betainc(late, early, edges))[::-1]
    prior = np.where(edges[1:] <= early / (early + late), from_below, from_above)
    return np.arange(first, last + 1, dtype=np.int64), prior


def _knot_priors(positive: Mask, candidates: Indices) -> tuple[_Knots, _Knots]:
    """Each regime's knots lie among the columns of the origins that surely belong to it."""
    origins, width = positive.shape
    first, last = int(candidates[0]), int(candidates[-1])
    if first == origins:
        return _Knots(*_knot_range(positive, ""), 2.0, width // 2 + 1), _Knots(0.0, 1.0, 1.0, 0)
    before = _knot_range(positive[:first], " before the changepoint")
    after = _knot_range(positive[last:], " after the changepoint")
    share = (origins - 1 - last + len(candidates) / 2) / origins
    limit = round((origins - first) * width / origins) // 2 + 1
    return _Knots(*before, 2.0, width // 2 + 1), _Knots(*after, 1 + share, limit)


def _knot_range(positive: Mask, where: str) -> tuple[float, float]:
    """From the first column with a positive amount to the last with two: a start and a span."""
    counts = positive.sum(axis=0)
    start, paired = int((counts > 0).argmax()), np.flatnonzero(counts > 1)
    if not len(paired) or paired[-1] == start:
        raise NotApplicable(
            f"Too few development periods have two positive increments{where} for the robust "
            "model to fit a path through them."
        )
    return float(start), float(paired[-1] - start)
