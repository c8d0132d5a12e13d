"""A benchmark pattern, which belongs to ages, laid on the steps of one triangle."""

from collections.abc import Iterator

import numpy as np

from solvency.arrays import Indices, Mask, Vector
from solvency.errors import InputError
from solvency.messages import Message, listed
from solvency.reserving.judgement import Judgement
from solvency.reserving.pattern import Pattern
from solvency.triangles.triangle import Triangle

_MOST_MONTHS = 1200


def with_benchmark(own: Vector, triangle: Triangle, judgement: Judgement) -> tuple[Vector, Mask]:
    """The factors once averaged with the benchmark's, and the steps that this moves.

    Before the benchmark's first age, development stays the data's own.
    """
    if not (weight := judgement.benchmark_weight):
        return own, np.zeros(len(own), dtype=np.bool_)
    benchmark, ages = _pattern(triangle, judgement), triangle.ages
    first = int(benchmark.ages[0])
    shares = _shares_at(benchmark, np.maximum(ages, first))
    factors, moved = shares[1:] / shares[:-1], ages[1:] > first
    for step in np.flatnonzero(moved & (ages[:-1] < first)):
        early = Pattern.of(triangle, own, judgement.elapsed).between_grids([ages[step], first])
        if not (early > 0).all():
            raise InputError(
                f"pattern: it starts at {first} months, and the data show no development from "
                f"{ages[step]} months to then. Add the share developed by {ages[step]} months."
            )
        factors[step] *= early[1] / early[0]
    averaged = factors if weight == 1 else weight * factors + (1 - weight) * own
    return np.where(moved, averaged, own), moved


def benchmark_tail(triangle: Triangle, judgement: Judgement) -> Vector:
    """Its factors for each period past the last column."""
    benchmark, step = _pattern(triangle, judgement), triangle.development_months
    last = triangle.ages[-1]
    shares = _shares_at(benchmark, np.arange(last, max(last, benchmark.ages[-1]) + step, step))
    return np.asarray(shares[1:] / shares[:-1])


def on_interpolation(triangle: Triangle, judgement: Judgement) -> Iterator[Message]:
    given = judgement.pattern.shares if judgement.pattern else {}
    ages = (age for age in triangle.ages.tolist() if min(given) < age < max(given))
    if missing := [age for age in ages if age not in given]:
        yield Message(
            "pattern_interpolated",
            f"The benchmark pattern has no share for {listed(missing, 3)} months, so it is "
            "interpolated. That can move the reserve by a few percent: add those ages if you can.",
        )


def _shares_at(benchmark: Pattern, ages: Indices) -> Vector:
    """A benchmark has no noise, so the way its decay speeds up or slows down can be followed.

    The logarithm of the undeveloped share takes the gentler of the curvatures at a step's two ends.
    """
    shares = benchmark.between_grids(ages)
    knots, left = benchmark.ages, 1 - benchmark.shares
    usable = (knots >= benchmark.origin_months) & (left > 0)
    knots, logs = knots[usable], np.log(left[usable])
    if len(knots) < 3 or (np.diff(logs) >= 0).any():
        return shares
    slopes = np.diff(logs) / np.diff(knots)
    bends = np.pad(np.diff(slopes) / (knots[2:] - knots[:-2]), 1, mode="edge")
    gentler = np.median([bends[:-1], bends[1:], np.zeros(len(slopes))], axis=0)
    step = (np.searchsorted(knots, ages, "right") - 1).clip(0, len(slopes) - 1)
    since, until = ages - knots[step], ages - knots[step + 1]
    curved = (logs[step] + since * (slopes[step] + gentler[step] * until)).clip(
        logs[step + 1], logs[step]
    )
    return np.where((ages > knots[0]) & (ages < knots[-1]), -np.expm1(curved), shares)


def _pattern(triangle: Triangle, judgement: Judgement) -> Pattern:
    assert judgement.pattern is not None
    given, length = judgement.pattern.shares, triangle.origin_months
    ages = np.array(sorted(given))
    counted = len(ages) > 1 and (np.diff(ages) == 1).all() and ages[0] == 1
    if ages[-1] < length or (counted and triangle.development_months > 1):
        raise InputError(
            f"pattern: its ages run from {ages[0]} to {ages[-1]}. Give them in months from the "
            f"start of the origin period, as the triangle's are: {length}, {2 * length} and so on."
        )
    if ages[-1] > _MOST_MONTHS:
        raise InputError(f"pattern: give ages in months, up to the limit of {_MOST_MONTHS:,}.")
    if ages[0] > triangle.ages[-1]:
        raise InputError(
            f"pattern: it starts at {ages[0]} months, and the data end at {triangle.ages[-1]}. "
            f"Add the share developed by {triangle.ages[-1]} months."
        )
    shares = np.array([given[age] for age in ages.tolist()])
    occurred = min(ages[0] / length, 1.0)
    return Pattern(ages.astype(np.float64), shares / shares[-1], length, occurred)
