"""What one method says about one window, from its upper triangle alone."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from solvency.backtest.windows import Window
from solvency.errors import InputError, NotApplicable, describe
from solvency.results.backtest import HORIZONS, STANDARD_FORMULA, Horizon
from solvency.results.method import LEVEL
from solvency.results.stored import Stored
from solvency.risk.assessment import Assessment
from solvency.risk.line import assess_book
from solvency.sampling.pool import Inline


class Forecast(Stored):
    estimate: float  # the mean, or the median where the mean is infinite
    quantile: float | None = None  # at 99.5%; None for a point estimate
    percentile: float | None = (
        None  # the probability given to an outcome no worse than the real one
    )


class Prediction(Stored):
    status: Literal["ok", "not_applicable", "failed"] = "ok"
    reason: str | None = None
    flags: tuple[str, ...] = ()
    forecasts: dict[Horizon, Forecast]


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A method as it is to be tested."""

    method: str
    settings: dict[str, Any] = field(default_factory=dict)
    simulations: int
    seed: int


@dataclass(frozen=True)
class Batch:
    trial: Trial
    windows: tuple[Window, ...]


def predict_batch(batch: Batch) -> list[Prediction]:
    return [predict(batch.trial, window) for window in batch.windows]


def predict(trial: Trial, window: Window) -> Prediction:
    """Never raises: a window on which a method breaks is a finding, and is counted."""
    try:
        if trial.method == STANDARD_FORMULA:
            return _standard_formula(window)
        found = assess_book(
            window.book,
            trial.method,
            trial.settings,
            simulations=trial.simulations,
            seed=trial.seed,
            pool=Inline(),
        )
        return Prediction(flags=found.result.flags, forecasts=_forecasts(found, window))
    except (NotApplicable, InputError) as refusal:
        return Prediction(status="not_applicable", reason=str(refusal), forecasts={})
    except Exception as error:
        return Prediction(status="failed", reason=describe(error), forecasts={})


def _standard_formula(window: Window) -> Prediction:
    if window.formula_capital is None:
        raise NotApplicable("The line has no Solvency II segment.")
    quantile = window.reserve * (1 + window.formula_capital)
    return Prediction(forecasts={"one_year": Forecast(estimate=window.reserve, quantile=quantile)})


def _forecasts(found: Assessment, window: Window) -> dict[Horizon, Forecast]:
    if found.outlook is None:
        return {"ultimate": Forecast.model_validate({"estimate": found.result.reserve})}
    forecasts = {}
    for horizon, distribution in zip(
        HORIZONS, (found.outlook.one_year, found.outlook.ultimate), strict=True
    ):
        median, quantile = distribution.quantiles(np.array([0.5, LEVEL]))
        forecasts[horizon] = Forecast(
            estimate=median if distribution.mean is None else distribution.mean,
            quantile=quantile,
            percentile=distribution.cdf(window.outcomes[horizon]),
        )
    return forecasts
