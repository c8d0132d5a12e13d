"""Development beyond the triangle, spread over further steps so that it is paid out over time."""

from dataclasses import dataclass, replace

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import InputError
from solvency.messages import Message
from solvency.reserving.factors import Steps
from solvency.reserving.judgement import Judgement, Tail, TailShape
from solvency.reserving.pattern import left_after, still_to_come
from solvency.reserving.trends import closing_pace, log_line, log_weights
from solvency.reserving.valuation import columns_reached
from solvency.triangles.triangle import Triangle

_PERIODS = 100  # the length of a tail for which no years are given
_NEGLIGIBLE = 1e-3  # the share of a tail that is gathered into its last step
_UNFINISHED = 0.02  # the share that as many periods again may add to a curve of no given length
_FLAT = 1.0001  # a factor below this shows no development to speak of
_EVEN_YEARS = 5  # the pay-out of a given factor where the triangle shows no decay


@dataclass(frozen=True)
class TailCurve:
    """A line through transformed factors, read off for `periods` more, gathered into `steps`."""

    curve: TailShape
    periods: int
    steps: int
    selected: tuple[int, ...]  # the steps whose factors the actuary chose, however small
    first: int = 0  # the first step that it is fitted to
    first_age: float = 1.0  # at which the triangle's first step starts, in development periods

    def extend(self, factors: Matrix) -> tuple[Matrix, Mask]:
        """The tail's factors for each column of `factors`, and whether that fit decays."""
        factors = factors[self.first :]
        weights = log_weights(factors - 1)
        chosen = [step - self.first for step in self.selected if step >= self.first]
        weights[chosen] = np.maximum(weights[chosen], factors[chosen] >= _FLAT)
        excess = np.where(weights > 0, factors - 1, 1.0)
        y = -np.log(np.log1p(1 / excess)) if self.curve == "weibull" else np.log(excess)
        ages = (self.first_age + self.first + np.arange(len(factors) + self.periods))[:, None]
        ages = ages if self.curve == "exponential" else np.log(ages)
        x, count = ages[: len(factors)], weights.sum(axis=0)
        centre = quotient((weights * x).sum(axis=0), count)
        spread = weights * (x - centre)
        slope = quotient((spread * y).sum(axis=0), (spread * (x - centre)).sum(axis=0))
        decays = (count >= 2) & (slope < 0)
        line = quotient((weights * y).sum(axis=0), count)
        line = line + np.where(decays, slope, 0.0) * (ages[len(factors) :] - centre)
        if self.curve == "weibull":
            logs = -np.log(-np.expm1(-np.exp(np.minimum(-line, 50.0))))  # e^-e^50 is 0 already
        else:
            logs = np.log1p(np.exp(line))
        logs[self.steps - 1] = logs[self.steps - 1 :].sum(axis=0)
        return np.exp(logs[: self.steps]), decays


@dataclass(frozen=True, eq=False)
class AveragedCurve:
    """A curve on the data's factors, whose tail factor is then averaged with a benchmark's."""

    curve: TailCurve
    gaps: Vector  # the data's factors less the chosen ones
    weight: float  # the benchmark's
    benchmark: float  # its tail factor
    shares: Vector  # of the averaged factor's logarithm, by step

    @property
    def first(self) -> int:
        return self.curve.first

    def extend(self, factors: Matrix) -> tuple[Matrix, Mask]:
        own, decays = self.curve.extend(factors + self.gaps[:, None])
        averaged = self.weight * self.benchmark + (1 - self.weight) * own.prod(axis=0)
        return averaged ** self.shares[:, None], decays


