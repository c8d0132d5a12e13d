"""Adding lines up over one horizon: the total, its simulation error and each line's share of it.

Each line's outcomes are put in the order that the copula gives, so a line keeps exactly the
distribution that it has by itself. Lines are added in the order of their names, which makes every
digit independent of their order in the portfolio.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from solvency.arrays import Indices, Vector, whole_sum
from solvency.results.method import LEVEL
from solvency.risk.copula import Copula
from solvency.sampling.distributions import (
    Distribution,
    Draws,
    Normal,
    OfNormal,
    Shifted,
    draws_behind,
    quantile,
)

_REACH = 0.002  # draws this close to the 99.5% point, in probability, show what happens there
_FEWEST_NEAR = 3  # on each side
_MOST_KEPT = 250_000  # normal scores, which every formula's line and year would work out again


@dataclass(frozen=True, eq=False, kw_only=True)
class Margin:
    """One line's outstanding amount, or that of `parts` which were simulated together."""

    distribution: Distribution
    opening_reserve: float
    parts: Mapping[str, "Margin"] = field(default_factory=dict)

    @cached_property
    def value_at_risk(self) -> float:
        return quantile(self.distribution) - self.opening_reserve


@dataclass(frozen=True, eq=False, kw_only=True)
class Joined(Margin):
    contributions: Mapping[str, float]  # expected losses when the total stands at its VaR
    independent: float  # the VaR if the lines were independent


