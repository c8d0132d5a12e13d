"""The skewed Student-t noise: latent variances, scale by column, degrees of freedom and skew."""

import math

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.compiled import inlined, kernel
from solvency.models.robust.linear import factorise, spline_terms, substitute_back
from solvency.models.robust.state import (
    DEGREES,
    MOST_DEGREES,
    SKEW,
    SMALLEST_SCALE,
    SMOOTHNESS,
    Problem,
    State,
)
from solvency.sampling.rounded import logarithm, power

SHAPE_MOVES = 6  # in each sweep
# Skew is moved both by adding and by multiplying, so a difference in its last digit can grow until
# two machines' chains part. Its steps are therefore made with correctly rounded powers.
_SHORTEST_REACH, _E = logarithm(0.3), (1.0, 0.0)
_RESIDUAL, _LEVER, _SQUARE, _LOG_SQUARE, _SCORE = range(5)  # what those moves know of each cell


@inlined
def _roughness(log_variances: Vector) -> float:
    total = 0.0
    for j in range(2, len(log_variances)):
        total += (log_variances[j] - 2 * log_variances[j - 1] + log_variances[j - 2]) ** 2
    return total


@inlined
def _log_scale_prior(log_variances: Vector, smoothness: float, largest: float) -> float:
    """A second-order random walk, whose first two scales are uniform."""
    total = -smoothness * _roughness(log_variances) / 2
    for j in range(len(log_variances)):
        if log_variances[j] < 2 * math.log(SMALLEST_SCALE):
            return -math.inf
        if j < 2:
            if log_variances[j] > 2 * math.log(largest):
                return -math.inf
            total += log_variances[j] / 2
    return total


@inlined
def _sum_columns(problem: Problem, state: State, residuals: Vector, carried: bool) -> Matrix:
    """By column, a, b and c in the log likelihood -(a s + b / e^s + c e^s) / 2 of a shift s."""
    count, degrees = len(state.log_variances), state.shape[DEGREES]
    sums = np.zeros((count, 3))
    for cell in range(len(residuals)):
        j, variance = min(problem.columns[cell], count - 1), state.latent[cell]
        if carried:
            sums[j, 0] += 1
            sums[j, 1] += residuals[cell] ** 2 / variance
            sums[j, 2] += state.shape[SKEW] ** 2 * variance
        else:
            sums[j, 0] -= degrees
            sums[j, 2] += degrees * math.exp(state.log_variances[j]) / variance
    return sums


@inlined
def update_scales(
    problem: Problem, state: State, residuals: Vector, carried: bool, random: np.random.Generator
) -> None:
    """Move the scales, with the latent variances either carried along or held.

    The first mixes well where skew is slight, the second where it is strong, so the sampler takes
    them in turn (Yu and Meng 2011). Neither needs a pass over the cells for each move.
    """
    levels, count = state.log_variances, len(state.log_variances)
    sums = _sum_columns(problem, state, residuals, carried)
    moved, trial = np.zeros(count), np.zeros(count)
    smoothness = random.standard_gamma(5 + max(count - 2, 0) / 2) / (0.5 + _roughness(levels) / 2)
    state.shape[SMOOTHNESS] = smoothness
    current = -math.inf
    for move in range(-1, count):  # the first round only measures the present state
        step = 0.0 if move < 0 else (2.0 if carried else 1.0) * random.standard_normal()
        proposed = 0.0
        for j in range(count):
            shift = moved[j] + step * problem.scale_moves[move, j]
            trial[j], growth = levels[j] + shift, math.exp(shift)
            proposed -= (sums[j, 0] * shift + sums[j, 1] / growth + sums[j, 2] * growth) / 2
        proposed += _log_scale_prior(trial, smoothness, problem.largest_sd)
        if math.log(random.random()) < proposed - current:
            current = proposed
            for j in range(count):
                moved[j] += step * problem.scale_moves[move, j]
    for j in range(count):
        levels[j] += moved[j]
        moved[j] = math.exp(moved[j]) if carried else 1.0
    for cell in range(len(residuals)):
        state.latent[cell] *= moved[min(problem.columns[cell], count - 1)]


@inlined
def _latent_peak(spread: float, degrees: float, skew: float) -> tuple[float, float]:
    """Mode and curvature, on the log scale, of a latent variance given its residual.

    `spread` is residual^2 + degrees * scale^2.
    """
    order = (degrees + 1) / 2
    curvature = math.sqrt(order**2 + spread * skew**2)
    return spread / (order + curvature), curvature


@kernel
def draw_latent(spread: float, degrees: float, skew: float, random: np.random.Generator) -> float:
    """A generalised inverse Gaussian, by rejection from the inverse gamma with the same mode."""
    mode, curvature = _latent_peak(spread, degrees, skew)
    extra = (curvature - (degrees + 1) / 2) / 2
    while True:
        variance = spread / 2 / random.standard_gamma((degrees + 1) / 2 + extra)
        miss = extra * (variance / mode - 1 - math.log(variance / mode))
        if not random.random() > math.exp(-miss):
            return variance