def tail_steps(
    steps: Steps, tail: Tail, triangle: Triangle
) -> tuple[Steps, TailCurve | None, tuple[Message, ...]]:
    """The tail as steps that together have its factor, sigma and standard error; and messages."""
    periods_per_year = triangle.periods_per_year
    periods = tail.years * periods_per_year if tail.years else _PERIODS
    curve, messages = None, []
    first, first_age = _first_step(tail, triangle)
    if tail.curve:
        selected = tuple(np.flatnonzero(steps.typed).tolist())
        curve = TailCurve(tail.curve, periods, periods, selected, first, first_age)
        logs = np.log(_fitted(steps, curve, triangle))
        total, shares = float(logs.sum()), logs + np.finfo(np.float64).tiny
        longer = np.log(_fitted(steps, replace(curve, periods=2 * periods, steps=1), triangle))[0]
        if not tail.years and longer - total > max(_UNFINISHED * total, _NEGLIGIBLE):
            text = (
                f"The tail curve is cut off after {periods} periods, before it has run its course: "
                f"it gives {np.exp(total):.3f}, and {np.exp(longer):.3f} over twice as many. "
                "Give tail.years."
            )
            messages.append(Message("tail_cut_off", text))
    else:
        total, line = float(np.log(tail.factor or 1.0)), _decay(steps.from_step(first))
        if line is None and not tail.years:
            periods = _EVEN_YEARS * periods_per_year
            text = (
                f"The factors show no decay, so the tail is paid evenly over {_EVEN_YEARS} years. "
                "Give tail.years to change that."
            )
            messages.append(Message("tail_paid_evenly", text))
        shares = np.exp((line[1] if line else 0.0) * np.arange(periods))
        if line and triangle.last_diagonal > len(steps.factors):
            shares = _no_faster(shares, line[1], steps, tail.factor or 1.0, triangle)
        if tail.from_age and tail.from_age != triangle.ages[-1]:
            shares = _from_last_column(shares / shares.sum(), tail.from_age, triangle)
            tail, total = _part_of(tail, float(shares.sum())), total * float(shares.sum())
            shares += np.finfo(np.float64).tiny
    result = _spread(total, shares, steps, tail, triangle, messages)
    return result, curve and replace(curve, steps=len(result.factors)), tuple(messages)


def averaged_tail(
    steps: Steps, own: Vector, benchmark: Vector, judgement: Judgement, triangle: Triangle
) -> tuple[Steps | None, tuple[Message, ...]]:
    """The weighted average of a benchmark's tail and the line's `own`, each given by its steps.

    It is paid out as those two are.
    """
    weight, tail = judgement.benchmark_weight, judgement.tail or Tail(factor=1.0)
    parts = ((weight, benchmark), (1 - weight, own))
    factor = sum(share * float(factors.prod()) for share, factors in parts)
    shares = np.zeros(max(len(own), len(benchmark)))
    for share, factors in parts:
        shares[: len(factors)] += share * np.abs(np.log(factors))
    if not shares.any():
        if not (tail.sigma or tail.standard_error):
            return None, ()
        shares = np.ones(len(own))
    messages: list[Message] = []
    shares += np.finfo(np.float64).tiny
    return _spread(float(np.log(factor)), shares, steps, tail, triangle, messages), tuple(messages)


def _spread(
    total: float,
    shares: Vector,
    steps: Steps,
    tail: Tail,
    triangle: Triangle,
    messages: list[Message],
) -> Steps:
    """A tail whose logarithm is `total`, over steps that take these shares of it."""
    shares = _gathered(shares / shares.sum())
    factor, factors = float(np.exp(total)), np.exp(total * shares)
    later = steps.from_step(_first_step(tail, triangle)[0])
    sigma, error = _uncertainty(later, tail, factor, messages)
    grown = np.cumprod(factors) / factors
    return Steps(
        factors=factors,
        sigmas=sigma * factors / factor * np.sqrt(shares * grown),
        errors=error * factors / factor * np.sqrt(shares),
        # The volume of data that would have given that error: it sets how fast new ratios count.
        volumes=grown * ((sigma / error) ** 2 if error else np.inf),
        undefined=np.zeros(len(shares), dtype=np.bool_),
        sigma_unknown=np.full(len(shares), tail.sigma is None and steps.sigma_unknown.all()),
        selected=np.zeros(len(shares), dtype=np.bool_),
        typed=np.zeros(len(shares), dtype=np.bool_),
    )


def _first_step(tail: Tail, triangle: Triangle) -> tuple[int, float]:
    """The first step that tells how the factors decay; and the triangle's first age, in periods.

    Until an origin's period ends, its factors hold claims that have yet to occur. Off the usual
    ages that share depends on the month of the valuation, which must not move the tail.
    """
    step = triangle.development_months
    if tail.fit_from is None and triangle.first_age % step == 0:
        return 0, 1.0
    youngest = max(tail.fit_from or 0, triangle.origin_months)
    return int((triangle.ages[:-1] < youngest).sum()), triangle.first_age / step


