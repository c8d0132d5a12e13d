"""A world as an actuary sees it on one date and in one layout, and the truth behind that."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache

import numpy as np

from tests.truth.world import FIRST_YEAR, LAGS, World

LAST_YEAR = 2025
LAYOUTS = {  # the months in an origin period, and in a development period
    "annual": (12, 12),
    "annual_by_quarter": (12, 3),
    "half_yearly": (6, 6),
    "quarterly": (3, 3),
    "quarterly_by_month": (3, 1),
    "monthly": (1, 1),
}
SHAPES = {  # in years: of origins, of development, since the last origin, before records began
    "triangle": (9, 99, 0, 0),
    "trapezoid": (13, 8, 0, 0),  # a book with a tail is cut three years sooner
    "run_off": (8, 99, 2, 0),
    "late_records": (10, 99, 0, 2),
}


def month_end(months):
    """The day on which this many months have passed."""
    return date(FIRST_YEAR + months // 12, months % 12 + 1, 1) - timedelta(days=1)


@dataclass(frozen=True, kw_only=True)
class Cut:
    world: World
    layout: str = "annual"
    shape: str = "triangle"
    month: int = 12  # valued at its end, in `LAST_YEAR`
    later: int = 0  # or this many years on, with no new origins; below 0, years earlier

    def __post_init__(self):
        (length, step), (years, kept, closed, late) = LAYOUTS[self.layout], SHAPES[self.shape]
        kept -= 3 * bool(self.world.tail)
        today = 12 * (LAST_YEAR - FIRST_YEAR) + self.month
        end = 12 * (LAST_YEAR - FIRST_YEAR + 1 - closed)
        now, starts = (
            today + 12 * self.later,
            np.arange(end - 12 * years, min(end, today, today + 12 * self.later), length),
        )
        ages = np.arange((now - 1) % step + 1, min(now - starts[0], 12 * kept + step - 1) + 1, step)
        ends = np.add.outer(starts, ages)  # the month at which each cell is valued
        seen = (ends <= now) & (ends > starts[0] + 12 * late)
        found = {"length": length, "step": step, "now": now, "starts": starts, "ages": ages}
        vars(self).update(found, ends=ends, seen=seen)

    @property
    def origins(self):
        forms = {12: "{0}", 6: "{0}H{1}", 3: "{0}Q{1}", 1: "{0}-{1:02}"}
        parts = ((FIRST_YEAR + one // 12, one % 12 // self.length + 1) for one in self.starts)
        return [forms[self.length].format(*part) for part in parts]

    @property
    def part_elapsed(self):
        return self.starts[-1] + self.length > self.now

    def amounts(self, role):
        """The cumulative triangle of "paid" or "incurred", with NaN where it is not known."""
        to_date = self.by_month(role).cumsum(axis=1).round(2)
        return np.where(self.seen, np.take_along_axis(to_date, self.ends - 1, axis=1), np.nan)

    def by_month(self, role):
        """By origin and calendar month, past and future, for the claims that have occurred."""
        months = np.arange(self.starts[0], min(self.starts[-1] + self.length, self.now))
        cells = np.zeros((len(months), len(self.world.prices)))
        rows, calendar = np.arange(len(months))[:, None], np.add.outer(months, np.arange(LAGS))
        cells[rows, calendar] = getattr(self.world, role)[months]
        return np.add.reduceat(cells, self.starts - self.starts[0])

    @property
    def premium(self):
        """Earned by the valuation date."""
        earned = self.world.premium[: min(self.starts[-1] + self.length, self.now)]
        return np.add.reduceat(earned, self.starts)

    def to_come(self, role="paid"):
        """By origin and month from today, the payments or the movements in incurred claims."""
        return self.by_month(role)[:, self.now :]

    def value(self, interest=0.0, inflation=0.0):
        """The true outstanding amount, with each payment in the middle of its month."""
        payments = self.to_come().sum(axis=0)
        years = (np.arange(len(payments)) + 0.5) / 12
        return float(payments @ ((1 + inflation) / (1 + interest)) ** years)

    def in_tail(self, role="paid"):
        """By month from today, what is to come past the last column."""
        amounts = self.to_come(role)
        return amounts.sum(
            axis=0, where=self.now + np.arange(amounts.shape[1]) >= self.ends[:, -1:]
        )

    def factors(self, role):
        """The true ones, at constant prices. The last is the tail's."""
        return _factors(replace(self, world=World(noise=0.0, tail=self.world.tail)), role)


@cache
def _factors(steady, role):
    oldest = steady.by_month(role)[0].cumsum()
    reached = np.append(oldest[steady.ends[0] - 1], oldest[-1])
    return (reached[1:] / reached[:-1]).tolist()
