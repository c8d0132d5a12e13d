"""What one method says about one window, from its upper triangle alone."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy.special import ndtr

from solvency.backtest.formula import formula_capital
from solvency.backtest.windows import Window
from solvency.errors import InputError, NotApplicable, describe
from solvency.results.backtest import STANDARD_FORMULA, Horizon
from solvency.results.method import LEVEL
from solvency.results.stored import Stored
from solvency.risk.assessment import Assessment
from solvency.risk.line import assess_book
from solvency.sampling.pool import Inline

SCORES = np.linspace(-4, 4, 81)  # standard normal


class Forecast(Stored):
    estimate: float  # the mean, or the median where the mean is infinite
    quantile: float | None = None  # at 99.5%; None for a point estimate
    # The probability given to an outcome no worse than the real one.
    percentile: float | None = None
    curve: tuple[float, ...] = ()  # the quantiles at `SCORES`, from which lines are joined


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
    if window.segment is None:
        raise NotApplicable("The line has no Solvency II segment.")
    quantile = window.reserve * (1 + formula_capital(window.segment))
    return Prediction(forecasts={"one_year": Forecast(estimate=window.reserve, quantile=quantile)})


def _forecasts(found: Assessment, window: Window) -> dict[Horizon, Forecast]:
    if found.outlook is None:
        if "ultimate" not in window.outcomes:
            raise NotApplicable("It gives a reserve only, and the ultimate outcome is not known.")
        return {"ultimate": Forecast.model_validate({"estimate": found.result.reserve})}
    forecasts = {}
    for horizon in window.outcomes:
        distribution = getattr(found.outlook, horizon)
        median, quantile, *curve = distribution.quantiles(np.r_[0.5, LEVEL, ndtr(SCORES)]).tolist()
        forecasts[horizon] = Forecast(
            estimate=median if distribution.mean is None else distribution.mean,
            quantile=quantile,
            percentile=distribution.cdf(window.outcomes[horizon]),
            curve=tuple(curve),
        )
    return forecasts
