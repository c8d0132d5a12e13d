"""A reserve whose ultimates come from a method of its own."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from solvency.arrays import Vector
from solvency.findings import Findings
from solvency.reserving.judgement import Choice
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import CashFlows
from solvency.schema import Schema


class Estimate(Reserve):
    """A subclass gives `ultimates`, and raises `NotApplicable` where the data do not suit it.

    A choice of the actuary's that is not in `honours` makes the method not applicable.
    """

    Settings: ClassVar[type[Schema]] = Schema
    honours: ClassVar[frozenset[Choice]] = frozenset()

    def __init__(self, plain: Reserve, settings: Any = None) -> None:
        super().__init__(plain.book, plain.fit)
        self.plain, self.settings = plain, settings
        self.triangle = plain.triangle

    @property
    def rests_on(self) -> Reserve:
        return self.plain

    def outstanding(self, ultimates: Vector) -> Vector:
        return self.plain.outstanding(ultimates)

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        """Ultimates have no dates, so each origin is paid as the chain ladder would pay it."""
        flows = self.plain.cash_flows
        return flows and replace(flows, dated=self.by_origin[:, None] * flows.shares)

    def findings(self) -> Findings:
        return Findings()
