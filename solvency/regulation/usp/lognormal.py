"""The lognormal model behind the premium method and reserve method 1 (Annex XVII B and C)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.regulation.inputs import History

_GAMMA = (-20.0, 5.0)
_DELTAS = np.linspace(0, 1, 41)


@dataclass(frozen=True, kw_only=True)
class LognormalFit:
    delta: float  # 0: variance proportional to volume; 1: to its square
    gamma: float  # the logarithm of the coefficient of variation
    objective: float
    sigma_hat: float
    residuals: Vector  # standard normal if the model holds

    @property
    def length_factor(self) -> float:
        return math.sqrt((len(self.residuals) + 1) / (len(self.residuals) - 1))


def fit_lognormal(history: History) -> LognormalFit:
    """Maximum likelihood. The optimum often lies at an end of delta's range, so that is scanned."""
    volumes = np.array(history.volumes)
    logs = np.log(np.array(history.outcomes) / volumes)
    if np.ptp(logs) < 1e-7:
        raise NotApplicable("Every year has the same ratio of outcome to volume: nothing varies.")

    def best(delta: float) -> LognormalFit:
        return _minimum(lambda gamma: _fit(volumes, logs, delta, gamma), *_GAMMA)

    scan = [best(delta) for delta in _DELTAS.tolist()]
    place = int(np.argmin([fit.objective for fit in scan]))
    around = _DELTAS[max(place - 1, 0) : place + 2]
    fit = min(scan[place], _minimum(best, around[0], around[-1]), key=lambda fit: fit.objective)
    if fit.gamma > _GAMMA[1] - 0.01:
        raise NotApplicable("The outcomes vary too widely for a lognormal: check their units.")
    return fit


def _minimum(fit: Callable[[float], LognormalFit], low: float, high: float) -> LognormalFit:
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(
        lambda x: fit(x).objective, bounds=(low, high), method="bounded", options={"xatol": 1e-10}
    )
    return fit(float(found.x))


def _fit(volumes: Vector, logs: Vector, delta: float, gamma: float) -> LognormalFit:
    """`precisions` are the Annex's pi, and `level` is ln(sigma hat) less gamma."""
    precisions = 1 / np.log1p(((1 - delta) * volumes.mean() / volumes + delta) * np.exp(2 * gamma))
    level = (len(logs) / 2 + precisions @ logs) / precisions.sum()
    residuals = np.sqrt(precisions) * (logs + 1 / (2 * precisions) - level)
    return LognormalFit(
        delta=delta,
        gamma=gamma,
        objective=float(residuals @ residuals - np.log(precisions).sum()),
        sigma_hat=math.exp(gamma + level),
        residuals=residuals,
    )