@dataclass(frozen=True, eq=False)
class Comonotone:
    """The sum of distributions that rise and fall together, whose quantiles add up exactly."""

    parts: tuple[Distribution, ...]
    draws: int

    @property
    def mean(self) -> float | None:
        return whole_sum([part.mean for part in self.parts])

    @property
    def sd(self) -> float | None:
        return None if self.mean is None else self._drawn.sd

    @property
    def error(self) -> float:
        return math.hypot(*(part.error for part in self.parts))

    def quantiles(self, levels: Vector) -> Vector:
        return np.asarray(sum(part.quantiles(levels) for part in self.parts))

    def cdf(self, amount: float) -> float:
        return self._drawn.cdf(amount)

    def tail_mean(self, level: float) -> float | None:
        return whole_sum([part.tail_mean(level) for part in self.parts])

    @cached_property
    def _drawn(self) -> Draws:
        return Draws(np.asarray(sum(in_order(part, self.draws) for part in self.parts)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Reordered(Draws):
    """The sum of lines whose outcomes the copula has put in order."""

    margins: Mapping[str, Margin]
    copula: Copula

    @property
    def order(self) -> Indices:
        return np.argsort(self.values).astype(np.int64, copy=False)

    @cached_property
    def error(self) -> float:
        """The standard error of the total's quantile, by the delta method.

        The usual formula is for independent draws. Here the copula's sample and each line's own
        are separate sources of error: a formula has none, and a Markov chain has more.
        """
        count, places = self.count, _near_quantile(self.count, _REACH / 2)
        at_quantile = self.order[places]
        beyond = self.values > quantile(self)
        influence = float(np.ptp(self.ordered[places])) * count / (len(places) - 1) * beyond
        variance = 0.0
        for name, margin in self.margins.items():
            ranks, ordered = self.copula.ranks(name, count), in_order(margin.distribution, count)
            near = ranks[at_quantile].astype(np.int64)
            # By rank: how far more of this line's outcomes there would lift the quantile.
            lift = np.bincount(near, _slopes(ordered, near), minlength=count).cumsum() / len(near)
            influence -= lift.take(ranks)
            variance += float(lift.var()) * _inefficiency(margin, ordered)
        return math.sqrt((variance + float(influence.var())) / count)


def in_order(distribution: Distribution, count: int) -> Vector:
    """`count` outcomes, smallest first: the draws themselves, or evenly spaced quantiles."""
    if isinstance(distribution, Shifted):
        return distribution.shift + distribution.scale * in_order(distribution.base, count)
    if isinstance(distribution, Draws) and len(distribution.values) == count:
        return distribution.ordered
    if isinstance(distribution, OfNormal) and count <= _MOST_KEPT:
        return distribution.at_scores(_even_scores(count))
    return distribution.quantiles(_even_levels(count))


def _even_levels(count: int) -> Vector:
    return (np.arange(count) + 0.5) / count


@lru_cache(maxsize=2)
def _even_scores(count: int) -> Vector:
    return Normal(0.0, 1.0).quantiles(_even_levels(count))


def as_drawn(distribution: Distribution) -> Vector | float:
    """Simulated outcomes in the order drawn. Any other distribution must be a certain amount."""
    if isinstance(distribution, Shifted):
        return distribution.shift + distribution.scale * as_drawn(distribution.base)
    if isinstance(distribution, Draws):
        return distribution.values
    if distribution.sd != 0:
        raise TypeError("Only simulated lines can be added draw by draw.")
    return quantile(distribution)


def outcomes(margins: Mapping[str, Margin], copula: Copula) -> dict[str, Vector]:
    """Each line's outcome in each of the total's draws."""
    found: dict[str, Vector] = {}
    for name, margin in margins.items():
        ranks = copula.ranks(name, copula.draws)
        if margin.parts:
            found |= _parts_at(margin, ranks.astype(np.int64))
        else:
            found[name] = in_order(margin.distribution, copula.draws)[ranks]
    return found


def join(margins: Mapping[str, Margin], copula: Copula) -> Joined:
    margins = dict(sorted(margins.items()))
    lines = {n: part for name, m in margins.items() for n, part in (m.parts or {name: m}).items()}
    opening = math.fsum(margin.opening_reserve for margin in margins.values())
    if copula.comonotone:
        parts = tuple(margin.distribution for margin in margins.values())
        distribution = parts[0] if len(parts) == 1 else Comonotone(parts, copula.draws)
        places = dict.fromkeys(margins, _near_quantile(copula.draws))
        shares = {name: margin.value_at_risk for name, margin in margins.items()}
    else:
        distribution = _total(margins, copula)
        near = distribution.order[_near_quantile(copula.draws)]
        places = {name: copula.ranks(name, copula.draws)[near].astype(np.int64) for name in margins}
        losses = {
            name: in_order(margin.distribution, copula.draws)[places[name]].mean()
            - margin.opening_reserve
            for name, margin in margins.items()
        }
        shares = _adding_up(losses, quantile(distribution) - opening)
    alone = distribution if len(lines) == 1 else _total(lines, copula.apart(tuple(lines)))
    return Joined(
        distribution=distribution,
        opening_reserve=opening,
        contributions=_by_line(shares, margins, places),
        independent=quantile(alone) - opening,
    )


def joined_value_at_risk(margins: Mapping[str, Margin], copula: Copula) -> float:
    """That of `join` alone, for lines that do not all move as one."""
    opening = math.fsum(margin.opening_reserve for margin in margins.values())
    return quantile(_total(margins, copula)) - opening


def _total(margins: Mapping[str, Margin], copula: Copula) -> Reordered:
    values, count = np.zeros(copula.draws), copula.draws
    for name in sorted(margins):
        values += in_order(margins[name].distribution, count).take(copula.ranks(name, count))
    finite = all(margin.distribution.mean is not None for margin in margins.values())
    return Reordered(values, finite, margins=margins, copula=copula)


def _near_quantile(count: int, within: float = _REACH) -> Indices:
    middle = round(LEVEL * (count - 1))
    reach = max(_FEWEST_NEAR, round(within * count))
    return np.arange(middle - reach, min(middle + reach + 1, count), dtype=np.int64)


def _slopes(ordered: Vector, places: Indices) -> Vector:
    """The slope of the quantile function at each of these ranks."""
    last = len(ordered) - 1
    reach = np.maximum(1, np.minimum(places, last - places) // 3)
    low, high = np.maximum(places - reach, 0), np.minimum(places + reach, last)
    return np.asarray((ordered[high] - ordered[low]) / (high - low) * len(ordered))


def _inefficiency(margin: Margin, ordered: Vector) -> float:
    """A line's error variance, as a multiple of that of as many independent draws."""
    distribution = draws_behind(margin.distribution)
    if distribution is None:
        return 0.0
    slope = float(_slopes(ordered, np.array([round(LEVEL * (len(ordered) - 1))]))[0])
    if not distribution.chains or not slope:
        return 1.0
    return max(1.0, (margin.distribution.error / slope) ** 2 * len(ordered) / (LEVEL * (1 - LEVEL)))


def _by_line(
    shares: Mapping[str, float], margins: Mapping[str, Margin], places: Mapping[str, Indices]
) -> dict[str, float]:
    """Split the share of lines that were simulated together, as it fell in those draws."""
    by_line = {}
    for name, margin in margins.items():
        if not margin.parts:
            by_line[name] = shares[name]
            continue
        losses = {
            part: amounts.mean() - margin.parts[part].opening_reserve
            for part, amounts in _parts_at(margin, places[name]).items()
        }
        by_line |= _adding_up(losses, shares[name])
    return by_line


def _parts_at(margin: Margin, places: Indices) -> dict[str, Vector]:
    together = np.asarray(as_drawn(margin.distribution))
    draws = np.argsort(together, kind="stable")[places]
    return {
        name: np.broadcast_to(as_drawn(part.distribution), together.shape)[draws]
        for name, part in margin.parts.items()
    }


def _adding_up(losses: Mapping[str, float], whole: float) -> dict[str, float]:
    """Averages near the quantile miss it a little. The gap is shared in proportion to size."""
    gap, size = whole - math.fsum(losses.values()), math.fsum(map(abs, losses.values()))
    return {
        name: float(loss + gap * (abs(loss) / size if size else 1 / len(losses)))
        for name, loss in losses.items()
    }
