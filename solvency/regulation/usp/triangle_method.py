"""Reserve method 2 (Annex XVII D): the one-year error of Merz and Wüthrich, as the law fixes it.

It allows no tail, no selection and no choice of last sigma, even on a trapezoid. So it is written
out here, where no setting or default of the reserving methods can move it.
"""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, kw_only=True)
class OneYearError:
    factors: Vector
    variances: Vector
    reserve: float  # the undiscounted chain-ladder reserve of the same triangle
    msep: float
    msep_by_origin: Vector


def one_year_error(triangle: Triangle) -> OneYearError:
    """Annex XVII D(5), on at least four development years."""
    values, latest = triangle.values, triangle.latest
    observed = np.arange(values.shape[1]) <= latest[:, None]
    if not (values[observed] > 0).all():
        raise NotApplicable("The formula divides by every cumulative amount: all must be above 0.")
    paired = observed[:, 1:]
    opening, closing = np.where(paired, values[:, :-1], 0), np.where(paired, values[:, 1:], 0)
    sums = opening.sum(axis=0)
    factors = closing.sum(axis=0) / sums
    squares = (closing - factors * opening) ** 2 / np.where(paired, opening, 1)
    variances = squares.sum(axis=0)[:-1] / (paired.sum(axis=0)[:-1] - 1)
    third, second = variances[-2:]
    variances = np.append(variances, min(second, third, second**2 / third) if third else 0.0)

    amounts = triangle.latest_amounts
    ultimates = amounts * np.append(np.cumprod(factors[::-1])[::-1], 1.0)[latest]
    relative = np.append(variances / factors**2, 0.0)  # the Annex's Q; 0 for a closed year
    estimation = relative / np.append(sums, 1.0)
    newest = np.bincount(latest, amounts, minlength=len(relative))
    revisions = estimation * newest / (newest + np.append(sums, 1.0))
    shared = (estimation + revisions[::-1].cumsum()[::-1] - revisions)[latest]
    by_origin = ultimates**2 * (relative[latest] / amounts + shared)
    younger = ultimates.sum() - ultimates.cumsum()
    return OneYearError(
        factors=factors,
        variances=variances,
        reserve=float((ultimates - amounts).sum()),
        msep=float(by_origin.sum() + 2 * (ultimates * shared) @ younger),
        msep_by_origin=by_origin,
    )
