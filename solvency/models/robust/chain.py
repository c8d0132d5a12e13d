"""One Markov chain: a scattered start, a warm-up, and the states kept."""

import numpy as np

from solvency.arrays import Vector
from solvency.compiled import inlined, kernel
from solvency.errors import NotApplicable
from solvency.models.robust.linear import draw_terms
from solvency.models.robust.noise import update_scales, update_shape
from solvency.models.robust.state import Problem, State, Trace
from solvency.models.robust.structure import update_structure


@inlined
def _keep(problem: Problem, state: State, trace: Trace, at: int, residuals: Vector) -> None:
    """Write the state into row `at` of the trace, whose paths are there, and fill `residuals`."""
    for entry in range(3):
        trace.shape[at, entry] = state.shape[entry]
    for entry in range(2):
        trace.knot_counts[at, entry] = state.knot_counts[entry]
        trace.walks[at, entry, 0] = state.walks[entry, 0]
        trace.walks[at, entry, 1] = state.walks[entry, 1]
    for column in range(len(state.log_variances)):
        trace.log_variances[at, column] = state.log_variances[column]
    for row in range(1, problem.origins):
        trace.exposure[at, row] = state.terms[row]
    for period in range(1, problem.periods):
        trace.calendar[at, period] = state.terms[problem.origins + period]
    trace.growth[at] = state.terms[0]
    trace.changepoint[at] = problem.candidates[state.candidate[0]]
    for cell in range(len(residuals)):
        row = problem.rows[cell]
        path = trace.paths[at, 1 if row >= trace.changepoint[at] else 0, problem.columns[cell]]
        effects = trace.exposure[at, row] + trace.calendar[at, problem.diagonals[cell]]
        residuals[cell] = problem.logs[cell] - path - effects


@kernel
def _sweep(
    problem: Problem, state: State, trace: Trace, sweeps: int, random: np.random.Generator
) -> bool:
    """Fill the trace evenly from that many sweeps. False where the arithmetic broke down."""
    residuals = np.empty(len(problem.logs))
    for sweep in range(sweeps):
        at = sweep * len(trace.growth) // sweeps
        if not update_structure(problem, state, random):
            return False
        draw_terms(problem, state, trace.paths[at], random)
        _keep(problem, state, trace, at, residuals)
        for carried in (False, True):
            update_scales(problem, state, residuals, carried, random)
        update_shape(problem, state, residuals, random)
    return True


def scattered_start(problem: Problem, random: np.random.Generator) -> State:
    """Chains start far apart, so that their agreement means something."""
    slots = int(problem.knot_limit.max())
    terms = 2 * (2 + slots)
    size = problem.origins + problem.periods + terms
    scale, *sds = random.uniform(0.05, 0.5, 3) * min(1.0, problem.largest_sd)
    positions = random.beta(1.0, problem.knot_taper[:, None], (2, slots))
    return State(
        shape=np.array([random.uniform(5, 20), 0.0, 10.0]),
        walks=np.column_stack([sds, random.uniform(0, 0.8, 2) * problem.autoregressive]),
        knots=problem.knot_start[:, None] + problem.knot_span[:, None] * positions,
        knot_counts=random.integers(problem.knot_limit // 2, problem.knot_limit + 1),
        candidate=random.integers(len(problem.candidates), size=1),
        log_variances=np.full(len(problem.scale_moves), 2 * np.log(scale)),
        latent=np.full(len(problem.logs), scale**2),
        terms=np.zeros(size),
        factor=np.zeros((size, size)),
        solved=np.zeros(size),
        basis=np.zeros((terms, problem.width)),
    )


def advance(
    problem: Problem, state: State, sweeps: int, kept: int, random: np.random.Generator
) -> Trace:
    """Move `state` on by that many sweeps, keeping `kept` states on the way."""
    trace = Trace(
        shape=np.zeros((kept, 3)),
        walks=np.zeros((kept, 2, 2)),
        knot_counts=np.zeros((kept, 2), dtype=np.int64),
        changepoint=np.zeros(kept, dtype=np.int64),
        log_variances=np.zeros((kept, len(state.log_variances))),
        growth=np.zeros(kept),
        exposure=np.zeros((kept, problem.origins)),
        calendar=np.zeros((kept, problem.periods)),
        paths=np.zeros((kept, 2, problem.width)),
    )
    if not _sweep(problem, state, trace, sweeps, random):
        raise NotApplicable(
            "The robust model cannot separate development, exposure and calendar effects in this "
            "triangle: its amounts follow their pattern almost exactly, or are too sparse."
        )
    return trace


def run_chain(
    problem: Problem, *, burn_in: int, sweeps: int, kept: int, random: np.random.Generator
) -> Trace:
    """`kept` states, evenly spaced over the `sweeps` that follow the burn-in."""
    state = scattered_start(problem, random)
    # Skew can stand in for a path that does not fit yet, so it waits for the knots to settle.
    symmetric = problem._replace(lowest_skew=0.0, highest_skew=0.0)
    advance(symmetric, state, burn_in // 4, 1, random)
    advance(problem, state, burn_in - burn_in // 4, 1, random)
    return advance(problem, state, sweeps, kept, random)
