"""Any triangle as the annual one that the law and its reporting templates ask for."""

from datetime import date

import numpy as np

from solvency.errors import NotApplicable
from solvency.triangles.triangle import Triangle


def accident_years(paid: Triangle) -> Triangle:
    """Whole accident years by development year, up to the latest complete year."""
    if (paid.origin_months, paid.development_months, paid.first_age) == (12, 12, 12):
        return paid.whole
    if 12 % paid.origin_months or (12 - paid.first_age) % paid.development_months:
        raise NotApplicable("The triangle has no amounts at the ends of its accident years.")
    per_year = 12 // paid.origin_months
    skipped = len(paid.origins) % per_year
    if paid.start and per_year > 1:
        # Calendar years, where the origins fit into them; otherwise years from the first origin.
        months = (1 - paid.start.month) % 12
        skipped = 0 if months % paid.origin_months else months // paid.origin_months
    firsts = range(skipped, len(paid.origins) - per_year + 1, per_year)
    ends = np.flatnonzero(paid.ages % 12 == 0)
    # A later origin in the year is that much younger at each year end.
    periods = np.arange(per_year)[:, None]
    columns = ends - periods * (paid.origin_months // paid.development_months)
    values = np.array([paid.values[first + periods, columns].sum(axis=0) for first in firsts])
    if not values.size or columns.min() < 0 or np.isnan(values[0]).all():
        raise NotApplicable("The triangle holds no complete accident year.")
    known = ~np.isnan(values)
    rows, reached = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
    start = None
    if paid.start:
        start = date(paid.start.year + 1, 1, 1) if skipped else paid.start
    return Triangle(
        values=values[: rows[-1] + 1, : reached[-1] + 1],
        origins=tuple(str(row + (start.year if start else 1)) for row in range(rows[-1] + 1)),
        start=start,
    )
