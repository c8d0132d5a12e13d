"""The path, exposure and calendar terms, which are jointly normal given the latent variances."""

import math

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.compiled import inlined, kernel, summing_kernel
from solvency.models.robust.state import CALENDAR, EXPOSURE, PERSISTENCE, SD, SKEW, Problem, State


@inlined
def regimes(problem: Problem) -> int:
    return 2 if problem.candidates[0] < problem.origins else 1


@inlined
def spline_terms(problem: Problem, state: State) -> int:
    return int(2 * regimes(problem) + state.knot_counts[0] + state.knot_counts[1])


@inlined
def _add_walk(
    precision: Matrix, first: int, length: int, sd: float, persistence: float, drifts: bool
) -> None:
    """Add the prior of levels whose steps are a stationary AR(1), around a drift or around zero.

    The first level is zero, so its slot holds the drift, whose prior is standard normal.
    """
    precision[first, first] += 1.0
    for step in range(1, length):
        weight = (1 - persistence**2 if step == 1 else 1.0) / sd**2
        carried = 0.0 if step == 1 else persistence
        loadings = (1.0, -1 - carried, carried)  # of this level and the two before it
        on_drift = carried - 1 if drifts else 0.0
        precision[first, first] += weight * on_drift**2
        for lag in range(min(3, step)):
            slot = first + step - lag
            precision[slot, first] += weight * loadings[lag] * on_drift
            for earlier in range(lag, min(3, step)):
                precision[slot, first + step - earlier] += (
                    weight * loadings[lag] * loadings[earlier]
                )


@inlined
def _fill_effects(problem: Problem, state: State) -> None:
    """The lower triangle of the precision, and the weighted sums, of exposure and calendar."""
    precision, sums, origins = state.factor, state.solved, problem.origins
    for slot in range(origins + problem.periods):
        sums[slot] = 0.0
        for other in range(slot + 1):
            precision[slot, other] = 0.0
    for walk in (EXPOSURE, CALENDAR):
        first, length = (0, origins) if walk == EXPOSURE else (origins, problem.periods)
        sd, persistence = state.walks[walk, SD], state.walks[walk, PERSISTENCE]
        _add_walk(precision, first, length, sd, persistence, walk == EXPOSURE)
    for cell in range(len(problem.logs)):
        weight = 1 / state.latent[cell]
        weighted = weight * problem.logs[cell] - state.shape[SKEW]
        row, period = problem.rows[cell], origins + problem.diagonals[cell]
        if row > 0:
            precision[row, row] += weight
            precision[period, row] += weight
            sums[row] += weighted
        if period > origins:
            precision[period, period] += weight
            sums[period] += weighted


@inlined
def _fill_spline(problem: Problem, state: State, regime: int, first: int) -> None:
    """Likewise for one regime's spline, whose terms start at row `first` of the basis."""
    precision, basis, origins = state.factor, state.basis, problem.origins
    effects = origins + problem.periods
    changepoint = problem.candidates[state.candidate[0]]
    by_column = np.empty(problem.width)
    for term in range(first, first + 2 + state.knot_counts[regime]):
        slot = effects + term
        knot = state.knots[regime, term - first - 2] if term >= first + 2 else 0.0
        for column in range(problem.width):
            basis[term, column] = 1.0 if term == first else max(column - knot, 0.0)
            by_column[column] = 0.0
        for other in range(slot + 1):
            precision[slot, other] = 0.0
        total = 0.0
        for cell in range(len(problem.logs)):
            row, column = problem.rows[cell], problem.columns[cell]
            if basis[term, column] > 0 and (row >= changepoint) == (regime == 1):
                weight = basis[term, column] / state.latent[cell]
                precision[slot, row] += weight
                precision[slot, origins + problem.diagonals[cell]] += weight
                by_column[column] += weight
                total += weight * problem.logs[cell] - basis[term, column] * state.shape[SKEW]
        state.solved[slot] = total
        precision[slot, 0] = precision[slot, origins] = 0.0  # these two slots hold no level
        for other in range(first, term + 1):
            for column in range(problem.width):
                precision[slot, effects + other] += by_column[column] * basis[other, column]
        precision[slot, slot] += 1 / problem.coefficient_sd**2


@summing_kernel
def factorise(factor: Matrix, solved: Vector, changed: int, size: int) -> float:
    """Cholesky and forward substitution in place, for the last rows; the log of the integral."""
    for row in range(size - changed, size):
        for column in range(row + 1):
            rest = 0.0
            for inner in range(column):
                rest += factor[row, inner] * factor[column, inner]
            rest = factor[row, column] - rest
            if column < row:
                factor[row, column] = rest / factor[column, column]
            elif rest > 0:
                factor[row, row] = math.sqrt(rest)
            else:
                return -math.inf
        known = 0.0
        for inner in range(row):
            known += factor[row, inner] * solved[inner]
        solved[row] = (solved[row] - known) / factor[row, row]
    total = 0.0
    for row in range(size):
        total += solved[row] ** 2 / 2 - math.log(factor[row, row])
    return total


@inlined
def substitute_back(factor: Matrix, values: Vector, size: int) -> None:
    for row in range(size - 1, -1, -1):
        values[row] /= factor[row, row]
        for earlier in range(row):
            values[earlier] -= factor[row, earlier] * values[row]


@kernel
def log_evidence(problem: Problem, state: State, effects_changed: bool) -> float:
    """The log likelihood with every linear term integrated out, up to a constant.

    The spline's rows come last in the factor, so a move of the knots recomputes only those.
    """
    effects = problem.origins + problem.periods
    if effects_changed:
        _fill_effects(problem, state)
    terms = 0
    for regime in range(regimes(problem)):
        _fill_spline(problem, state, regime, terms)
        terms += 2 + state.knot_counts[regime]
    changed = terms + (effects if effects_changed else 0)
    total = factorise(state.factor, state.solved, changed, effects + terms)
    for walk in (EXPOSURE, CALENDAR):
        steps = (problem.origins if walk == EXPOSURE else problem.periods) - 1
        total += math.log(1 - state.walks[walk, PERSISTENCE] ** 2) / 2
        total -= steps * math.log(state.walks[walk, SD])
    return total - terms * math.log(problem.coefficient_sd)


@inlined
def draw_terms(problem: Problem, state: State, paths: Matrix, random: np.random.Generator) -> None:
    """Draw all linear terms at once, from the factor that `log_evidence` left, and fill `paths`."""
    effects = problem.origins + problem.periods
    second, size = 2 + state.knot_counts[0], effects + spline_terms(problem, state)
    for slot in range(size):
        state.terms[slot] = state.solved[slot] + random.standard_normal()
    substitute_back(state.factor, state.terms, size)
    for column in range(problem.width):
        paths[0, column] = paths[1, column] = 0.0
        for term in range(size - effects):
            regime = 1 if term >= second else 0
            paths[regime, column] += state.terms[effects + term] * state.basis[term, column]
