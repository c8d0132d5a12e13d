"""Moves of the knots, the changepoint and the two walks, with the linear terms integrated out.

A reversible jump then needs no proposal for a coefficient and has no Jacobian: a knot born from
its prior is accepted on the evidence and the prior odds of the count alone.
"""

import math

import numpy as np

from solvency.arrays import Vector
from solvency.compiled import inlined, kernel
from solvency.models.robust.linear import log_evidence, regimes
from solvency.models.robust.state import PERSISTENCE, SD, SMALLEST_WALK_SD, Problem, State

KNOT_MOVES = 6  # for each regime, in each sweep


@kernel
def odds_of_another_knot(count: int) -> float:
    """P(count + 1) / P(count), for a Poisson count whose mean is Gamma(3, 6)."""
    return (count + 3) / (7 * (count + 1))


def knot_count_prior(limit: int) -> Vector:
    """The probability of each count from 0 to `limit`."""
    masses = np.cumprod([1.0, *(odds_of_another_knot(count) for count in range(limit))])
    return np.asarray(masses / masses.sum())


@inlined
def _propose_knots(
    problem: Problem, state: State, regime: int, random: np.random.Generator
) -> float:
    """Add, remove, redraw or nudge a knot. Returns the log ratio of priors and proposals."""
    knots, count = state.knots[regime], state.knot_counts[regime]
    start, span = problem.knot_start[regime], problem.knot_span[regime]
    taper = problem.knot_taper[regime]
    kind, chosen = random.random(), int(random.random() * count)
    fresh = start + span * (1 - random.random() ** (1 / taper))
    if kind < 0.25:
        if count == problem.knot_limit[regime]:
            return -math.inf
        knots[count] = fresh
        state.knot_counts[regime] += 1
        return math.log(odds_of_another_knot(count))
    if count == 0:
        return -math.inf
    if kind < 0.5:
        knots[chosen] = knots[count - 1]
        state.knot_counts[regime] -= 1
        return -math.log(odds_of_another_knot(count - 1))
    if kind < 0.65:
        knots[chosen] = fresh
        return 0.0
    room = start + span - knots[chosen]
    step = random.standard_normal() * span * 0.2 * 0.03 ** random.random()
    knots[chosen] += step
    if not 0 < room - step < span:
        return -math.inf
    return float(taper - 1) * math.log((room - step) / room)


@inlined
def _propose_walk(problem: Problem, state: State, walk: int, random: np.random.Generator) -> float:
    """The sd is uniform, and moved on the log scale. Persistence is Beta(1, 1.5)."""
    reach = 0.2 ** random.random()
    step: float = 1.5 * reach * random.standard_normal()
    state.walks[walk, SD] *= math.exp(step)
    if not SMALLEST_WALK_SD < state.walks[walk, SD] < problem.largest_sd:
        return -math.inf
    if not problem.autoregressive[walk]:
        return step
    before = state.walks[walk, PERSISTENCE]
    after = abs(before + 0.5 * reach * random.standard_normal())  # reflected at zero
    state.walks[walk, PERSISTENCE] = after
    return step + math.log((1 - after) / (1 - before)) / 2 if after < 1 else -math.inf


@inlined
def _propose_changepoint(problem: Problem, state: State, random: np.random.Generator) -> float:
    before, count = state.candidate[0], len(problem.candidates)
    jump = 1 if random.random() < 0.5 else 1 + int(random.random() * (count - 1))
    after = (before + (jump if random.random() < 0.5 else count - jump)) % count
    state.candidate[0] = after
    return math.log(problem.candidate_prior[after] / problem.candidate_prior[before])


@inlined
def update_structure(problem: Problem, state: State, random: np.random.Generator) -> bool:
    """One round of every move. Leaves the factor ready to draw from, or returns False."""
    current = log_evidence(problem, state, problem.origins > 0)  # True would compile it twice
    stale = False  # whether the factor's first rows belong to a rejected move
    saved = np.empty(state.knots.shape[1])
    walk_moves = 4
    knot_moves = walk_moves + KNOT_MOVES * regimes(problem)
    for move in range(knot_moves + min(len(problem.candidates) - 1, 2)):
        walk, regime = move % 2, move % regimes(problem)
        sd, persistence = state.walks[walk, SD], state.walks[walk, PERSISTENCE]
        count, candidate = state.knot_counts[regime], state.candidate[0]
        for knot in range(count):
            saved[knot] = state.knots[regime, knot]
        if move < walk_moves:
            ratio = _propose_walk(problem, state, walk, random)
        elif move < knot_moves:
            ratio = _propose_knots(problem, state, regime, random)
        else:
            ratio = _propose_changepoint(problem, state, random)
        if ratio > -math.inf:
            proposed = log_evidence(problem, state, stale or move < walk_moves)
            if math.log(random.random()) < proposed - current + ratio:
                current, stale = proposed, False
                continue
            stale = move < walk_moves or proposed == -math.inf
        state.walks[walk, SD], state.walks[walk, PERSISTENCE] = sd, persistence
        state.knot_counts[regime], state.candidate[0] = count, candidate
        for knot in range(count):
            state.knots[regime, knot] = saved[knot]
    return log_evidence(problem, state, stale) > -math.inf
