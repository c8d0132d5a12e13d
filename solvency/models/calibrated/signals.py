"""What a triangle shows about its own reserve, as amounts that the calibration weighs."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.models.calibrated import views
from solvency.reserving.book import Book
from solvency.reserving.choice import ladder_of
from solvency.reserving.development import Development
from solvency.reserving.errors.closed_form import MackErrors
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.judgement import Judgement
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.results.backtest import HORIZONS, Horizon

Data = Literal["paid", "paid_premium", "paid_incurred", "paid_incurred_premium"]

# Mack's error can vanish by chance, and model error does not: no fitted triangle had much less.
LEAST_ERROR = 0.02  # of the volume at risk
_WIDEST = 5.0  # times the size of the book: the bound that a spread signal approaches


@dataclass(frozen=True, kw_only=True)
class Signals:
    """For one horizon, in money."""

    pulls: dict[str, float]  # by view, how far it puts the outcome above the chain ladder's
    spreads: dict[str, float]
    floored: bool  # Mack's error was raised to LEAST_ERROR


@dataclass(frozen=True, kw_only=True)
class Reading:
    data: Data  # what could be used
    size: float  # the larger of the expected payments and the case reserves
    signals: dict[Horizon, Signals]
    errors: MackErrors
    messages: tuple[Message, ...]


def read_signals(reserve: ChainLadder) -> Reading:
    errors = mack_errors(reserve)
    plain, uplift = _without_inflation(reserve)
    opinions, messages = {"recent": views.recent_view(plain)}, []
    size, incurred_error = _gross(plain), None
    if reserve.book.incurred is not None:
        try:
            case_reserves = reserve.book.incurred.values - plain.triangle.values
            size = max(size, _case_total(plain.fit, case_reserves))
            incurred_error = _incurred_error(reserve.book)
            opinions["case"] = views.case_view(plain, case_reserves)
        except NotApplicable as reason:
            size = _gross(plain)
            text = f"The incurred triangle is not used. {reason}"
            messages.append(Message("incurred_not_used", text))
    if (premium := reserve.book.premium) is not None:
        if (premium > 0).all():
            opinions["premium"] = views.premium_view(plain, premium)
        else:
            text = "Premium is not used, since it is not above zero for every origin."
            messages.append(Message("premium_not_used", text))
    signals = {}
    for horizon in HORIZONS:
        error = float(errors.by_year[0] if horizon == "one_year" else errors.total) / uplift
        found = _signals(plain, horizon, opinions, error, incurred_error, size)
        signals[horizon] = replace(
            found,
            pulls={name: uplift * amount for name, amount in found.pulls.items()},
            spreads={name: uplift * amount for name, amount in found.spreads.items()},
        )
    with_premium: Data = "paid_incurred_premium" if "case" in opinions else "paid_premium"
    without: Data = "paid_incurred" if "case" in opinions else "paid"
    return Reading(
        data=with_premium if "premium" in opinions else without,
        size=uplift * size,
        signals=signals,
        errors=errors,
        messages=tuple(messages),
    )


def _signals(
    reserve: ChainLadder,
    horizon: Horizon,
    opinions: dict[str, Matrix],
    error: float,
    incurred_error: float | None,
    size: float,
) -> Signals:
    fit, effects = reserve.fit, _effects(reserve, horizon)
    volume = float(np.abs(effects * reserve.bases * (fit.factors - 1)).sum())
    expected, inside = views.chain_ladder_view(reserve), effects[:, : fit.tail_start]
    if horizon == "ultimate":  # a view's payments carry the actuary's tail with them
        inside = inside * fit.tail_factors.prod()
    gaps = {name: inside * (view - expected) for name, view in opinions.items()}
    free = _left_to_the_data(reserve)
    pulls = {name: _bounded(gap[free].sum(), size) for name, gap in gaps.items()}
    floored, error = error < LEAST_ERROR * volume, max(error, LEAST_ERROR * volume)
    spreads = {"error_and_volume": math.sqrt(error) * math.sqrt(volume)}
    if incurred_error is None:
        spreads["error"] = error
        spreads["adverse_trend"] = max(_bounded(gaps["recent"].sum(), size), 0.0)
    else:
        spreads["incurred_error"] = incurred_error
    for name in ("case", "premium"):
        if name in gaps:
            spreads[f"{name}_disagreement"] = math.hypot(*gaps[name].sum(axis=1))
    spreads = {name: _bounded(amount, _WIDEST * size) for name, amount in spreads.items()}
    return Signals(pulls=pulls, spreads=spreads, floored=floored)


def _effects(reserve: ChainLadder, horizon: Horizon) -> Matrix:
    """By origin and step, what one more unit of expected payment adds to the outcome.

    At one year only next year's payments count, but re-reserving magnifies them: they are
    projected to ultimate, and they move the factor that younger origins have still to take.
    """
    fit = reserve.fit
    steps, latest = np.arange(len(fit.factors)), fit.reached[:, None]
    if horizon == "ultimate":
        return (steps >= latest).astype(np.float64)
    now, follows_paid = steps == latest, ~reserve.on_premium[:, None]
    to_ultimate = np.append(np.cumprod(fit.factors[:0:-1])[::-1], 1.0)
    waiting = (reserve.bases * (steps > latest) * follows_paid).sum(axis=0)
    share = quotient(waiting, fit.steps.volumes + (reserve.bases * now).sum(axis=0))
    return np.asarray(now * (np.where(follows_paid, to_ultimate, 1.0) + share * to_ultimate))


def _left_to_the_data(reserve: ChainLadder) -> Mask:
    """Where the actuary has chosen the estimate, no view moves it. It still widens the range."""
    free = np.ones(reserve.fit.ratios_used.shape, dtype=np.bool_)
    free[reserve.on_premium] = False
    free[:, reserve.fit.steps.selected[: reserve.fit.tail_start]] = False
    return free


def _bounded(amount: float, bound: float) -> float:
    """Close to `amount` while that is small, and never beyond the bound."""
    return bound * math.tanh(amount / bound) if bound else 0.0


def _gross(reserve: ChainLadder) -> float:
    """Expected payments, with recoveries added rather than netted off."""
    return float(np.abs(reserve.nominal.weights * reserve.expected).sum())


def _without_inflation(reserve: ChainLadder) -> tuple[ChainLadder, float]:
    """Views compare money as it was paid; the inflation assumption then scales them all alike."""
    if reserve.book.judgement.inflation is None:
        return reserve, 1.0
    plain = ladder_of(reserve.book.judged(inflation=None))
    return plain, _gross(reserve) / _gross(plain) if _gross(reserve) and _gross(plain) else 1.0


def _case_total(fit: Development, case_reserves: Matrix) -> float:
    latest: Vector = case_reserves[np.arange(len(case_reserves)), fit.triangle.latest]
    total = float(latest[fit.triangle.latest < len(fit.factors)].sum())
    if np.isnan(case_reserves).sum() > np.isnan(fit.triangle.values).sum():
        raise NotApplicable("It lacks cells that the paid triangle has.")
    if total <= 0:
        raise NotApplicable("It shows no case reserves: it does not exceed paid on open origins.")
    return total


def _incurred_error(book: Book) -> float:
    judgement = Judgement(exclude=book.judgement.exclude)
    incurred = Book(incurred=book.incurred, basis="incurred", judgement=judgement)
    return mack_errors(ladder_of(incurred)).total
