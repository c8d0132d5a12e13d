"""The dates of a listing's triangles, which follow from its keys with no row read."""

from datetime import date

import numpy as np

from solvency.portfolio.listing.spec import ListingSpec
from solvency.readers.calendar.origins import first_day, period_label
from solvency.readers.sheets.periods import month_of
from solvency.triangles.triangle import Triangle

_YEARS = 99  # of months, that is just within the limit on a triangle's size


def blank_triangle(listing: ListingSpec, day: date) -> Triangle:
    """Its ages and its newest origins are those of every line's triangles on `day`.

    Only the rows tell where a line starts and how many columns it has. So this goes back further
    than lines do, and has just the columns that the newest origin has reached.
    """
    length, step, month = listing.origin_months, listing.development_months, month_of(day)
    newest = month // length * length
    starts = range(max(12, newest - 12 * _YEARS), newest + 1, length)
    return Triangle(
        values=np.zeros((len(starts), (month - newest) // step + 1)),
        origins=tuple(period_label(start, length) for start in starts),
        origin_months=length,
        development_months=step,
        first_age=month % step + 1,
        start=first_day(starts[0]),
    )
