"""Premium and prior loss ratios that cannot be those of these claims."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvency.arrays import Vector, quotient
from solvency.messages import Message, failed_check, listed
from solvency.reserving.checks.effect import (
    CHECK_UNIT,
    Effect,
    amount,
    out_of_scale,
    reserve_or_none,
)
from solvency.reserving.reserve import Reserve

_FAR_PREMIUM = 50.0  # times the premium of the origins around it
_AROUND = 2
_FAR_RATIO = 4.0  # times the loss ratio of the book's own claims


def on_premium(reserve: Reserve) -> Iterator[Message]:
    book = reserve.book
    if book.premium is None:
        return
    # Ultimates that rest on the premium would be in its unit, whatever that is.
    plain = reserve_or_none(book.ladder_on(book.basis)) or reserve
    claims = plain.ultimates * plain.triangle.elapsed
    if found := _on_origins(reserve, book.premium, claims):
        yield found
    elif out_of_scale(premium := float(book.premium.sum()), total := float(claims.sum())):
        meant = replace(book, premium=book.premium * (1e3 if premium < total else 1e-3))
        yield failed_check(
            "premium_out_of_scale",
            f"Earned premium of {premium:,.0f} in all is out of scale with ultimate claims of "
            f"{total:,.0f}.{Effect.of(book, meant).told('with it rescaled by 1,000')} {CHECK_UNIT}",
        )
    else:
        yield from _on_loss_ratios(reserve, book.premium, claims)


def _on_origins(reserve: Reserve, premium: Vector, claims: Vector) -> Message | None:
    """An origin's premium is far from its neighbours', and its claims do not follow it."""
    book, elapsed = reserve.book, reserve.triangle.elapsed
    times, follows = _against_neighbours(premium / elapsed), _against_neighbours(claims / elapsed)
    large = (times > _FAR_PREMIUM) & (follows < np.sqrt(np.abs(times)))
    # With no claims, little premium is a closed book, unless the reserve rests on that premium.
    doubted = (follows > np.sqrt(np.abs(times))) | ((follows == 0) & reserve.on_premium)
    odd = large | ((times > 0) & (times < 1 / _FAR_PREMIUM) & doubted)
    if not odd.any():
        return None
    meant = replace(book, premium=premium / np.where(odd, times, 1.0))
    found = (
        f"origin {reserve.triangle.origins[row]} ({amount(premium[row])}, beside about "
        f"{amount(premium[row] / times[row])})"
        for row in np.flatnonzero(odd)
    )
    return failed_check(
        "origin_premium_out_of_scale",
        f"Earned premium is out of scale with the other origins' for {listed(found, 3)}."
        f"{Effect.of(book, meant).told('with premium like theirs')} Check its unit.",
    )


def _against_neighbours(amounts: Vector) -> Vector:
    """Each amount over the median of the nearest ones, itself among them."""
    width = min(len(amounts), 2 * _AROUND + 1)
    medians = np.median(np.lib.stride_tricks.sliding_window_view(amounts, width), axis=1)
    windows = np.clip(np.arange(len(amounts)) - _AROUND, 0, len(medians) - 1)
    return quotient(amounts, medians[windows], 1.0)


def _on_loss_ratios(reserve: Reserve, premium: Vector, claims: Vector) -> Iterator[Message]:
    book, exposure = reserve.book, reserve.book.judgement.exposure
    if exposure is None or exposure.loss_ratio is None or min(claims.sum(), premium.sum()) <= 0:
        return
    own, given = float(claims.sum() / premium.sum()), exposure.loss_ratio
    ratios = given if isinstance(given, dict) else {"": given}
    far = {key: one for key, one in ratios.items() if not 1 / _FAR_RATIO < one / own < _FAR_RATIO}
    if not far:
        return
    meant = ratios | dict.fromkeys(far, own) if isinstance(given, dict) else own
    effect = Effect.of(
        book, book.judged(exposure=exposure.model_copy(update={"loss_ratio": meant}))
    )
    if effect.moves_reserve():
        found = (f"{100 * one:g}%" + f" for origin {key}" * bool(key) for key, one in far.items())
        yield failed_check(
            "loss_ratio_far_from_data",
            f"The prior loss ratio is {listed(found, 3)}, where the claims give {own:.1%}."
            f"{effect.told('at that ratio')} Check the premium's unit, and that 70% is written "
            "70% or 0.7.",
        )
