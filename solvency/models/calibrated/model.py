"""The calibrated method: the actuary's reserve, with the range that such reserves have had."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, ClassVar

import numpy as np

from solvency.findings import Findings
from solvency.messages import Message, failed_check, note
from solvency.models.base import Formula
from solvency.models.calibrated.johnson import JohnsonSu
from solvency.models.calibrated.leg import CalibratedLeg
from solvency.models.calibrated.workings import workings
from solvency.models.outlook import Outlook
from solvency.reserving.judgement import CHOICES, Choice
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.sampling.distributions import Distribution, Normal, Shifted


class Calibrated(Formula):
    honours: ClassVar[frozenset[Choice]] = frozenset(CHOICES)

    def __init__(self, reserve: ChainLadder, settings: Any) -> None:
        super().__init__(reserve, settings)
        self.legs = [CalibratedLeg(reserve)]

    def join(self, second: ChainLadder) -> None:
        self.legs.append(CalibratedLeg(second))

    def outlook(self, *, discounted: bool = False) -> Outlook:
        opening = self.valued.present_value if discounted else self.valued.total
        found = [leg.losses(discounted=discounted) for leg in self.legs]
        one_year, ultimate = (
            _as_one([x.one_year for x in found]),
            _as_one([x.ultimate for x in found]),
        )
        drift = self.blend.expected_losses(discounted=discounted) if self.blend else np.zeros(1)
        later = zip_longest(drift[1:], *(one.later_sds for one in found), fillvalue=0.0)
        return Outlook(
            opening,
            _from(opening + float(drift[0]), one_year),
            _from(opening + float(drift.sum()), ultimate),
            tuple(_later_year(one_year.base, float(mean), float(sum(sds))) for mean, *sds in later),
        )

    def findings(self) -> Findings:
        first, *others = self.legs
        used = (name for leg in self.legs for name in leg.reading.data.split("_"))
        diagnostics = {"data_used": list(dict.fromkeys(used)), "parameters": _parameters(first)}
        for leg in others:
            diagnostics[f"{leg.annual.book.basis}_parameters"] = _parameters(leg)
        return Findings(
            *(message for leg in self.legs for message in leg.reading.messages),
            *self._cautions(),
            *(table for leg in self.legs for table in workings(leg, named=bool(others))),
            **diagnostics,
        )

    def _cautions(self) -> Iterator[Message]:
        book, triangle = self.valued.book, self.reserve.triangle
        outside = dict.fromkeys(why for leg in self.legs for why in leg.outside(self.valued.total))
        if outside:
            yield failed_check(
                "outside_calibration",
                f"Outside what the method was fitted on: {'; '.join(outside)}. "
                "Its back-test record may not hold here.",
            )
        if book.judgement.choices or self.fit.judgement.choices:
            yield Message(
                "calibrated_without_judgement",
                "The range is set around the actuary's own reserve. The method was fitted and "
                "back-tested with no such judgement.",
            )
        if (triangle.development_months, triangle.first_age) != (12, 12):
            yield note(
                "calibrated_in_years",
                "The method was fitted to whole years, so it reads the triangle every twelve "
                "months back from the valuation date. Most of the evidence for that is synthetic.",
            )


def _parameters(leg: CalibratedLeg) -> object:
    return {name: each.model_dump() for name, each in leg.parameters.items()}


def _as_one(losses: Sequence[Shifted]) -> Shifted:
    """A blend's two triangles tell of the same claims, so they are taken to move together."""
    scale = sum(loss.scale for loss in losses)
    shapes = [loss.base for loss in losses if isinstance(loss.base, JohnsonSu)]
    if len(losses) > 1 and scale:
        weights = [loss.scale for loss in losses]
        skew, tail = np.average([(one.skew, one.tail) for one in shapes], 0, weights).tolist()
        shapes = [JohnsonSu(skew, tail)]
    return Shifted(shapes[0], sum(loss.shift for loss in losses), scale)


def _from(opening: float, loss: Shifted) -> Distribution:
    centre = opening + loss.shift
    return Shifted(loss.base, centre, loss.scale) if loss.scale else Normal(centre, 0.0)


def _later_year(shape: Distribution, mean: float, sd: float) -> Distribution:
    """The one-year shape, with this mean and standard deviation."""
    scale = sd / (shape.sd or 1.0)
    return _from(mean, Shifted(shape, -scale * (shape.mean or 0.0), scale))
