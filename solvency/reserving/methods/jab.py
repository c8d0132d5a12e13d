"""The JAB chain of Verdier and Klinger.

The paid factor of step j is alpha_j + beta_j x (paid/incurred - its average), with both
coefficients smoothed as random walks (their equations 1.5 and 1.6). Incurred follows its own
chain ladder.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message, failed_check
from solvency.reserving.factors import named, ratio_ends, ratio_residuals
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.paired import NOTHING_TO_RELATE, PaidIncurred
from solvency.reserving.methods.paired_estimate import PairedEstimate
from solvency.results.stored import Exhibit, exhibit
from solvency.schema import Number, Schema

Criterion = Literal["paid_incurred_ratio", "cross_validation"]

# Powers of ten, from the plain chain ladder outwards, so that a tie goes to the simpler model.
_ALPHA_GRID = (math.inf, *(10 ** (power / 2) for power in range(2, -9, -1)))
_BETA_GRID = (0.0, *(10 ** (power / 2) for power in range(-6, 5)))
_REFINEMENTS = (10**0.25, 10**0.125, 10**0.0625)
_TIE = 1e-9
_LEAST_SIGMA = 1e-6
_WORST_MISFIT = 2.0  # weighted squared errors, as a multiple of the chain ladder's


@dataclass(frozen=True, eq=False, kw_only=True)
class JabFit:
    """Vectors have one entry a step. A coefficient that is held fixed has no error."""

    sigma_alpha: float  # infinite: the alphas are free
    sigma_beta: float  # zero: the betas are zero
    alphas: Vector
    betas: Vector
    alpha_errors: Vector
    beta_errors: Vector
    effective_parameters: float
    fits_data: bool  # False where smoothing has pulled the factors far from the link ratios
    criteria: dict[Criterion, float]  # infinite where undefined
    paid: Matrix  # the cumulative square


def jab(
    pair: PaidIncurred,
    criterion: Criterion,
    sigma_alpha: float | None = None,
    sigma_beta: float | None = None,
) -> JabFit:
    """Fit with the smoothing that minimises `criterion`; a sigma that is given stays as it is."""
    regression = _Regression(pair)

    def best(alphas: Sequence[float], betas: Sequence[float]) -> JabFit:
        alphas = alphas if sigma_alpha is None else (sigma_alpha,)
        betas = betas if sigma_beta is None else (sigma_beta,)
        fits = (regression.fit(*sigmas) for sigmas in dict.fromkeys(product(alphas, betas)))
        chosen = next(fits)
        for fit in fits:
            if _rank(fit, criterion, 1 + _TIE) < _rank(chosen, criterion):
                chosen = fit
        return chosen

    fit = best(_ALPHA_GRID, _BETA_GRID)
    for ratio in _REFINEMENTS:
        fit = best(*((s, s * ratio, s / ratio) for s in (fit.sigma_alpha, fit.sigma_beta)))
    pair.check(fit.paid, "paid")
    return fit


def _rank(fit: JabFit, criterion: Criterion, handicap: float = 1.0) -> tuple[bool, bool, float]:
    """Lower is better. Paid can be made to meet incurred by factors that the data reject."""
    value = fit.criteria[criterion]
    return math.isinf(value), not fit.fits_data, value * handicap


class _Regression:
    """The normal equations, in the alphas' departures from the chain ladder, then the betas."""

    def __init__(self, pair: PaidIncurred) -> None:
        self.pair = pair
        fit = pair.paid.fit
        opening = np.maximum(ratio_ends(fit.triangle, fit.ratios_used)[0], 0.0)
        # Equal link ratios have infinite weight: such a step keeps its factor, with no slope.
        self.estimated = (fit.sigmas > 0) & (fit.steps.volumes > 0)
        # Each link ratio's standardised residual, and one over its standard deviation.
        self.residuals = quotient(ratio_residuals(fit.triangle, fit.ratios_used)[0], fit.sigmas)
        self.scales = self.estimated * quotient(np.sqrt(opening), fit.sigmas)
        self.residuals[self.scales == 0] = 0.0
        if not (self.residuals * pair.gaps).any():
            raise NotApplicable(NOTHING_TO_RELATE)
        unrated = pair.ahead.any(axis=1) & (pair.incurred.triangle.latest_amounts == 0)
        for row in np.flatnonzero(unrated & (pair.paid.triangle.latest_amounts > 0)):
            raise NotApplicable(
                f"Origin {pair.paid.triangle.origins[row]} has payments but an incurred amount of "
                "zero, so it has no paid/incurred ratio."
            )

    @cached_property
    def information(self) -> Matrix:
        level, cross, slope = (
            np.diag((self.scales**2 * self.pair.gaps**power).sum(axis=0)) for power in range(3)
        )
        return np.block([[level, cross], [cross, slope]])

    @cached_property
    def scores(self) -> Vector:
        """The alphas' are zero, for the chain ladder's factors solve their equations."""
        slopes = (self.scales * self.pair.gaps * self.residuals).sum(axis=0)
        return np.concatenate([np.zeros(len(slopes)), slopes])

    @cached_property
    def roughness(self) -> Matrix:
        """The sum of squared differences between neighbouring steps, as a quadratic form."""
        known = self.pair.paid.fit.steps.volumes != 0  # a factor with no data is only a placeholder
        differences = np.diff(np.eye(len(known)), axis=0)[known[1:] & known[:-1]]
        return np.asarray(differences.T @ differences)

    @cached_property
    def slope_roughness(self) -> Matrix:
        """Likewise for the betas. Unbroken, it ties each of them to the last, which is zero."""
        differences = np.diff(np.eye(len(self.estimated)), axis=0)
        return np.asarray(differences.T @ differences)

    def fit(self, sigma_alpha: float, sigma_beta: float) -> JabFit:
        factors, steps = self.pair.paid.fit.factors, len(self.estimated)
        # The last slope is zero: one link ratio cannot give two coefficients.
        sloped = self.estimated & (np.arange(steps) < steps - 1) & (sigma_beta > 0)
        free = np.concatenate([self.estimated, sloped])
        matrix, scores = self.information.copy(), self.scores.copy()
        matrix[:steps, :steps] += self.roughness / sigma_alpha**2
        scores[:steps] -= self.roughness @ factors / sigma_alpha**2
        if sigma_beta:
            matrix[steps:, steps:] += self.slope_roughness / sigma_beta**2
        covariance = _inverse(matrix, free)
        moves, betas = np.split(covariance @ scores, 2)
        alpha_errors, beta_errors = np.split(np.sqrt(np.abs(covariance.diagonal())), 2)
        parameters = float((covariance * self.information).sum())
        paid = self._project(factors + moves, betas)
        corrections = moves + betas * self.pair.gaps
        squares = float(((self.residuals - self.scales * corrections) ** 2).sum())
        return JabFit(
            sigma_alpha=sigma_alpha,
            sigma_beta=sigma_beta,
            alphas=factors + moves,
            betas=betas,
            alpha_errors=alpha_errors,
            beta_errors=beta_errors,
            effective_parameters=parameters,
            fits_data=squares <= _WORST_MISFIT * float((self.residuals**2).sum()),
            criteria=self._criteria(paid, squares, parameters),
            paid=paid,
        )

    def _project(self, alphas: Vector, betas: Vector) -> Matrix:
        pair = self.pair
        paid, incurred = pair.paid.triangle.values.copy(), pair.incurred.projected
        with np.errstate(all="ignore"):  # a runaway projection is never chosen
            for step, rows in enumerate(pair.ahead.T):
                opening, factor = paid[rows, step], alphas[step]
                if betas[step] and pair.average_ratios[step]:
                    gaps = opening / incurred[rows, step] - pair.average_ratios[step]
                    factor = factor + betas[step] * gaps
                paid[rows, step + 1] = np.where(opening == 0, 0.0, opening * factor)
        return paid

    def _criteria(self, paid: Matrix, squares: float, parameters: float) -> dict[Criterion, float]:
        projected = paid[:, 1:][self.pair.ahead]
        if not (np.isfinite(projected) & (projected >= 0)).all():
            return {"paid_incurred_ratio": math.inf, "cross_validation": math.inf}
        incurred = self.pair.incurred.projected[:, -1]
        with np.errstate(over="ignore"):
            gaps = quotient(paid[:, -1] - incurred, incurred) ** 2
            ratio_criterion = float(np.arange(len(gaps), 0, -1) @ gaps)
        count = int(np.count_nonzero(self.scales))
        freedom = count - parameters
        return {
            "paid_incurred_ratio": ratio_criterion,
            "cross_validation": count * squares / freedom**2 if freedom >= 1 else math.inf,
        }


