"""The data conditions of Article 219 and Annex XVII, as a checklist.

The law names the assumptions but no tests. Ours are conventions, each judged at the 5% level.
"""

import math

import numpy as np

from solvency.arrays import Vector
from solvency.regulation.inputs import History, UspInputs
from solvency.regulation.usp.lognormal import LognormalFit
from solvency.reserving.assumptions import check_assumptions
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.results.assumptions import Residual
from solvency.results.regulation import Condition
from solvency.triangles.triangle import Triangle

SIGNIFICANCE = 0.05
IMMATERIAL = 0.01  # of the oldest year's payments
_FEWEST = 4  # points for a test with two parameters


def triangle_conditions(triangle: Triangle, inputs: UspInputs) -> tuple[Condition, ...]:
    """Annex XVII D(2)."""
    years, columns = triangle.values.shape
    size = f"{years} accident years and {columns} development years."
    last = abs(triangle.increments[0, -1]) / triangle.values[0, -1]
    tests = check_assumptions(reserve_of(Book(paid=triangle)).fit)
    return (
        _checked("Enough consecutive accident and development years", True, size),
        _checked("No fewer accident years than development years", years >= columns, size),
        _checked(
            "The oldest year is paid out",
            bool(last <= IMMATERIAL),
            f"Its last year brought {last:.1%} of its payments; {IMMATERIAL:.0%} is taken as "
            "immaterial.",
        ),
        *_stated(inputs, net=True),
        _tested(
            "Accident years are independent",
            "Mack's calendar-year test",
            tests.calendar_years.p_value,
        ),
        _tested(
            "Increments within an accident year are independent",
            "Mack's test of correlation between factors",
            tests.factor_correlation.p_value,
        ),
        _tested(
            "The expected amount is proportional to the previous one",
            "Intercept test by development year, with Bonferroni's correction",
            _intercepts(triangle),
        ),
        _tested(
            "Its variance is proportional to the previous amount",
            "Correlation of absolute residuals with size",
            _residuals_by_size(triangle, tests.residuals),
        ),
    )


def history_conditions(
    history: History, fit: LognormalFit, inputs: UspInputs, *, premium: bool
) -> tuple[Condition, ...]:
    """Annex XVII B(2) and C(2)."""
    from scipy.stats import shapiro

    volumes, outcomes = np.array(history.volumes), np.array(history.outcomes)
    variances = (1 - fit.delta) * volumes.mean() * volumes + fit.delta * volumes**2
    catastrophes = _checked(
        "Claims covered by the catastrophe sub-module are left out", None, "To be confirmed."
    )
    return (
        _checked("Enough consecutive years", True, f"{len(volumes)} years."),
        *_stated(inputs, net=not premium),
        *([catastrophes] if premium else []),
        _tested(
            "The expected outcome is proportional to the volume",
            "Intercept test",
            _intercept(volumes, outcomes, variances),
        ),
        _tested(
            "Its variance is quadratic in the volume",
            "Correlation of absolute residuals with size",
            _correlation(np.log(volumes), np.abs(fit.residuals)),
        ),
        _tested(
            "Outcomes are lognormal", "Shapiro-Wilk test", float(shapiro(fit.residuals).pvalue)
        ),
        _checked(
            "Maximum likelihood is appropriate",
            None,
            f"To be confirmed: the optimum is at delta {fit.delta:.2f} and gamma {fit.gamma:.2f}.",
        ),
    )


def _stated(inputs: UspInputs, *, net: bool) -> list[Condition]:
    """What no test can show, and only the actuary can state."""
    conditions = {"representative": "The data represent the next twelve months"}
    if net:
        conditions["net_of_reinsurance"] = "Net of the reinsurance in place for those months"
    conditions["includes_expenses"] = "Servicing expenses are included"
    return [
        _checked(
            condition,
            stated := getattr(inputs, key),
            f"To be confirmed with usp.{key}." if stated is None else "As stated by the actuary.",
        )
        for key, condition in conditions.items()
    ]


def _checked(condition: str, met: bool | None, detail: str) -> Condition:
    if met is None:
        return Condition(condition=condition, status="unknown", detail=detail)
    return Condition(condition=condition, status="met" if met else "not_met", detail=detail)


def _tested(condition: str, test: str, p_value: float | None) -> Condition:
    if p_value is None:
        return _checked(condition, None, f"{test}: too little data or variation to test.")
    shown = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    return _checked(
        condition, p_value >= SIGNIFICANCE, f"{test}: {shown}, judged at {SIGNIFICANCE:.0%}."
    )


def _intercepts(triangle: Triangle) -> float | None:
    found = []
    for step in range(triangle.values.shape[1] - 1):
        opening, closing = triangle.values[triangle.latest > step, step : step + 2].T
        if (p_value := _intercept(opening, closing, opening)) is not None:
            found.append(p_value)
    return min(1.0, len(found) * min(found)) if found else None


def _intercept(x: Vector, y: Vector, variances: Vector) -> float | None:
    """The p-value of a weighted regression's intercept, which is the slope of y/x on 1/x."""
    return _correlation(x.mean() / x, y / x, x**2 / variances)


def _residuals_by_size(triangle: Triangle, residuals: tuple[Residual, ...]) -> float | None:
    """Size is measured against the other origins at the same age."""
    logs = np.log(triangle.values)
    sizes = logs - np.nanmean(logs, axis=0)
    cells = [(triangle.origins.index(r.origin), r.development - 1) for r in residuals]
    return _correlation(
        np.array([sizes[cell] for cell in cells]), np.abs([r.value for r in residuals])
    )


def _correlation(x: Vector, y: Vector, weights: Vector | None = None) -> float | None:
    """The two-sided p-value of Pearson's correlation, by Student's t."""
    from scipy.special import betainc

    if len(x) < _FEWEST or min(np.ptp(x), np.ptp(y)) < 1e-9:
        return None
    (xx, xy), (_, yy) = np.cov(x, y, aweights=weights, ddof=0)
    unexplained = max(0.0, 1 - (xy / math.sqrt(xx * yy)) ** 2)
    return float(betainc((len(x) - 2) / 2, 0.5, unexplained))
