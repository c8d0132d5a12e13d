"""From a triangle to what a Poisson model can take: totals that are not negative, and a fit."""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import NotApplicable
from solvency.reserving.choices.exclusions import select
from solvency.reserving.development import Development
from solvency.reserving.judgement import Judgement
from solvency.reserving.methods.chain_ladder import ChainLadder

_ROUNDING = 1e-12  # of the cumulative amounts that increments were taken from
_MOST_SET_ASIDE = 0.1  # of the absolute amounts
_MOST_COUNTS = 1e13  # beyond which rounding would show in an acceptance ratio
_FIT_ROUNDS = 10_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Counts:
    """The triangle's increments in units of the dispersion, with their maximum-likelihood fit."""

    cells: Matrix  # 0 where not used
    used: Mask
    # Cells from before `latest_years`, or before records began, count by their sum alone: one
    # lump an origin. As in the chain ladder, they then show its size and not its pattern.
    lumped: Mask
    lumps: Vector
    row_totals: Vector  # with the lumps
    column_totals: Vector  # without them
    dispersion: float
    # Fitted, or the chain ladder's for an origin or a column whose cells say nothing.
    sizes: Vector
    shares: Vector
    negative_chances: Vector  # by column, that a future amount is negative
    set_aside: Mask  # origins whose cells had to be left out


def count(reserve: ChainLadder, *, random_signs: bool) -> Counts:
    """Raises `NotApplicable` where the model has no fit or no dispersion."""
    fit, triangle = reserve.fit, reserve.triangle
    noise = _ROUNDING * np.abs(np.nan_to_num(triangle.values)).max(axis=1, keepdims=True)
    amounts = np.where(
        fit.cells_used & (np.abs(triangle.increments) > noise), triangle.increments, 0
    )
    if not amounts.any():
        raise NotApplicable("Every amount in use is zero, so there is nothing to fit.")
    pattern = _chain_ladder_pattern(fit)
    lumped, lumps = _lumps(fit, pattern)
    if random_signs:
        used, cells = fit.cells_used, np.abs(amounts)
        chances = (amounts < 0).sum(axis=0) / np.maximum(used.sum(axis=0), 1)
    else:
        used, cells, chances = _signed(amounts, fit.cells_used, lumps, noise)
    set_aside = np.asarray(fit.cells_used.any(axis=1) & ~used.any(axis=1))
    _refuse_large_gaps(fit, amounts, set_aside)
    lumped, lumps = lumped & ~set_aside[:, None], lumps * ~set_aside

    rows, columns = _totals(cells, noise, axis=1) + lumps, _totals(cells, noise, axis=0)
    sizes, shares = _maximum_likelihood(used, lumped, lumps, rows, columns, pattern)
    dispersion = _dispersion(
        observed=np.append(cells[used], lumps),
        fitted=np.append(np.outer(sizes, shares)[used], sizes * (lumped @ shares)),
        parameters=int(np.count_nonzero(sizes) + np.count_nonzero(shares)) - 1,
    )
    seen = (used | lumped).any(axis=0)
    scale = (np.abs(pattern[seen]).sum() or 1.0) / shares.sum()
    return Counts(
        cells=cells / dispersion,
        used=used,
        lumped=lumped,
        lumps=lumps / dispersion,
        row_totals=rows / dispersion,
        column_totals=columns / dispersion,
        dispersion=dispersion,
        sizes=_with_unfitted(reserve, sizes / scale) / dispersion,
        shares=np.where(seen, shares * scale, np.abs(pattern)),
        negative_chances=np.where(used.any(axis=0), chances, pattern < 0),
        set_aside=set_aside,
    )


def spread(lumped: Mask, lumps: Vector, shares: Vector) -> Vector:
    """By column, what the lumps are expected to hold."""
    return np.asarray(shares * (quotient(lumps, lumped @ shares) @ lumped))


def _lumps(fit: Development, pattern: Vector) -> tuple[Mask, Vector]:
    """Each origin's amount before its first recent cell, with expected recoveries turned over."""
    triangle = fit.triangle
    _, recent = select(triangle, Judgement(latest_years=fit.judgement.latest_years))
    first = recent.argmax(axis=1)  # 0 too for an origin that closed before then, and tells nothing
    lumped = np.arange(recent.shape[1]) < first[:, None]
    amounts = np.where(first > 0, triangle.values[np.arange(len(first)), first - 1], 0.0)
    lumps = amounts * quotient(lumped @ np.abs(pattern), lumped @ pattern)
    usable = (lumps > 0) | (amounts == 0)
    return lumped & usable[:, None], lumps * usable


