"""A line of business as the law sees it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from solvency.regulation.inputs import LineInputs
from solvency.regulation.provisions.premium import premium_provision
from solvency.regulation.segments import Segment, segments
from solvency.results.provisions import GrossToNet
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False, kw_only=True)
class RegulatoryLine:
    """Amounts are net of reinsurance, except where named gross."""

    name: str
    segment: Segment
    best_estimate: float  # claims outstanding: booked, else the triangle's, discounted if it can be
    inputs: LineInputs = field(default_factory=LineInputs)
    gross_best_estimate: float | None = None  # booked, or calculated where that is surely gross
    paid: Triangle | None = None  # as read, with no judgement: for USP method 2
    retained: float = 1.0  # the share of `paid` that is net
    cash_flows: tuple[float, ...] = ()  # undiscounted, by future year; only their pattern is used
    unearned_discount: float = 1.0  # the average discount factor of the claims on unearned premium

    @property
    def premium_provision(self) -> GrossToNet:
        return premium_provision(self.inputs, self.unearned_discount)

    @property
    def has_premium(self) -> bool:
        return self.inputs.premium_volume is not None or self.inputs.premium is not None


Lines = Sequence[RegulatoryLine]


def by_segment(lines: Lines) -> dict[str, list[RegulatoryLine]]:
    """The lines of each segment that has any, in the law's order."""
    groups = {key: [line for line in lines if line.segment.key == key] for key in segments()}
    return {key: members for key, members in groups.items() if members}
