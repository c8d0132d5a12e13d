"""One sweep of the reversible-jump sampler.

Moves that change the model or the curve draw the free shares from their exact conditionals.
Likelihood x prior / proposal then no longer depends on the values drawn and is `log_density`,
so the shares are drawn once, after those moves.
"""

import math

from numpy.random import Generator

from solvency.arrays import Indices, Matrix, Vector
from solvency.compiled import borrowing_kernel, inlined
from solvency.models.rjmcmc.curves import log_share
from solvency.models.rjmcmc.posterior import Posterior, log_constant, log_density, rough_heights
from solvency.models.rjmcmc.proposal import FREEDOM, Proposal


@borrowing_kernel
def sweep_many(
    posterior: Posterior,
    proposal: Proposal,
    random: Generator,
    sizes: Vector,
    line: Vector,
    model: int,
    size_draws: Matrix,
    share_draws: Matrix,
    line_draws: Matrix,
    model_draws: Indices,
    scratch: Matrix,
) -> int:
    """Fill the draws, one to a column. `sizes` and `line` move in place; the model is returned.

    `scratch` is four rows to work in, with a place for each column of the triangle.
    """
    shares, exposures, heights, spare = scratch[0], scratch[1], scratch[2], scratch[3]
    columns, has_lumps = len(posterior.ranks), False
    for lump in posterior.lumps:
        has_lumps |= lump > 0
    for draw in range(len(model_draws)):
        _expose(posterior.used, sizes, exposures)
        rough_heights(posterior, exposures, heights)
        density = log_density(posterior, exposures, model, line[0], line[1])
        model, density = _leap(
            posterior, proposal, random, exposures, heights, model, line, density
        )
        if random.random() < 0.5:
            _nudge(posterior, proposal, random, exposures, model, line, density)
        else:
            _rescale(
                posterior, proposal, random, sizes, exposures, spare, heights, model, line, density
            )
        _draw_shares(posterior, random, exposures, model, line, shares)
        model = _step(posterior, random, exposures, model, line, shares)
        _draw_sizes(posterior, random, shares, sizes)
        if has_lumps:
            _split_lumps(posterior, random, shares, spare)

        for i in range(len(sizes)):
            size_draws[i, draw] = sizes[i]
        for j in range(columns):
            share_draws[j, draw] = shares[j]
        line_draws[0, draw], line_draws[1, draw] = line[0], line[1]
        model_draws[draw] = model
    return model


@inlined
def _accepts(random: Generator, log_ratio: float) -> bool:
    return log_ratio > -random.standard_exponential()


@inlined
def _expose(used: Matrix, sizes: Vector, exposures: Vector) -> None:
    for j in range(len(exposures)):
        exposures[j] = 0.0
    for i in range(len(sizes)):
        size = sizes[i]
        for j in range(len(exposures)):
            exposures[j] += used[i, j] * size


@inlined
def _centre(proposal: Proposal, model: int, heights: Vector) -> tuple[float, float]:
    level, slope = proposal.offsets[model, 0], proposal.offsets[model, 1]
    for j in range(len(heights)):
        level += proposal.gains[model, 0, j] * heights[j]
        slope += proposal.gains[model, 1, j] * heights[j]
    return level, slope


@inlined
def _scatter(roots: Matrix, random: Generator, model: int, reach: float) -> tuple[float, float]:
    """A normal change of (level, slope), shaped like the model's posterior."""
    first, second = reach * random.standard_normal(), reach * random.standard_normal()
    return roots[model, 0, 0] * first, roots[model, 1, 0] * first + roots[model, 1, 1] * second


@inlined
def _log_weight(proposal: Proposal, model: int, level_gap: float, slope_gap: float) -> float:
    """Minus the log density of proposing the model with a line so far off centre."""
    first = level_gap / proposal.roots[model, 0, 0]
    second = (slope_gap - proposal.roots[model, 1, 0] * first) / proposal.roots[model, 1, 1]
    distance = first * first + second * second
    return float(proposal.log_weights[model] + (FREEDOM / 2 + 1) * math.log1p(distance / FREEDOM))


@inlined
def _leap(
    posterior: Posterior,
    proposal: Proposal,
    random: Generator,
    exposures: Vector,
    heights: Vector,
    model: int,
    line: Vector,
    density: float,
) -> tuple[int, float]:
    """Jump to any model, with a new curve that suits it."""
    target, chance = 0, random.random()
    while target < posterior.models - 1 and proposal.cumulative[target] < chance:
        target += 1
    reach = math.sqrt(FREEDOM / 2 / random.standard_gamma(FREEDOM / 2))
    level_gap, slope_gap = _scatter(proposal.roots, random, target, reach)
    level, slope = _centre(proposal, target, heights)
    level, slope = level + level_gap, slope + slope_gap
    proposed = log_density(posterior, exposures, target, level, slope)

    home_level, home_slope = _centre(proposal, model, heights)
    there = proposed + _log_weight(proposal, target, level_gap, slope_gap)
    here = density + _log_weight(proposal, model, line[0] - home_level, line[1] - home_slope)
    if not _accepts(random, there - here + log_constant(posterior, target, model)):
        return model, density
    line[0], line[1] = level, slope
    return target, proposed


