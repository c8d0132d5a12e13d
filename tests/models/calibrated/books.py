"""One simulated line by month, as triangles of any layout."""

from datetime import date

import numpy as np

from solvency.triangles.triangle import Triangle

MONTHS = 150


def by_month(seed=0):
    """Cumulative paid and incurred claims by accident month and calendar month."""
    generator = np.random.default_rng(seed)
    lags = np.arange(MONTHS) - np.arange(MONTHS)[:, None]
    share = np.where(lags >= 0, np.exp(-np.abs(lags) / 24) / 24, 0.0)
    # A calendar year moves all of its payments together.
    years = np.repeat(generator.gamma(100, 0.01, MONTHS // 12 + 1), 12)[:MONTHS]
    paid = (1e6 * years * share * generator.gamma(4, 0.25, share.shape)).cumsum(axis=1)
    known = np.where(lags >= 0, 1 - np.exp(-np.abs(lags + 1) / 6), 0.0)
    case = 24e6 * share * known * generator.gamma(16, 1 / 16, share.shape)
    return paid, paid + case


def laid_out(amounts, origin_months, step, months=120, first=0):
    """As it stood after `months`, with origins from the month `first`."""
    starts = np.arange(first, months, origin_months)
    first_age = (months - first - 1) % step + 1
    ages = np.arange(first_age, months - first + 1, step)
    values = np.full((len(starts), len(ages)), np.nan)
    for row, start in enumerate(starts):
        known = ages[start + ages <= months]
        values[row, : len(known)] = amounts[start : start + origin_months, start + known - 1].sum(0)
    return Triangle(
        values=values,
        origins=tuple(str(row + 1) for row in range(len(starts))),
        origin_months=origin_months,
        development_months=step,
        first_age=first_age,
        start=date(2010 + first // 12, first % 12 + 1, 1),
    )


def line(origin_months=12, step=12, months=120, seed=0):
    """Paid, incurred and earned premium."""
    paid, incurred = (laid_out(one, origin_months, step, months) for one in by_month(seed))
    return paid, incurred, 1.4e6 * origin_months * paid.elapsed
