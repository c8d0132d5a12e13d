"""Mack's tests of the chain-ladder assumptions, and the residuals of his model.

Mack (1994), Measuring the Variability of Chain Ladder Reserve Estimates, Appendices G and H.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist, median

import numpy as np

from solvency.arrays import Indices, Matrix, Vector, quotient
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_ends, ratio_residuals
from solvency.results.assumptions import Assumptions, AssumptionTest, Residual, ResidualGroup
from solvency.triangles.triangle import Triangle

_DIGITS = 12  # ratios that agree this far are ties: the rest is rounding


@dataclass(frozen=True, kw_only=True)
class _Test:
    name: str
    criterion: str
    level: float
    below: str  # what a statistic under the range points to
    above: str

    def not_testable(self, reason: str) -> AssumptionTest:
        return AssumptionTest(
            name=self.name,
            criterion=self.criterion,
            level=self.level,
            result="not_testable",
            reason=reason,
        )

    def reach(self, variance: float) -> float:
        return NormalDist().inv_cdf((1 + self.level) / 2) * math.sqrt(variance)

    def judge(self, statistic: float, expected: float, variance: float) -> AssumptionTest:
        gap, reach = statistic - expected, self.reach(variance)
        passed = abs(gap) <= reach
        return AssumptionTest(
            name=self.name,
            criterion=self.criterion,
            level=self.level,
            result="passed" if passed else "failed",
            reason=None if passed else self.below if gap < 0 else self.above,
            statistic=statistic,
            expected=expected,
            variance=variance,
            lower=expected - reach,
            upper=expected + reach,
            p_value=math.erfc(abs(gap) / math.sqrt(2 * variance)),
        )


_CALENDAR = _Test(
    name="Calendar-year effects",
    criterion="High and low link ratios mix on the diagonals: the count lies in its 95% range.",
    level=0.95,
    below="High or low link ratios gather on the same diagonals, as after a change in inflation "
    "or in claims handling.",
    above="High and low link ratios are spread over the diagonals more evenly than chance allows.",
)
_CORRELATION = _Test(
    name="Correlation between factors",
    criterion="The rank correlation of successive link ratios lies in its 50% range. The range is "
    "strict: half of all uncorrelated triangles fall outside it.",
    level=0.5,
    below="A high link ratio tends to be followed by a low one.",
    above="A high link ratio tends to be followed by another.",
)


def assumption_tests(fit: Development) -> Assumptions:
    """Both tests, on the link ratios that the factors rest on."""
    ratios = quotient(*ratio_ends(fit.triangle, fit.ratios_used)[::-1], np.nan).round(_DIGITS)
    return Assumptions(
        calendar_years=_calendar_test(ratios, fit.triangle.diagonals[:, 1:]),
        factor_correlation=_correlation_test(ratios),
    )


def check_assumptions(fit: Development) -> Assumptions:
    """The tests, with the residuals of those link ratios."""
    triangle, tests = fit.triangle, assumption_tests(fit)
    diagonals = triangle.diagonals[:, 1:]
    misses, exists = ratio_residuals(triangle, fit.ratios_used)
    # A step with one ratio or no spread has residuals of zero by construction.
    rows, steps = np.nonzero(exists & misses.any(axis=0) & (exists.sum(axis=0) > 1))
    values, calendar = misses[rows, steps] / fit.sigmas[steps], diagonals[rows, steps]
    return Assumptions(
        calendar_years=tests.calendar_years,
        factor_correlation=tests.factor_correlation,
        residuals=tuple(
            Residual(origin=triangle.origins[i], development=j + 1, calendar=k + 1, value=value)
            for i, j, k, value in zip(
                rows.tolist(), steps.tolist(), calendar.tolist(), values.tolist(), strict=True
            )
        ),
        by_origin=_groups(values, rows, lambda i: triangle.origins[i]),
        by_development=_groups(values, steps, lambda j: str(j + 1)),
        by_calendar=_groups(values, calendar, lambda k: _calendar_label(triangle, k)),
    )


def _calendar_test(ratios: Matrix, diagonals: Indices) -> AssumptionTest:
    """Z: over the diagonals, the rarer of the ratios above and below their column's median."""
    sides = np.zeros(ratios.shape)
    for step, column in enumerate(ratios.T):
        known = ~np.isnan(column)
        if known.any():
            sides[known, step] = np.sign(column[known] - median(column[known].tolist()))
    size = int(diagonals.max(initial=0)) + 1
    high, low = (np.bincount(diagonals[sides == side], minlength=size) for side in (1, -1))
    moments = [_rarer_side_moments(count) for count in (high + low).tolist() if count > 1]
    expected, variance = sum(m[0] for m in moments), sum(m[1] for m in moments)
    # Where even Z = 0 lies inside the range, the test could only ever pass.
    if expected <= _CALENDAR.reach(variance):
        return _CALENDAR.not_testable(
            "Too few link ratios differ from their column's median for any effect to show."
        )
    return _CALENDAR.judge(float(np.minimum(high, low).sum()), expected, variance)


def _rarer_side_moments(count: int) -> tuple[float, float]:
    """Mean and variance of the smaller of heads and tails in `count` fair tosses."""
    middle = math.comb(count - 1, (count - 1) // 2) / 2**count
    mean = count * (0.5 - middle)
    return mean, count * (count - 1) * (0.25 - middle) + mean - mean**2


def _correlation_test(ratios: Matrix) -> AssumptionTest:
    """T: Spearman's correlations of neighbouring columns, weighted by their inverse variances."""
    total = weight = 0.0
    for step in range(1, ratios.shape[1]):
        pairs = ratios[:, step - 1 : step + 1]
        before, after = map(_centred_ranks, pairs[~np.isnan(pairs).any(axis=1)].T)
        spread = math.sqrt((before @ before) * (after @ after))
        if spread:  # a column of equal ratios has no order to correlate
            total += (len(before) - 1) * float(before @ after) / spread
            weight += len(before) - 1
    # A lone pair of origins correlates at 1 or -1, and could only ever fail.
    if weight < 2:
        return _CORRELATION.not_testable(
            "Too few origins have unequal link ratios in two successive development periods."
        )
    return _CORRELATION.judge(total / weight, 0.0, 1 / weight)


def _centred_ranks(values: Vector) -> Vector:
    """Ranks less their mean; ties share their average rank."""
    ordered = np.sort(values)
    ends = np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")
    return np.asarray((ends - len(values)) / 2)


def _groups(
    values: Vector, keys: Indices, label: Callable[[int], str]
) -> tuple[ResidualGroup, ...]:
    members = {key: values[keys == key] for key in np.unique(keys).tolist()}
    return tuple(
        ResidualGroup(
            position=key + 1,
            label=label(key),
            count=len(group),
            mean=float(group.mean()),
            sd=float(group.std(ddof=1)) if len(group) > 1 else None,
        )
        for key, group in members.items()
    )


def _calendar_label(triangle: Triangle, diagonal: int) -> str:
    end = triangle.diagonal_date(diagonal)
    if end is None:
        return str(diagonal + 1)
    whole_year = triangle.periods_per_year == 1 and end.month == 12
    return str(end.year) if whole_year else f"{end.year}-{end.month:02d}"
