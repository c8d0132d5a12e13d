"""The actuary in the box: the reserving method applied again after each simulated year.

Only running column sums change, so a year costs a step for each origin and never a refit.
Every array has the draws as its last axis.
"""

from typing import NamedTuple

import numpy as np

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.compiled import borrowing_kernel, kernel
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_ends
from solvency.reserving.reserve import PriorRule
from solvency.reserving.valuation import Valuation


class _Plan(NamedTuple):
    """What happens in each future year, whatever the amounts."""

    order: Indices  # the future cells, year after year
    year_starts: Indices  # into `order`
    rows: Indices
    steps: Indices  # the step that leads to each cell
    weights: Vector  # of each cell
    opening: Vector  # today's factors
    least: Vector  # the lowest that they are taken at, beside a prior
    positions: Indices  # by year and origin, the column reached when the year starts
    next_weights: Matrix  # by year and origin, the weight of the first cell after that year
    growth: float
    learning: int  # the steps whose factors follow the new ratios
    floor: float  # a volume this small is rounding noise around zero
    window: int  # years after which a simulated ratio leaves the factors
    rolls: Mask  # the steps that it leaves
    leaving: Matrix  # by year, the volume and surprise of each step's observed ratios that leave


class _State(NamedTuple):
    latest: Matrix  # cumulative amounts by origin
    lagged: Matrix  # the same, `window` years earlier
    settled: Matrix  # offsets plus the weighted increments so far
    volumes: Matrix  # by step
    surprises: Matrix  # by step, amounts arising beyond what today's factor expects
    factors: Matrix
    to_come: Matrix  # by step, the value still to arise from one unit
    developed: Matrix  # by column, the share of the ultimate; only beside a prior
    starts: Matrix  # by origin, the amounts that the factors are applied to


@borrowing_kernel
def _advance(plan: _Plan, state: _State, payments: Matrix, year: int) -> None:
    """Add a year's diagonals, and estimate the factors again."""
    latest, lagged, settled, volumes, surprises, factors = state[:6]
    count = payments.shape[1]
    for cell in plan.order[plan.year_starts[year] : plan.year_starts[year + 1]]:
        row, step, weight = plan.rows[cell], plan.steps[cell], plan.weights[cell]
        expected = plan.opening[step] - 1
        for draw in range(count):
            before, amount = latest[row, draw], payments[cell, draw]
            latest[row, draw] = before + amount
            settled[row, draw] += weight * amount
            volumes[step, draw] += before
            surprises[step, draw] += amount - expected * before
    old = year - plan.window
    if old >= 0:
        for cell in plan.order[plan.year_starts[old] : plan.year_starts[old + 1]]:
            row, step = plan.rows[cell], plan.steps[cell]
            expected, leaves = plan.opening[step] - 1, 1.0 * plan.rolls[step]
            for draw in range(count):
                before, amount = lagged[row, draw], payments[cell, draw]
                lagged[row, draw] = before + amount
                volumes[step, draw] -= leaves * before
                surprises[step, draw] -= leaves * (amount - expected * before)
    for step in range(plan.positions[year, -1], plan.learning):
        opening, floor = plan.opening[step], plan.floor
        left, left_surprise = plan.leaving[year, 0, step], plan.leaving[year, 1, step]
        for draw in range(count):
            volume = volumes[step, draw] - left
            revision = (surprises[step, draw] - left_surprise) / volume
            factors[step, draw] = opening + (revision if abs(volume) > floor else 0.0)


@kernel
def _cape_cod(
    rule: PriorRule, latest: Matrix, developed: Matrix, columns: Indices, ratios: Matrix
) -> None:
    """Each origin's loss ratio. The decaying sums take one pass in each direction."""
    origins, count = latest.shape
    claims, used_up = np.zeros((origins + 1, count)), np.zeros((origins + 1, count))
    for row in range(origins - 1, -1, -1):
        premium, column = rule.amounts[row], columns[row]
        weight = (premium != 0) / rule.levels[row]
        for draw in range(count):
            claims[row, draw] = weight * latest[row, draw] + rule.decay * claims[row + 1, draw]
            own = premium * developed[column, draw]
            used_up[row, draw] = own + rule.decay * used_up[row + 1, draw]
    older, older_used = claims[origins], used_up[origins]
    for row in range(origins):
        premium, column, level = rule.amounts[row], columns[row], rule.levels[row]
        weight = (premium != 0) / level
        for draw in range(count):
            above, below = claims[row, draw] + older[draw], used_up[row, draw] + older_used[draw]
            ratios[row, draw] = level * above / below if below != 0 else 0.0
            older[draw] = rule.decay * (older[draw] + weight * latest[row, draw])
            older_used[draw] = rule.decay * (older_used[draw] + premium * developed[column, draw])