@inlined
def _nudge(
    posterior: Posterior,
    proposal: Proposal,
    random: Generator,
    exposures: Vector,
    model: int,
    line: Vector,
    density: float,
) -> None:
    """A random walk of the curve, which frees it from places that leaps seldom propose."""
    level, slope = _scatter(proposal.roots, random, model, 2.5 * random.random())
    level, slope = line[0] + level, line[1] + slope
    if _accepts(random, log_density(posterior, exposures, model, level, slope) - density):
        line[0], line[1] = level, slope


@inlined
def _rescale(
    posterior: Posterior,
    proposal: Proposal,
    random: Generator,
    sizes: Vector,
    exposures: Vector,
    spare: Vector,
    heights: Vector,
    model: int,
    line: Vector,
    density: float,
) -> None:
    """Grow every size and shrink every share alike.

    Only the priors resist this, and Gibbs draws alone would creep along it.
    """
    firmness = len(sizes) * posterior.row_shape + model + 1
    log_factor = 3 * random.random() * random.standard_normal() / math.sqrt(firmness)
    factor = math.exp(log_factor)
    log_ratio = -density
    for i in range(len(sizes)):
        log_ratio += (posterior.row_shape + posterior.row_counts[i]) * log_factor
        log_ratio -= posterior.row_rates[i] * sizes[i] * (factor - 1.0)
    for j in range(len(exposures)):
        spare[j] = factor * exposures[j]

    # The line moves with its centre: a translation, so it adds nothing to the Jacobian.
    old_level, old_slope = _centre(proposal, model, heights)
    rough_heights(posterior, spare, heights)
    new_level, new_slope = _centre(proposal, model, heights)
    level, slope = line[0] + new_level - old_level, line[1] + new_slope - old_slope
    if _accepts(random, log_ratio + log_density(posterior, spare, model, level, slope)):
        line[0], line[1] = level, slope
        for i in range(len(sizes)):
            sizes[i] *= factor
        for j in range(len(exposures)):
            exposures[j] = spare[j]


@inlined
def _draw_shares(
    posterior: Posterior,
    random: Generator,
    exposures: Vector,
    model: int,
    line: Vector,
    shares: Vector,
) -> None:
    for j in range(len(shares)):
        if posterior.ranks[j] >= model:
            height = line[0] + line[1] * posterior.positions[j]
            shares[j] = math.exp(log_share(posterior.curve, height))
        else:
            rate = posterior.column_rates[j] + exposures[j]
            shares[j] = random.standard_gamma(posterior.column_counts[j] + 1.0) / rate


@inlined
def _step(
    posterior: Posterior,
    random: Generator,
    exposures: Vector,
    model: int,
    line: Vector,
    shares: Vector,
) -> int:
    """The paper's jump: free the curve's first column, or put the last free one on the curve."""
    frees = random.random() < 0.5
    target = model + 1 if frees else model - 1
    if not 0 <= target < posterior.models:
        return model
    j = 0
    while posterior.ranks[j] != min(model, target):
        j += 1
    log_tied = log_share(posterior.curve, line[0] + line[1] * posterior.positions[j])
    tied = math.exp(log_tied)
    # A free share is proposed around the curve, as widely as the column's data would place it.
    shape = 1.0 + exposures[j] * tied
    free = tied * random.standard_gamma(shape) / shape if frees else shares[j]

    log_gap, rate = math.log(free) - log_tied, posterior.column_rates[j]
    likelihood = posterior.column_counts[j] * log_gap - exposures[j] * (free - tied)
    prior = math.log(rate) - rate * free
    proposed = shape * (math.log(shape) + log_gap - free / tied) - math.lgamma(shape)
    log_ratio = likelihood + prior - (proposed - math.log(free))
    if not (abs(log_ratio) < math.inf and _accepts(random, log_ratio if frees else -log_ratio)):
        return model
    shares[j] = free if frees else tied
    return target


@inlined
def _split_lumps(posterior: Posterior, random: Generator, shares: Vector, spare: Vector) -> None:
    """Deal the lumps out to their columns, from the last column back to the first."""
    developed, waiting = 0.0, 0
    for j in range(len(shares)):
        developed += shares[j]
        spare[j] = shares[j] / developed
    for j in range(len(shares) - 1, -1, -1):
        waiting += posterior.lumps[j]
        dealt = random.binomial(waiting, spare[j]) if waiting and j else waiting
        waiting -= dealt
        posterior.column_counts[j] += dealt - posterior.imputed[j]
        posterior.imputed[j] = dealt


@inlined
def _draw_sizes(posterior: Posterior, random: Generator, shares: Vector, sizes: Vector) -> None:
    for i in range(len(sizes)):
        rate = posterior.row_rates[i]
        for j in range(len(shares)):
            rate += posterior.used[i, j] * shares[j]
        sizes[i] = random.standard_gamma(posterior.row_shape + posterior.row_counts[i]) / rate