@inlined
def _log_shape_density(
    problem: Problem, cells: Matrix, degrees: float, skew: float, level: float, pull: float
) -> float:
    """The log posterior with each latent variance held at a fixed score around its peak.

    `level` is added to all log variances, and `pull` times each cell's lever to its residual.
    """
    if not problem.fewest_degrees < degrees < MOST_DEGREES:
        return -math.inf
    if not problem.lowest_skew <= skew <= problem.highest_skew:
        return -math.inf
    # Chi-square(8), for the log of the degrees; t with 2.1 degrees and precision 0.5 for the skew.
    total = 4 * math.log(degrees) - degrees / 2 - 1.55 * math.log(1 + skew**2 / 4.2)
    constant = degrees / 2 * (math.log(degrees / 2) + level) - math.lgamma(degrees / 2)
    stretch = degrees * math.exp(level)
    for cell in range(len(cells)):
        residual = cells[cell, _RESIDUAL] + pull * cells[cell, _LEVER]
        spread = residual**2 + stretch * cells[cell, _SQUARE]
        mode, curvature = _latent_peak(spread, degrees, skew)
        variance = mode * math.exp(cells[cell, _SCORE] / math.sqrt(curvature))
        total += constant + degrees / 2 * cells[cell, _LOG_SQUARE] + skew * residual
        total -= (degrees + 1) / 2 * math.log(variance) + math.log(curvature) / 2
        total -= (spread / variance + skew**2 * variance) / 2
    return total


@inlined
def _describe_cells(problem: Problem, state: State, residuals: Vector) -> Matrix:
    cells = np.zeros((len(residuals), 5))
    for cell in range(len(residuals)):
        level = state.log_variances[min(problem.columns[cell], len(state.log_variances) - 1)]
        square = math.exp(level)
        spread = residuals[cell] ** 2 + state.shape[DEGREES] * square
        mode, curvature = _latent_peak(spread, state.shape[DEGREES], state.shape[SKEW])
        cells[cell, _RESIDUAL] = residuals[cell]
        cells[cell, _SQUARE], cells[cell, _LOG_SQUARE] = square, level
        cells[cell, _SCORE] = math.log(state.latent[cell] / mode) * math.sqrt(curvature)
    return cells


@inlined
def _fit_lever(problem: Problem, state: State, cells: Matrix) -> Vector:
    """The spline that best follows the squared scales: its terms, and each cell's value.

    Skew shifts a cell by about skew * scale^2, so the path can take up most of a change in either.
    """
    size, second = spline_terms(problem, state), 2 + state.knot_counts[0]
    changepoint = problem.candidates[state.candidate[0]]
    gram, lever, basis = np.zeros((size, size)), np.zeros(size), state.basis
    for cell in range(len(cells)):
        column, weight = problem.columns[cell], 1 / cells[cell, _SQUARE]
        first, end = (second, size) if problem.rows[cell] >= changepoint else (0, second)
        for term in range(first, end):
            lever[term] += basis[term, column]
            gram[term, term] += 1e-6 * weight  # knots that share a column would make it singular
            for other in range(first, term + 1):
                gram[term, other] += weight * basis[term, column] * basis[other, column]
    if factorise(gram, lever, size, size) == -math.inf:
        return np.zeros(size)
    substitute_back(gram, lever, size)
    for cell in range(len(cells)):
        first, end = (second, size) if problem.rows[cell] >= changepoint else (0, second)
        for term in range(first, end):
            cells[cell, _LEVER] += lever[term] * basis[term, problem.columns[cell]]
    return lever


@inlined
def _log_spline_prior(problem: Problem, state: State, lever: Vector, pull: float) -> float:
    total = 0.0
    for term in range(len(lever)):
        total += (state.terms[problem.origins + problem.periods + term] - pull * lever[term]) ** 2
    return -total / (2 * problem.coefficient_sd**2)


@inlined
def update_shape(
    problem: Problem, state: State, residuals: Vector, random: np.random.Generator
) -> None:
    """Move degrees of freedom, skew and overall scale together, then redraw the latent variances.

    Given the latent variances these three could hardly move, so the variances are carried along.
    """
    levels, cells = state.log_variances, _describe_cells(problem, state, residuals)
    lever = _fit_lever(problem, state, cells)
    degrees, skew, level = state.shape[DEGREES], state.shape[SKEW], 0.0
    trial, current, pull = np.empty(len(levels)), -math.inf, 0.0
    skewed = problem.lowest_skew < problem.highest_skew
    for move in range(-1, SHAPE_MOVES if skewed else 2):
        new_degrees, new_skew, new_level, jacobian = degrees, skew, level, 0.0
        step = 0.0
        if move >= 0:
            step = random.standard_normal() * power(_SHORTEST_REACH, random.random())
        if move % 3 == 0 or not skewed:
            new_degrees *= power(_E, step)
            new_level += 1.5 * (1 / degrees - 1 / new_degrees)  # keeps the spread of the bulk
        elif move % 3 == 1:
            new_skew += 3 * step
        else:
            new_skew, jacobian = skew * power(_E, step), step
            new_level -= step * min(1.0, 1.5 * random.random())
        new_pull = new_skew * math.exp(new_level) - state.shape[SKEW]
        for j in range(len(levels)):
            trial[j] = levels[j] + new_level
        proposed = (
            _log_shape_density(problem, cells, new_degrees, new_skew, new_level, new_pull)
            + _log_scale_prior(trial, state.shape[SMOOTHNESS], problem.largest_sd)
            + _log_spline_prior(problem, state, lever, new_pull)
        )
        if math.log(random.random()) < proposed - current + jacobian:
            degrees, skew, level, pull = new_degrees, new_skew, new_level, new_pull
            current = proposed
    state.shape[DEGREES], state.shape[SKEW] = degrees, skew
    for j in range(len(levels)):
        levels[j] += level
    stretch = degrees * math.exp(level)
    for cell in range(len(cells)):
        spread = (cells[cell, _RESIDUAL] + pull * cells[cell, _LEVER]) ** 2 + stretch * cells[
            cell, _SQUARE
        ]
        state.latent[cell] = draw_latent(spread, degrees, skew, random)