def _from_last_column(shares: Vector, from_age: int, triangle: Triangle) -> Vector:
    """Of a tail that starts at another age, the shares in each period after the last column.

    They add up to less than 1 where the triangle has grown into it. Where the triangle stops short,
    the first period's pace is carried back over the gap.
    """
    last, step = int(triangle.ages[-1]), triangle.development_months
    if from_age >= last + 12 or from_age < triangle.origin_months:
        raise InputError(
            f"tail.from_age is {from_age} months, and the factors end at {last}. Give the age from "
            f"which the tail factor runs: from {triangle.origin_months} to {last + 11} months."
        )
    left, offset = still_to_come(shares), (last - from_age) / step
    places = np.append(np.arange(offset, max(len(shares), offset + 1)), np.inf).clip(
        max=len(shares)
    )
    periods = np.floor(places).clip(0, len(shares) - 1).astype(np.int64)
    return -np.diff(left_after(left[periods], left[periods + 1], places - periods))


def _part_of(tail: Tail, share: float) -> Tail:
    """A tail's variance is spread over its steps as its logarithm is."""
    given = {"sigma": tail.sigma, "standard_error": tail.standard_error}
    return tail.model_copy(update={key: one and one * share**0.5 for key, one in given.items()})


def _fitted(steps: Steps, curve: TailCurve, triangle: Triangle) -> Vector:
    factors, decays = np.ones((1, 1)), np.zeros(1, dtype=np.bool_)
    if curve.first < len(steps.factors) - 1:
        factors, decays = curve.extend(steps.factors[:, None])
    if not decays[0]:
        ages = f" from {triangle.ages[curve.first]} months on" * bool(curve.first)
        raise InputError(
            f"tail.curve: no {curve.curve} curve fits, since it needs two or more factors above 1 "
            f"that fall with age{ages}. Give tail.factor instead."
        )
    return factors[:, 0]


def _no_faster(
    shares: Vector, slope: float, steps: Steps, factor: float, triangle: Triangle
) -> Vector:
    """These shares of a given tail's logarithm, or those that the last factors lead into.

    In a trapezoid they decide how much of the tail has passed, and so the reserve itself, and a
    decay that the steep first factors rule would leave too little. The slower pace counts in full
    once half of the origins are past the last column, so that one such origin moves little.
    """
    grown = np.append(1.0, np.maximum(steps.factors[1:], 1.0).cumprod())
    pace, _ = closing_pace(np.diff(grown) / grown[-1], abs(factor - 1), triangle.periods_per_year)
    weight = min(2 * float(np.mean(columns_reached(triangle) > len(steps.factors))), 1.0)
    kept = weight * (1 - pace) + (1 - weight) * np.exp(slope)
    developed = 1 - kept ** np.arange(len(shares) + 1)
    slow = np.abs(np.diff(np.log1p((factor - 1) * developed)))
    return slow if slow[0] * shares.sum() < shares[0] * slow.sum() else shares


def _gathered(shares: Vector) -> Vector:
    still_to_come = np.cumsum(shares[::-1])[::-1]
    last = int((still_to_come > _NEGLIGIBLE).sum()) - 1
    return np.append(shares[:last], still_to_come[last])


def _decay(steps: Steps) -> tuple[float, float] | None:
    line, seen = log_line(steps.factors - 1), (steps.factors > _FLAT).sum() > 1
    return line if line and seen and line[1] < 0 else None


def _uncertainty(
    steps: Steps, tail: Tail, factor: float, messages: list[Message]
) -> tuple[float, float]:
    """Sigma and standard error: as given, or those of a step as large as the tail (Mack 1999)."""
    decay = _decay(steps)
    found = []
    for key, given, values in (
        ("sigma", tail.sigma, steps.sigmas),
        ("standard_error", tail.standard_error, steps.errors),
    ):
        line = log_line(values, steps.factors)
        if given is not None or (factor == 1 and not tail.standard_error):
            found.append(given or 0.0)
        elif decay and line and factor != 1:
            position = (np.log(abs(factor - 1)) - decay[0]) / decay[1]
            read = float(np.exp(min(line[0] + line[1] * position, 700.0)))
            found.append(min(read, float(values.max())))
            if read > values.max():
                text = (
                    f"The tail's {key} is taken as the largest in the triangle, since the trend "
                    "puts it higher still."
                )
                messages.append(Message("tail_error_capped", text))
        else:
            found.append(float(values[-1]) if len(values) else 0.0)
            text = (
                f"The tail's {key} cannot be read off the triangle's trend, so that of the last "
                f"factor is used. With a tail factor, tail.{key} sets it."
            )
            messages.append(Message("tail_error_assumed", text))
    return found[0], found[1]
