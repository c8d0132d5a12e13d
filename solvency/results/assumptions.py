"""Whether a triangle looks as the chain ladder assumes."""

from typing import Literal

from solvency.results.stored import Stored

# The p-value below which a failed test of an assumption is a failed check. Mack's own range for
# factor correlation fails half of sound triangles: too many to be news.
SIGNIFICANT = 0.05


class AssumptionTest(Stored):
    """One test. The figures are None, and `reason` says why, where it is not testable."""

    name: str
    criterion: str
    level: float  # the chance that the statistic lies in the range when the assumption holds
    result: Literal["passed", "failed", "not_testable"]
    reason: str | None = None  # what a failure points to, or why there is no test
    statistic: float | None = None
    expected: float | None = None
    variance: float | None = None
    lower: float | None = None
    upper: float | None = None
    p_value: float | None = None  # two-sided, by the normal approximation

    @property
    def verdict(self) -> str:
        """What the reader is told: `result`, but failed only where that is a failed check."""
        chance = self.result == "failed" and (self.p_value or 0.0) >= SIGNIFICANT
        return "passed" if chance else self.result


class Residual(Stored):
    """A link ratio's distance from its factor, in standard deviations of Mack's model."""

    origin: str
    development: int  # the ratio runs from this period, counted from 1, to the next
    calendar: int  # the diagonal on which the ratio ends; the first amount is on diagonal 1
    value: float


class ResidualGroup(Stored):
    """The residuals of one origin, development period or calendar period."""

    position: int  # counted from 1: the origin's row, or a residual's `development` or `calendar`
    label: str
    count: int
    mean: float
    sd: float | None  # None for a single residual


class Assumptions(Stored):
    calendar_years: AssumptionTest
    factor_correlation: AssumptionTest
    residuals: tuple[Residual, ...] = ()
    by_origin: tuple[ResidualGroup, ...] = ()
    by_development: tuple[ResidualGroup, ...] = ()
    by_calendar: tuple[ResidualGroup, ...] = ()

    @property
    def tests(self) -> tuple[AssumptionTest, ...]:
        return (self.calendar_years, self.factor_correlation)
