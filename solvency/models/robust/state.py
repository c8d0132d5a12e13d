"""What the sampler is given, what it moves, and what it keeps.

The log amount of a cell is path[regime, column] + exposure[origin] + calendar[diagonal] + noise.
Given a latent variance V, the noise is normal with mean skew * V and variance V.
"""

from typing import NamedTuple

from solvency.arrays import Indices, Mask, Matrix, Vector

EXPOSURE, CALENDAR = 0, 1  # rows of `State.walks`
SD, PERSISTENCE = 0, 1  # its columns
DEGREES, SKEW, SMOOTHNESS = 0, 1, 2  # entries of `State.shape`

MOST_DEGREES = 50.0
# A triangle that the model fits exactly would drive these to zero, where nothing is defined.
SMALLEST_SCALE = 1e-3
SMALLEST_WALK_SD = 1e-4


class Problem(NamedTuple):
    """The cells fitted, and the priors. Origins, columns and diagonals count from 0."""

    rows: Indices
    columns: Indices
    diagonals: Indices
    logs: Vector  # net of expected inflation, and centred
    origins: int
    periods: int  # the number of diagonals
    width: int  # the number of columns
    # By regime: a knot lies at start + span * Beta(1, taper).
    knot_start: Vector
    knot_span: Vector
    knot_taper: Vector
    knot_limit: Indices
    # Origins that may open the second regime; with no changepoint, one past the last origin.
    candidates: Indices
    candidate_prior: Vector
    scale_moves: Matrix  # a row for each direction in which the log variances are moved
    autoregressive: Mask  # exposure growth, calendar effect
    lowest_skew: float  # both 0 for a symmetric t
    highest_skew: float
    fewest_degrees: float
    coefficient_sd: float
    largest_sd: float = 10.0  # of both walks, and of the first two scales


class State(NamedTuple):
    """One chain's position. Kernels change the arrays in place."""

    shape: Vector  # degrees of freedom, skew, and the precision of the scale's walk
    walks: Matrix
    knots: Matrix  # by regime, in no order
    knot_counts: Indices
    candidate: Indices  # one entry: a position in `Problem.candidates`
    log_variances: Vector  # by column; columns past the last entry repeat it
    latent: Vector  # V, by cell
    # The linear terms: mean growth, exposure levels from the second origin, a spare slot, calendar
    # levels from the second diagonal; then each regime's intercept, slope and hinges.
    terms: Vector
    factor: Matrix  # Cholesky factor of their posterior precision
    solved: Vector  # their weighted sums, after forward substitution
    basis: Matrix  # a row for each spline term, by column


class Trace(NamedTuple):
    """The states kept, along the first axis."""

    shape: Matrix
    walks: Matrix
    knot_counts: Indices
    changepoint: Indices  # the first origin of the second regime
    log_variances: Matrix
    growth: Vector  # mean exposure growth
    exposure: Matrix
    calendar: Matrix  # cumulative, beyond expected inflation
    paths: Matrix  # by regime and column