@kernel
def _weigh_prior(plan: _Plan, rule: PriorRule, state: _State, year: int) -> None:
    """Each origin's `starts` when `year` ends: its claims, weighed against its prior."""
    latest, factors, developed, starts = state.latest, state.factors, state.developed, state.starts
    columns, count = plan.positions[year + 1], latest.shape[1]
    for step in range(len(factors) - 1, columns[-1] - 1, -1):
        least = plan.least[step]
        for draw in range(count):
            factor = factors[step, draw] = max(factors[step, draw], least)
            developed[step, draw] = developed[step + 1, draw] / factor if factor != 0 else 0.0
    _weigh(rule, latest, developed, columns, starts)


@kernel
def _weigh(
    rule: PriorRule, latest: Matrix, developed: Matrix, columns: Indices, starts: Matrix
) -> None:
    count = latest.shape[1]
    if rule.cape_cod:
        _cape_cod(rule, latest, developed, columns, starts)
    for row in range(len(latest)):
        prior, own, mixed, column = (
            rule.amounts[row],
            rule.own[row],
            rule.benktander[row],
            columns[row],
        )
        for draw in range(count):
            share = developed[column, draw]
            expected = prior * share * (starts[row, draw] if rule.cape_cod else 1.0)
            trust = own + mixed * share
            starts[row, draw] = trust * latest[row, draw] + (1 - trust) * expected


@borrowing_kernel
def _close(plan: _Plan, state: _State, year: int, out: Matrix) -> None:
    """Each origin's outstanding amount as it looks when `year` ends."""
    settled, factors, to_come, growth = state.settled, state.factors, state.to_come, plan.growth
    starts, count = state.starts, out.shape[1]
    for step in range(len(factors) - 1, plan.positions[year + 1, -1] - 1, -1):
        for draw in range(count):
            factor = factors[step, draw]
            to_come[step, draw] = (factor - 1) + factor * growth * to_come[step + 1, draw]
    for row in range(len(out)):
        column, weight = plan.positions[year + 1, row], plan.next_weights[year, row]
        for draw in range(count):
            out[row, draw] = settled[row, draw] + weight * starts[row, draw] * to_come[column, draw]


@kernel
def _run_off(
    plan: _Plan, rule: PriorRule | None, state: _State, payments: Matrix, first: int, out: Matrix
) -> None:
    for year in range(first, len(out)):
        _advance(plan, state, payments, year)
        if rule is not None:
            _weigh_prior(plan, rule, state, year)
        _close(plan, state, year, out[year])


@kernel
def project(starts: Matrix, factors: Matrix, rows: Indices, columns: Indices, out: Matrix) -> None:
    """The expected increment of each cell. `starts` is carried forward in place."""
    for cell in range(len(rows)):
        row, step = rows[cell], columns[cell] - 1
        for draw in range(out.shape[1]):
            amount = starts[row, draw] * (factors[step, draw] - 1)
            out[cell, draw] = amount
            starts[row, draw] += amount


def starts_under(fit: Development, rule: PriorRule, latest: Matrix, factors: Matrix) -> Matrix:
    """Today's, in each draw of the triangle's `factors`. Benktander's weights stay as they are."""
    shares = fit.pattern.shares
    developed, starts = np.empty((len(factors) + 1, factors.shape[1])), np.empty_like(latest)
    _develop_back(factors, shares[fit.tail_start], developed)
    columns = fit.triangle.latest
    fixed = rule._replace(own=rule.own + rule.benktander * shares[columns], benktander=0 * rule.own)
    _weigh(fixed, latest, developed, columns, starts)
    return starts


@kernel
def _develop_back(factors: Matrix, last: float, developed: Matrix) -> None:
    developed[-1] = last
    for step in range(len(factors) - 1, -1, -1):
        for draw in range(factors.shape[1]):
            factor = factors[step, draw]
            developed[step, draw] = developed[step + 1, draw] / factor if factor != 0 else 0.0