def _inverse(matrix: Matrix, free: Mask) -> Matrix:
    """Over the `free` coefficients, and zero elsewhere.

    Weights span many powers of ten, so the matrix is scaled to a unit diagonal first.
    """
    block = np.ix_(free, free)
    roots = np.sqrt(matrix.diagonal()[free])
    scales = np.outer(roots, roots)
    inverse = np.zeros_like(matrix)
    inverse[block] = np.linalg.inv(matrix[block] / scales) / scales
    return inverse


class JabSettings(Schema):
    smoothing: Criterion = "cross_validation"
    sigma_alpha: Annotated[Number, Field(ge=_LEAST_SIGMA, le=1e6)] | None = None
    sigma_beta: Annotated[Number, Field(ge=0, le=1e3)] | None = None

    @field_validator("sigma_beta")
    @classmethod
    def _zero_or_measurable(cls, value: float | None) -> float | None:
        if value and value < _LEAST_SIGMA:
            raise ValueError(f"give 0, or at least {_LEAST_SIGMA:f}")
        return value


class Jab(PairedEstimate):
    """Projects payments on either basis: the incurred triangle only informs them."""

    Settings = JabSettings

    def __init__(self, plain: ChainLadder, settings: JabSettings) -> None:
        if plain.book.basis == "incurred" and plain.book.judgement.tail:
            raise NotApplicable("It projects payments, and the tail given is for incurred amounts.")
        if plain.book.judgement.factors.paid.tail:
            raise NotApplicable("On the incurred basis, only `use: jab` takes the paid tail.")
        super().__init__(plain, settings)
        self.result = self._fitted(self.pair)
        self.last_paid, self.last_incurred = self.result.paid[:, -1], self.pair.incurred.ultimates

    def project_paid(self, pair: PaidIncurred) -> Matrix:
        return self._fitted(pair).paid

    def _fitted(self, pair: PaidIncurred) -> JabFit:
        settings = self.settings
        return jab(pair, settings.smoothing, settings.sigma_alpha, settings.sigma_beta)

    def coefficients(self) -> Findings:
        result = self.result
        series = {
            "alpha": result.alphas.tolist(),
            "alpha_error": [error or None for error in result.alpha_errors.tolist()],
            "beta": result.betas.tolist(),
            "beta_error": [error or None for error in result.beta_errors.tolist()],
        }
        return Findings(
            *self._doubts(),
            self._exhibit(series),
            smoothing=self.settings.smoothing,
            sigma_alpha=_finite(result.sigma_alpha),
            sigma_beta=result.sigma_beta,
            effective_parameters=result.effective_parameters,
            criteria={name: _finite(value) for name, value in result.criteria.items()},
            **series,
        )

    def _doubts(self) -> Iterator[Message]:
        paid, incurred = self.pair.paid.triangle, self.last_incurred
        unpaid = self.pair.ahead.any(axis=1) & (paid.latest_amounts == 0) & (incurred > 0)
        if unpaid.any():
            yield Message(
                "unpaid_origins",
                "The method multiplies payments to date, so it reserves nothing for origins with "
                f"incurred claims and no payment: {named(paid, unpaid)}.",
            )
        if not self.result.fits_data:
            yield failed_check(
                "unstable",
                "The smoothing pulls the factors far from the link ratios. Raise sigma_alpha, or "
                "leave it to be chosen.",
            )
        elif self.result.sigma_beta == 0 and self.settings.sigma_beta is None:
            text = "The best smoothing has no slopes, so incurred claims play no part."
            yield Message("no_slopes", text)

    def _exhibit(self, series: dict[str, list[float | None]]) -> Exhibit:
        factors = self.pair.paid.fit.factors.tolist()
        names = ("Chain-ladder factor", "Alpha", "Error of alpha", "Beta", "Error of beta")
        alpha, beta = self.result.sigma_alpha, self.result.sigma_beta
        return exhibit(
            "Coefficients by development period",
            {"Development": "count", **dict.fromkeys(names, "factor")},
            (
                (step, *row)
                for step, row in enumerate(zip(factors, *series.values(), strict=True), 1)
            ),
            "The paid factor is alpha, plus beta times the excess of paid/incurred over its "
            "average. Standard deviation of the change from one period to the next: "
            f"{f'{alpha:.3g}' if math.isfinite(alpha) else 'unlimited'} for alpha and {beta:.3g} "
            "for beta. A coefficient with no standard error is held fixed.",
        )


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
