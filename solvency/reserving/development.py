"""How one triangle develops, under the actuary's judgement."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solvency.arrays import Indices, Mask, Vector, quotient
from solvency.messages import Message
from solvency.reserving.choices.benchmark import benchmark_tail, on_interpolation
from solvency.reserving.choices.exclusions import select
from solvency.reserving.choices.inflation import restated, uplifts
from solvency.reserving.choices.tails import AveragedCurve, TailCurve, averaged_tail, tail_steps
from solvency.reserving.factors import Steps, estimate_steps
from solvency.reserving.judgement import Judgement
from solvency.reserving.pattern import Pattern
from solvency.reserving.valuation import Cells, columns_reached
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False)
class Development:
    """The ratios in use, factors, sigmas and tail: the fit that reserves and models rest on."""

    judgement: Judgement
    triangle: Triangle  # at the prices of the latest diagonal, if there is an index
    ratios_used: Mask
    cells_used: Mask
    steps: Steps  # the triangle's, then the tail's
    curve: TailCurve | AveragedCurve | None = None
    messages: tuple[Message, ...] = ()

    @classmethod
    def of(cls, triangle: Triangle, judgement: Judgement) -> Self:
        """Raises `InputError` where the judgement does not fit the data."""
        if triangle.partial_months:
            raise ValueError("Factors are fitted to whole diagonals: pass `triangle.whole`.")
        if judgement.inflation and judgement.inflation.index is not None:
            triangle = restated(triangle, uplifts(triangle, judgement.inflation.index))
        ratios, cells = select(triangle, judgement)
        steps = estimate_steps(triangle, ratios, judgement)
        tail, curve, messages = _tail(steps, triangle, ratios, judgement)
        steps = steps.followed_by(tail) if tail else steps
        return cls(judgement, triangle, ratios, cells, steps, curve, messages)

    @property
    def factors(self) -> Vector:
        return self.steps.factors

    @property
    def sigmas(self) -> Vector:
        return self.steps.sigmas

    @property
    def factor_errors(self) -> Vector:
        return self.steps.errors

    @property
    def tail_start(self) -> int:
        """The number of steps inside the triangle."""
        return int(self.triangle.values.shape[1]) - 1

    @property
    def tail_factors(self) -> Vector:
        return self.factors[self.tail_start :]

    @property
    def has_tail(self) -> bool:
        return len(self.factors) > self.tail_start

    @cached_property
    def pattern(self) -> Pattern:
        factors = np.where(self.steps.undefined, np.inf, self.factors)
        return Pattern.of(self.triangle, factors, self.judgement.elapsed)

    def developed(self, ages: ArrayLike) -> Vector:
        """The share of a whole origin period's ultimate that is reached at these ages in months."""
        return self.pattern.developed(ages)

    @cached_property
    def reached(self) -> Indices:
        """Each origin's next step. One that is older than the last column is into the tail."""
        return np.minimum(columns_reached(self.triangle), len(self.factors))

    @cached_property
    def unseen(self) -> Vector:
        """By origin, the factor of that part of the tail which lies before the valuation date."""
        passed = np.append(1.0, self.tail_factors.cumprod())
        return np.asarray(passed[np.maximum(self.reached - self.tail_start, 0)])

    @cached_property
    def cells(self) -> Cells:
        """Future cells inside the triangle."""
        return Cells.ahead(self.triangle, self.tail_start + 1)

    @cached_property
    def future(self) -> Cells:
        """`cells`, then the tail's."""
        return Cells.ahead(self.triangle, len(self.factors) + 1)

    @cached_property
    def least_factors(self) -> Vector:
        """The lowest that a scenario's factors are taken at, where a prior is divided by them.

        No actuary would apply a pattern with a factor near zero, which gives any reserve at all.
        """
        return np.where(self.factors > 0, self.factors / 2, -np.inf)

    @property
    def growth(self) -> float:
        """Future inflation, as a factor for one development period."""
        inflation = self.judgement.inflation
        rate = inflation.future_rate if inflation else 0.0
        return float((1 + rate) ** (1 / self.triangle.periods_per_year))

    def price_levels(self, periods: Indices, since: float = 0.0) -> Vector:
        """The growth to the middle of these future periods, counted from 0.

        Restated amounts are at the prices of the middle of the latest diagonal, and the valuation
        date may be `since` periods past its end. With no index, the rate starts at that date.
        """
        inflation = self.judgement.inflation
        start = 1 + since if inflation and inflation.index is not None else 0.5
        return np.asarray(self.growth ** (periods + start))

    def with_tail(self, step_factors: Vector) -> Self:
        """Carried past the triangle by a model's own tail.

        In re-reserving, each of its factors is as credible as the triangle's last.
        """
        none, unset = np.zeros(len(step_factors)), np.zeros(len(step_factors), dtype=np.bool_)
        volume = abs(self.steps.volumes[-1]) if self.tail_start else np.inf
        tail = Steps(
            factors=np.asarray(step_factors, dtype=np.float64),
            sigmas=none,
            errors=none,
            volumes=none + volume,
            undefined=unset,
            sigma_unknown=unset,
            selected=unset,
            typed=unset,
        )
        return replace(self, steps=self.steps.followed_by(tail))


def _tail(
    steps: Steps, triangle: Triangle, ratios: Mask, judgement: Judgement
) -> tuple[Steps | None, TailCurve | AveragedCurve | None, tuple[Message, ...]]:
    given, weight = judgement.tail, judgement.benchmark_weight
    if not weight:
        return tail_steps(steps, given, triangle) if given else (None, None, ())
    own: Vector = np.ones(1)
    said: tuple[Message, ...] = ()
    curve, data = None, steps
    if given and weight < 1:  # a curve is fitted to the data's factors, not to the benchmark's
        data = estimate_steps(triangle, ratios, judgement.model_copy(update={"pattern": None}))
        tail, curve, said = tail_steps(data, given, triangle)
        own = tail.factors
        said = tuple(one for one in said if not one.code.startswith("tail_error"))
    beyond = benchmark_tail(triangle, judgement)
    if given and weight == 1 and (given.curve or given.factor != 1):
        text = (
            f"The pattern has all the weight, so the tail factor is its own, {beyond.prod():.4f}, "
            "and not that of `tail`. To lengthen the tail, add later ages to the pattern."
        )
        said = (Message("tail_overruled", text),)
    averaged, more = averaged_tail(steps, own, beyond, judgement, triangle)
    said += (*more, *on_interpolation(triangle, judgement))
    if not (curve and averaged):
        return averaged, None, said
    logs = np.log(averaged.factors)
    shares, gaps = quotient(logs, logs.sum()), data.factors - steps.factors
    return averaged, AveragedCurve(curve, gaps, weight, float(beyond.prod()), shares), said