class Rereserving:
    """Re-reserves simulated increments, which have a row for each of `fit.future`."""

    def __init__(self, fit: Development, valuation: Valuation, rule: PriorRule | None) -> None:
        """`valuation` is undiscounted. With no `rule`, each origin develops its own amounts."""
        self._fit, self._offsets, self._rule = fit, valuation.offsets, rule
        self._curve = fit.curve
        self._plan = _plan(fit, valuation, fit.tail_start if self._curve else len(fit.factors))

    def run(
        self, payments: Matrix, held: Vector | None = None, *, by_cell: bool = False
    ) -> tuple[Matrix, Matrix | None, int]:
        """The estimates by year and origin, the first year by cell, and the curves kept.

        The first year, from which any other valuation follows, holds next year's increments and
        then those expected. It is given only with `by_cell`. `held` is the share of each origin's
        expected increments that its reserve holds, if not all.
        """
        fit, plan, count = self._fit, self._plan, payments.shape[1]
        if held is not None:
            plan = plan._replace(next_weights=plan.next_weights * held)
        state, horizon = self._opening_state(count), fit.future.horizon
        estimates = np.empty((horizon, len(self._offsets), count))
        first_year, kept = None, 0
        # A curve is fitted between the kernels; the other years need no help.
        attended = fit.cells.horizon if self._curve else int(by_cell)
        for year in range(attended):
            _advance(plan, state, payments, year)
            if self._curve and year < fit.cells.horizon:
                tail, decays = self._curve.extend(state.factors[: fit.tail_start])
                np.copyto(state.factors[fit.tail_start :], tail, where=decays)
                kept += int((~decays).sum())
            if self._rule:
                _weigh_prior(plan, self._rule, state, year)
            _close(plan, state, year, estimates[year])
            if by_cell and year == 0:
                starts = state.starts if held is None else state.starts * held[:, None]
                first_year = self._completed(payments, starts, state.factors)
        _run_off(plan, self._rule, state, payments, attended, estimates)
        return estimates, first_year, kept

    def _opening_state(self, count: int) -> _State:
        def each_draw(values: Vector) -> Matrix:
            return np.repeat(values[:, None], count, axis=1)

        fit, steps = self._fit, len(self._fit.factors)
        latest = each_draw(fit.triangle.latest_amounts * fit.unseen)
        return _State(
            latest=latest,
            lagged=latest.copy() if self._plan.rolls.any() else latest,
            settled=each_draw(self._offsets),
            volumes=each_draw(fit.steps.volumes),
            surprises=np.zeros((steps, count)),
            factors=each_draw(fit.factors),
            to_come=np.zeros((steps + 1, count)),
            developed=np.ones((steps + 1, count if self._rule else 0)),
            starts=np.empty_like(latest) if self._rule else latest,
        )

    def _completed(self, payments: Matrix, starts: Matrix, factors: Matrix) -> Matrix:
        future = self._fit.future
        later, completed = future.years > 0, payments.copy()
        expected = np.empty((int(later.sum()), payments.shape[1]))
        project(starts.copy(), factors, future.rows[later], future.columns[later], expected)
        completed[later] = expected
        return completed


def _plan(fit: Development, valuation: Valuation, learning: int) -> _Plan:
    future, triangle, steps = fit.future, fit.triangle, len(fit.factors)
    years = np.arange(future.horizon + 1)
    order = np.lexsort((future.columns, future.rows, future.years)).astype(np.int64)
    positions = np.minimum(fit.reached + years[:, None] * triangle.periods_per_year, steps)
    weights = np.zeros((len(triangle.origins), steps + 1))
    weights[future.rows, future.columns - 1] = valuation.weights
    window, rolls, leaving = _rolling(fit)
    return _Plan(
        order=order,
        year_starts=np.searchsorted(future.years[order], years).astype(np.int64),
        rows=future.rows,
        steps=future.columns - 1,
        weights=valuation.weights,
        opening=fit.factors,
        least=fit.least_factors,
        positions=positions,
        next_weights=np.ascontiguousarray(weights[np.arange(len(weights)), positions[1:]]),
        growth=fit.growth,
        learning=learning,
        floor=1e-12 * float(np.abs(triangle.latest_amounts).max()),
        window=window,
        rolls=rolls,
        leaving=leaving,
    )


def _rolling(fit: Development) -> tuple[int, Mask, Matrix]:
    """The window of `latest_years` moves on with the valuation date; selected factors have none."""
    judgement, triangle, horizon = fit.judgement, fit.triangle, fit.future.horizon
    rolls = np.zeros(len(fit.factors), dtype=np.bool_)
    leaving = np.zeros((horizon, 2, len(fit.factors)))
    if judgement.latest_years is None:
        return horizon, rolls, leaving
    window, inside = judgement.latest_years.years, slice(fit.tail_start)
    rolls[inside] = ~fit.steps.selected[inside]
    age = (triangle.last_diagonal - triangle.diagonals[:, 1:]) // triangle.periods_per_year
    for year in range(horizon):
        gone = fit.ratios_used & rolls[inside] & (age + year + 1 >= window)
        before, after = ratio_ends(triangle, gone)
        leaving[year, :, inside] = before.sum(axis=0), (after - fit.factors[inside] * before).sum(0)
    return (window if rolls.any() else horizon), rolls, leaving
