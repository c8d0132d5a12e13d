"""What a triangle shows about its own reserve, as amounts that the calibration weighs."""

import math
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np

from solvency.arrays import Matrix, quotient
from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.models.calibrated import views
from solvency.models.calibrated.in_years import ladder_with
from solvency.models.calibrated.second import SecondOpinion, case_size, second_opinion
from solvency.reserving.errors.closed_form import MackErrors
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.exposure import Mix
from solvency.reserving.uses import other
from solvency.results.backtest import HORIZONS, Horizon

# What could be used, the basis first.
Data = Literal[
    "paid",
    "paid_premium",
    "paid_incurred",
    "paid_incurred_premium",
    "incurred",
    "incurred_premium",
    "incurred_paid",
    "incurred_paid_premium",
]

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
    """Of a triangle that develops by years."""
    book, errors = reserve.book, mack_errors(reserve)
    plain, uplift = _without_inflation(reserve)
    opinions, messages, second = {"recent": views.recent_view(plain)}, [], None
    if book.paid and book.incurred:
        try:
            second = second_opinion(plain)
            opinions["case"] = second.case_view
        except NotApplicable as reason:
            text = f"The {other(book.basis)} triangle is not used. {reason}"
            messages.append(Message(f"{other(book.basis)}_not_used", text))
    if (premium := book.premium) is not None:
        if (premium > 0).all():
            opinions["premium"] = views.premium_view(plain, premium)
        else:
            text = "Premium is not used, since it is not above zero for every origin."
            messages.append(Message("premium_not_used", text))
    size = max(_gross(plain), case_size(plain) if second or book.basis == "incurred" else 0.0)
    if book.basis == "incurred" and not second:  # its development may well add up to nothing
        size = max(size, errors.total)
    signals = {}
    for horizon in HORIZONS:
        error = float(errors.by_year[0] if horizon == "one_year" else errors.total) / uplift
        found = _signals(plain, horizon, opinions, error, second, size)
        signals[horizon] = replace(
            found,
            pulls={name: uplift * amount for name, amount in found.pulls.items()},
            spreads={name: uplift * amount for name, amount in found.spreads.items()},
        )
    used = [book.basis, *[other(book.basis)] * bool(second), *["premium"] * ("premium" in opinions)]
    return Reading(
        data=cast(Data, "_".join(used)),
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
    second: SecondOpinion | None,
    size: float,
) -> Signals:
    fit, effects = reserve.fit, _effects(reserve, horizon)
    volume = float(np.abs(effects * reserve.bases * (fit.factors - 1)).sum())
    expected, inside = views.chain_ladder_view(reserve), effects[:, : fit.tail_start]
    if horizon == "ultimate":  # a view's payments carry the actuary's tail with them
        inside = inside * fit.tail_factors.prod()
    gaps = {name: inside * (view - expected) for name, view in opinions.items()}
    if second and second.paid_gaps is not None:
        # Case reserves are at risk too. The paid view has no timing, so each step takes a share.
        ahead = np.arange(fit.tail_start) >= fit.triangle.latest[:, None]
        shares = ahead / np.maximum(ahead.sum(axis=1, keepdims=True), 1)
        volume, gaps["paid"] = size, shares * second.paid_gaps[:, None]
    free = _left_to_the_data(reserve)
    pulls = {name: _bounded((free * gap).sum(), size) for name, gap in gaps.items()}
    if reserve.book.basis == "incurred":  # premium follows the market's prices, so it only widens
        pulls.pop("premium", None)
    floored, error = error < LEAST_ERROR * volume, max(error, LEAST_ERROR * volume)
    spreads = {"error_and_volume": math.sqrt(error) * math.sqrt(volume)}
    if second and second.incurred_error is not None:
        spreads["incurred_error"] = second.incurred_error
    else:
        spreads["error"] = error
    if second is None:
        spreads["adverse_trend"] = max(_bounded(gaps["recent"].sum(), size), 0.0)
    for name in ("case", "premium", "paid"):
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
    counted = (reserve.covered * reserve.elapsed)[:, None]  # its weight in a blend, or a part year
    if horizon == "ultimate":
        return np.asarray(counted * (steps >= latest))
    now, trust = steps == latest, reserve.credibility[:, None]
    to_ultimate = np.append(np.cumprod(fit.factors[:0:-1])[::-1], 1.0)
    waiting = (counted * reserve.bases * (steps > latest) * trust).sum(axis=0)
    share = quotient(waiting, fit.steps.volumes + (reserve.bases * now).sum(axis=0))
    own = counted * (trust * to_ultimate + (1 - trust))
    return np.asarray(now * (own + share * to_ultimate))


def _left_to_the_data(reserve: ChainLadder) -> Matrix:
    """As far as the actuary has chosen the estimate, a view only widens the range."""
    chosen = reserve.fit.steps.selected[: reserve.fit.tail_start]
    return np.outer(reserve.credibility, ~chosen)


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
    rule = reserve.rule
    plain = ladder_with(
        reserve.book.judged(inflation=None), rule and Mix(rule.own, rule.benktander)
    )
    return plain, _gross(reserve) / _gross(plain) if _gross(reserve) and _gross(plain) else 1.0
