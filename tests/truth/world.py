"""Claims whose whole future is known, month by month. Nothing here comes from the product.

Claims occur evenly within a year, in Poisson numbers and exponential sizes. Each is reported after
one delay, and paid in one sum after another. Months count from January of `FIRST_YEAR`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

FIRST_YEAR, YEARS, LAGS = 2011, 16, 360
LOSS_RATIO = 0.7  # at the prices of the accident month
MEAN_CLAIM, RETENTION = 10.0, 20.0
ADEQUACY = 0.9  # of a case reserve, against its claim at today's prices
_PREMIUM, _GROWTH = 4000.0, 1.04  # of a month of the first year, and from year to year
_REPORTED_IN, _SETTLED_IN = 5.0, 20.0  # mean delays, in months
_SHORT = 72  # with no tail, every claim is paid within this many months
_LAG = np.arange(LAGS)
_CALENDAR = np.add.outer(np.arange(12 * YEARS), _LAG)  # by accident month and delay


@dataclass(frozen=True, kw_only=True)
class World:
    seed: int = 0
    noise: float = 1.0  # the share of chance that is kept: near 0, only a method's bias is left
    tail: str | None = None  # how late payments die away: "exponential" or "power"
    rates: tuple[tuple[int, float], ...] = ()  # yearly inflation, each from a month onwards
    stalled: int | None = None  # a calendar year in which half of the payments slip by a year
    year_cv: float = 0.0  # of each year's own loss ratio
    shared_cv: float = 0.0  # of one error in the loss ratio of all years
    net: bool = False  # each claim is capped at the retention

    @cached_property
    def prices(self):
        """By calendar month, at its middle."""
        monthly = np.zeros(12 * YEARS + LAGS)
        for month, rate in self.rates:
            monthly[month:] = np.log1p(rate) / 12
        return np.exp(monthly.cumsum() - monthly / 2)

    @cached_property
    def premium(self):
        """Earned in each month."""
        return self._exposure * self._kept * self.prices[: 12 * YEARS]

    @cached_property
    def paid(self):
        """The payments of each accident month, by months of delay."""
        return self._amounts[1] * self.prices[_CALENDAR]

    @cached_property
    def incurred(self):
        """Likewise, payments and the movements in case reserves."""
        open_claims = (self._amounts[0] - self._amounts[1]).cumsum(axis=1)
        return self.paid + np.diff(ADEQUACY * open_claims * self.prices[_CALENDAR], prepend=0.0)

    @property
    def _exposure(self):
        return _PREMIUM * _GROWTH ** (np.arange(12 * YEARS) // 12)

    @property
    def _kept(self):
        return -np.expm1(-RETENTION / MEAN_CLAIM) if self.net else 1.0

    @cached_property
    def _delays(self):
        """The chance of each delay in reporting, and then in paying."""
        reporting = np.exp(-_LAG / _REPORTED_IN) * (_LAG < 24)
        paying = {
            None: np.exp(-_LAG / _SETTLED_IN) * (_LAG < _SHORT - 24),
            "exponential": np.exp(-_LAG / (1.5 * _SETTLED_IN)),
            "power": (1 + _LAG / _SETTLED_IN) ** -3.0,
        }[self.tail] * (_LAG < LAGS - 24)
        return reporting / reporting.sum(), paying / paying.sum()

    @cached_property
    def _amounts(self):
        """At the first month's prices: what is reported, and what is settled, at each delay."""
        random, (reporting, paying) = np.random.default_rng(self.seed), self._delays
        level = np.repeat(1 + self.year_cv * random.normal(size=YEARS), 12)
        level *= 1 + self.shared_cv * random.normal()
        expected = LOSS_RATIO * self._exposure
        months = np.repeat(np.arange(12 * YEARS), random.poisson(level * expected / MEAN_CLAIM))
        sizes = random.exponential(MEAN_CLAIM, len(months))
        sizes = np.minimum(sizes, RETENTION) if self.net else sizes
        reported = random.choice(LAGS, len(months), p=reporting)
        settled = reported + random.choice(LAGS, len(months), p=paying)
        drawn = [
            np.bincount(months * LAGS + lags, sizes, 12 * YEARS * LAGS).reshape(-1, LAGS)
            for lags in (reported, settled)
        ]
        patterns = np.array([reporting, np.convolve(reporting, paying)[:LAGS]])
        means = (self._kept * expected)[:, None] * patterns[:, None]
        amounts = means + self.noise * (drawn - means)
        slipped = amounts[1] / 2 * (self.stalled == FIRST_YEAR + _CALENDAR // 12)
        amounts[1, :, :-12] -= slipped[:, :-12]
        amounts[1, :, 12:] += slipped[:, :-12]
        return amounts
