"""The JAB chain as a method."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

from solvency.arrays import Matrix
from solvency.errors import NotApplicable
from solvency.models.base import Findings
from solvency.models.paired import PairedEstimate
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.jab import Criterion, JabFit, jab
from solvency.reserving.paired import Pair
from solvency.results.stored import Column, Exhibit
from solvency.schema import Number, Schema

_LEAST_SIGMA = 1e-6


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

    def __init__(self, fit: ChainLadder, settings: JabSettings) -> None:
        if fit.book.basis == "incurred" and fit.book.judgement.tail:
            raise NotApplicable("It projects payments, and the tail given is for incurred amounts.")
        super().__init__(fit, settings)
        self.settings = settings
        self.result = self._fitted(self.pair)
        self.paid, self.incurred = self.result.paid[:, -1], self.pair.incurred.ultimates

    def project_paid(self, pair: Pair) -> Matrix:
        return self._fitted(pair).paid

    def _fitted(self, pair: Pair) -> JabFit:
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
            warnings=(*self._unpaid_origins(), *self._poor_smoothing()),
            flags=() if result.fits_data else ("unstable",),
            diagnostics={
                "smoothing": self.settings.smoothing,
                "sigma_alpha": _finite(result.sigma_alpha),
                "sigma_beta": result.sigma_beta,
                "effective_parameters": result.effective_parameters,
                "criteria": {name: _finite(value) for name, value in result.criteria.items()},
                **series,
            },
            exhibits=(self._exhibit(series),),
        )

    def _poor_smoothing(self) -> tuple[str, ...]:
        if not self.result.fits_data:
            return (
                "The smoothing pulls the factors far from the link ratios. Raise sigma_alpha, or "
                "leave it to be chosen.",
            )
        if self.result.sigma_beta == 0 and self.settings.sigma_beta is None:
            return ("The best smoothing has no slopes, so incurred claims play no part.",)
        return ()

    def _unpaid_origins(self) -> tuple[str, ...]:
        paid = self.pair.paid.triangle
        unpaid = self.pair.ahead.any(axis=1) & (paid.latest_amounts == 0) & (self.incurred > 0)
        if not unpaid.any():
            return ()
        return (
            "The method multiplies payments to date, so it reserves nothing for origins with "
            "incurred claims and no payment: "
            f"{', '.join(paid.origins[row] for row in np.flatnonzero(unpaid))}.",
        )

    def _exhibit(self, series: dict[str, list[float | None]]) -> Exhibit:
        factors = self.pair.paid.factors.tolist()
        names = ("Chain-ladder factor", "Alpha", "Error of alpha", "Beta", "Error of beta")
        alpha, beta = self.result.sigma_alpha, self.result.sigma_beta
        return Exhibit(
            title="Coefficients by development period",
            columns=(
                Column(name="Development", format="count"),
                *(Column(name=name, format="factor") for name in names),
            ),
            rows=tuple(
                (step, *row)
                for step, row in enumerate(zip(factors, *series.values(), strict=True), 1)
            ),
            note="The paid factor is alpha, plus beta times the excess of paid/incurred over its "
            "average. Standard deviation of the change from one period to the next: "
            f"{f'{alpha:.3g}' if math.isfinite(alpha) else 'unlimited'} for alpha and {beta:.3g} "
            "for beta. A coefficient with no standard error is held fixed.",
        )


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