def _totals(cells: Matrix, noise: Matrix, axis: int) -> Vector:
    """Sums, of which those that cancel are exactly zero whatever the unit."""
    totals = cells.sum(axis=axis)
    return np.where(np.abs(totals) > (noise * (cells != 0)).sum(axis=axis), totals, 0.0)


def _signed(
    amounts: Matrix, used: Mask, lumps: Vector, noise: Matrix
) -> tuple[Mask, Matrix, Vector]:
    """Turn over the columns that net to a recovery; set aside origins left with no positive total.

    Single cells may stay negative: only totals enter the likelihood.
    """
    while True:
        recovers = _totals(amounts * used, noise, axis=0) < 0
        cells = np.where(recovers, -amounts, amounts) * used
        unfit = (_totals(cells, noise, axis=1) + lumps <= 0) & cells.any(axis=1)
        if not unfit.any():
            return used, cells, recovers.astype(np.float64)
        used = used & ~unfit[:, None]


def _refuse_large_gaps(fit: Development, amounts: Matrix, set_aside: Mask) -> None:
    share = np.abs(amounts[set_aside]).sum() / np.abs(amounts).sum()
    if share > _MOST_SET_ASIDE:
        origins = ", ".join(np.array(fit.triangle.origins)[set_aside])
        raise NotApplicable(
            f"Origins that net to nothing or run against the rest ({origins}) hold {share:.0%} of "
            "the movements, and a Poisson model cannot fit them. Exclude the cells at fault, or "
            "set negatives: random_signs."
        )


def _maximum_likelihood(
    used: Mask, lumped: Mask, lumps: Vector, rows: Vector, columns: Vector, pattern: Vector
) -> tuple[Vector, Vector]:
    """Match row and column totals in turn. With nothing excluded this is the chain ladder."""
    weights, sizes = (used | lumped).astype(np.float64), np.zeros(len(rows))
    shares = (np.abs(pattern) + 1e-12) * (columns > 0)
    shares[0] = abs(pattern[0])  # may be known through the lumps alone
    with np.errstate(all="ignore"):
        for _ in range(_FIT_ROUNDS):
            before, sizes = sizes, np.where(rows > 0, rows / (weights @ shares), 0.0)
            totals = columns + spread(lumped, lumps, shares)
            shares = np.where(totals > 0, totals / (sizes @ weights), 0.0)
            if not np.isfinite(sizes.sum() + shares.sum()):
                break
            if (np.abs(sizes - before) <= 1e-10 * sizes).all():
                return sizes, shares
    raise NotApplicable(
        "The Poisson model has no finite fit: the older origins show nothing, on balance, in "
        "periods where later origins have amounts."
    )


def _dispersion(observed: Vector, fitted: Vector, parameters: int) -> float:
    """Pearson's estimate. Empty rows and columns count neither as data nor as parameters."""
    live = fitted > 0
    freedom = live.sum() - parameters
    if freedom < 1:
        raise NotApplicable(
            "There are no more amounts in use than parameters, so the dispersion is unknown."
        )
    misfit = observed[live] - fitted[live]
    dispersion = float((misfit * (misfit / fitted[live])).sum() / freedom)
    if dispersion * _MOST_COUNTS < observed.sum():
        raise NotApplicable("The amounts follow one pattern exactly, so they show no dispersion.")
    return dispersion


def _chain_ladder_pattern(fit: Development) -> Vector:
    factors = fit.factors[: fit.cells_used.shape[1] - 1]
    steps = np.diff(np.cumprod([1.0, *np.where(np.isfinite(factors), factors, 1.0)]), prepend=0.0)
    return np.asarray(steps / np.abs(steps).sum())


def _with_unfitted(reserve: ChainLadder, sizes: Vector) -> Vector:
    """An origin with no fitted size takes the chain ladder's, on the scale of the others."""
    ultimates = np.maximum(reserve.projected[:, reserve.fit.cells_used.shape[1] - 1], 0.0)
    fitted = sizes > 0
    scale = sizes.sum() / ultimates[fitted].sum() if ultimates[fitted].any() else 1.0
    return np.where(fitted, sizes, scale * ultimates)
