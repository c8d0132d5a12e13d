"""Fit the calibrated method to real outcomes, by maximum likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from scipy.optimize import minimize

from solvency.arrays import Vector
from solvency.backtest.predict import Forecast
from solvency.backtest.scores import Case
from solvency.backtest.windows import Window, own_triangle
from solvency.models.calibrated.calibration import Calibration, Parameters
from solvency.models.calibrated.johnson import JohnsonSu
from solvency.models.calibrated.signals import Data, Reading, read_signals
from solvency.reserving.choice import ladder_of
from solvency.results.backtest import HORIZONS, Horizon
from solvency.sampling.distributions import quantile

KINDS: tuple[Data, ...] = get_args(Data)
FOLDS = 5
_DIGITS = 3


@dataclass(frozen=True)
class Example:
    """A window, read with each kind of data on offer. A reading says what it could use."""

    window: Window
    readings: dict[Data, Reading]


def example(window: Window, kinds: Sequence[Data] = KINDS) -> Example:
    """With those of `kinds` that are for the window's basis."""
    readings = {}
    for kind in kinds:
        basis, *others = kind.split("_")
        if basis == window.book.basis:
            book = window.book if {"paid", "incurred"} & {*others} else own_triangle(window.book)
            book = book if "premium" in others else replace(book, premium=None)
            readings[kind] = read_signals(ladder_of(book))
    return Example(window, readings)


def calibrate(examples: Sequence[Example]) -> Calibration:
    return Calibration(
        windows=len({each.window.book.name for each in examples}),
        companies=len({each.window.company for each in examples}),
        last_valuation=max(each.window.year for each in examples),
        parameters={
            kind: {horizon: fit_parameters(examples, kind, horizon) for horizon in HORIZONS}
            for kind in KINDS
        },
    )


def fit_parameters(examples: Sequence[Example], kind: Data, horizon: Horizon) -> Parameters:
    examples = [each for each in examples if kind in each.readings]
    examples = [each for each in examples if each.readings[kind].data == kind]
    signals = [each.readings[kind].signals[horizon] for each in examples]
    reserves = np.array([each.window.reserve for each in examples])
    losses = np.array([each.window.outcomes[horizon] for each in examples]) / reserves - 1
    pulls = np.array([list(each.pulls.values()) for each in signals]) / reserves[:, None]
    spreads = np.array([list(each.spreads.values()) for each in signals]) / reserves[:, None]
    views, terms = pulls.shape[1], spreads.shape[1]

    def surprise(values: Vector) -> float:
        scales = np.sqrt(spreads**2 @ values[views:-2])
        standard = (losses - pulls @ values[:views]) / scales
        return float((np.log(scales) - JohnsonSu(*values[-2:]).log_density(standard)).mean())

    # Squared loadings are fitted, since a loading at zero would have no slope to leave by.
    best = minimize(
        surprise,
        [0.3] * views + [0.3] * terms + [0.4, 0.6],
        method="L-BFGS-B",
        bounds=[(0, 1)] * views + [(1e-8, 25)] * terms + [(-2, 2), (0.1, 2)],
        options={"ftol": 1e-12, "gtol": 1e-6},
    ).x
    weights, loadings = best[:views].round(_DIGITS), np.sqrt(best[views:-2]).round(_DIGITS)
    sizes = np.array([each.readings[kind].size for each in examples])
    widest = (np.sqrt(spreads**2 @ loadings**2) * reserves / sizes).max()
    return Parameters(
        weights=dict(zip(signals[0].pulls, weights.tolist(), strict=True)),
        loadings=dict(zip(signals[0].spreads, loadings.tolist(), strict=True)),
        skew=round(best[-2], _DIGITS),
        tail=round(best[-1], _DIGITS),
        widest=np.ceil(100 * widest) / 100,
    )


def calibrations_by_company(
    fitted_on: Sequence[Example], companies: set[str]
) -> dict[str, Calibration]:
    """For each company, a calibration that has seen neither it nor the rest of its fold."""
    shuffled = np.random.default_rng(0).permutation(sorted(companies))
    calibrations: dict[str, Calibration] = {}
    for fold in range(FOLDS):
        left_out = set(shuffled[fold::FOLDS].tolist())
        fitted = calibrate([each for each in fitted_on if each.window.company not in left_out])
        calibrations |= dict.fromkeys(left_out, fitted)
    return calibrations


def forecast(each: Example, kind: Data, horizon: Horizon, calibration: Calibration) -> Case:
    window, loss = each.window, calibration.losses(each.readings[kind])[horizon]
    return window, Forecast(
        estimate=window.reserve + (loss.mean or 0.0),
        quantile=window.reserve + quantile(loss),
        percentile=loss.cdf(window.outcomes[horizon] - window.reserve),
    )
