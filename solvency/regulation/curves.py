"""Risk-free rate curves: annually compounded spot rates, as EIOPA publishes them."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.messages import Message
from solvency.readers.rates import read_rates
from solvency.regulation.inputs import Discount

_HIGH_RATE = 0.15


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Call it with times in years for their discount factors.

    Forward rates are constant between maturities, and the last one carries on beyond them.
    """

    maturities: tuple[float, ...]
    rates: tuple[float, ...]
    description: str
    heading: str = ""  # of its column, which may name a country or a currency
    dated: date | None = None  # as its file says
    messages: tuple[Message, ...] = ()
    unadjusted: "Curve | None" = None  # where this one has the volatility adjustment

    def __call__(self, years: Vector) -> Vector:
        times = np.array([0.0, *self.maturities])
        logs = -times * np.log1p([0.0, *self.rates])
        last_forward = (logs[-1] - logs[-2]) / (times[-1] - times[-2])
        beyond = np.maximum(np.asarray(years) - times[-1], 0.0)
        return np.asarray(np.exp(np.interp(years, times, logs) + last_forward * beyond))


def load_curve(discount: Discount | None) -> Curve | None:
    if discount is None:
        return None
    if discount.file is None:
        rate = discount.rate or 0.0
        flat = f"A flat {rate * 100:g}% a year"
        doubt = (
            f"The discount rate is {rate * 100:g}%. A rate of {rate:g}% is written with its sign."
        )
        messages = (Message("high_rate", doubt),) if rate > _HIGH_RATE else ()
        return Curve(maturities=(1.0,), rates=(rate,), description=flat, messages=messages)
    path = Path(discount.file)
    try:
        basic = _from_file(path, discount.curve, None)
        if discount.volatility_adjustment:
            return _from_file(path, discount.curve, basic)
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    return basic


def _from_file(path: Path, name: str | None, basic: Curve | None) -> Curve:
    """The basic curve or, given that, the one with the volatility adjustment."""
    found = read_rates(path, name, adjusted=basic is not None)
    doubt = (
        f"The rate curve reaches {max(found.rates):.1%}. Check that {path.name} holds "
        "decimals (0.025) or rates with a sign (2.5%)."
    )
    return Curve(
        maturities=found.maturities,
        rates=found.rates,
        description=f"{found.title} from {path.name}, to {found.maturities[-1]:g} years",
        heading=found.heading,
        dated=found.dated,
        messages=(Message("high_rate", doubt),) if max(found.rates) > _HIGH_RATE else (),
        unadjusted=basic,
    )
