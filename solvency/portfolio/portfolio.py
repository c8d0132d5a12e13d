"""A portfolio with every file read: what a run needs, and nothing that can still be missing."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from solvency.arrays import Matrix
from solvency.messages import Message
from solvency.portfolio.files import Copy
from solvency.portfolio.line import Line
from solvency.portfolio.listing.listing import Listing
from solvency.portfolio.spec import DependenceSpec, Overrides
from solvency.regulation.curves import Curve
from solvency.regulation.inputs import PortfolioInputs
from solvency.regulation.law import Rules
from solvency.regulation.line import RegulatoryLine
from solvency.regulation.standard_formula import StandardFormula
from solvency.results.record import ReportOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class Portfolio:
    """Alter it with `dataclasses.replace`. Each line holds its curve for itself."""

    name: str
    valuation_date: date | None  # the file's, or else the triangles' own where they agree
    currency: str | None
    unit: float
    rules: Rules
    curve: Curve | None
    inputs: PortfolioInputs
    simulations: int
    seed: int
    methods: tuple[str, ...]
    dependence: DependenceSpec
    lines: tuple[Line, ...]
    listing: Listing | None = None
    report: ReportOptions
    overrides: Overrides
    copies: tuple[Copy, ...]  # the portfolio file first
    messages: tuple[Message, ...]  # each line holds its own

    @cached_property
    def correlations(self) -> Matrix:
        """Between the lines, in their order: the user's where given, else the law's."""
        return np.array([[self._correlation(a, b) for b in self.lines] for a in self.lines])

    @property
    def regulatory_lines(self) -> tuple[RegulatoryLine, ...]:
        return tuple(line.regulatory for line in self.lines)

    @cached_property
    def formula(self) -> StandardFormula:
        return StandardFormula(rules=self.rules, lines=self.regulatory_lines, own={})

    def on_basic_rates(self) -> "Portfolio":
        """Without any volatility adjustment: itself, where no curve has one."""
        lines = tuple(
            line.discounted_on(basic) if (basic := line.curve and line.curve.unadjusted) else line
            for line in self.lines
        )
        curve = self.curve and (self.curve.unadjusted or self.curve)
        same = curve is self.curve and lines == self.lines
        return self if same else replace(self, curve=curve, lines=lines)

    def _correlation(self, first: Line, second: Line) -> float:
        given = self.dependence.correlations
        if first is second:
            return 1.0
        if isinstance(given, float):
            return given
        if given and first.name in given and second.name in given:
            return given[first.name][list(given).index(second.name)]
        return self.rules.correlation(first.segment, second.segment)
