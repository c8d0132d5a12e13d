"""The portfolio as a whole: lines joined, and how the headline responds to its assumptions."""

from typing import Literal

from solvency.results.backtest import Horizon
from solvency.results.data import Role
from solvency.results.line import Capital, OnBasis
from solvency.results.method import Horizons, Percentiles
from solvency.results.regulation import TotalStandardFormula
from solvency.results.stored import Stored

STAND_INS_NOT_ASKED = "stand_ins_not_asked"  # the code of the note that says how to get a total


class Contribution(Stored):
    line: str
    stand_alone: float  # the line's own VaR
    contribution: float  # its share of the total VaR; the shares add up to it


class Diversification(Stored):
    """The total VaR of one horizon, against the lines that make it up."""

    undiversified: float  # the sum of the lines' VaRs, which is the total under full dependence
    independent: float  # the total VaR if the lines were independent
    benefit: float  # undiversified less the total VaR
    lines: tuple[Contribution, ...]


class MethodTotal(Capital):
    """All lines joined, like for like with the standard formula."""

    as_modelled: Horizons  # the same lines undiscounted, before reinsurance and unscaled
    distributions: dict[Horizon, Percentiles]
    diversification: dict[Horizon, Diversification]
    synchronous: bool = False  # whether lines shared their draws in this total
    # Lines that the method does not apply to, and the selected method that each enters on instead.
    stand_ins: dict[str, str] = {}
    warnings: tuple[str, ...] = ()


class Dependence(Stored):
    copula: Literal["gaussian", "student_t"]
    degrees_of_freedom: float | None = None
    source: Literal["standard_formula", "user"]  # of the correlations
    # Lines that share their bootstrap draws and are added draw by draw. Other methods, and
    # other lines, are joined by the copula.
    synchronous: tuple[str, ...] = ()
    lines: tuple[str, ...]
    correlations: tuple[tuple[float, ...], ...]
    reason: str | None = None


class Total(Stored):
    best_estimate: float
    chain_ladder_reserve: float | None  # of the lines with a triangle
    shortfall: float  # of booked best estimates, line by line, on the selected methods
    standard_formula: TotalStandardFormula
    # None where a line with a triangle lacks the method, or it gives no distribution.
    methods: dict[str, MethodTotal | None]
    selected: MethodTotal | None
    by_basis: dict[Role, OnBasis] = {}  # a line with no such figure enters as chosen
    unavailable: dict[str, str] = {}  # why a total is None, by method or "selected"
    dependence: Dependence


SensitivityKind = Literal[
    "method", "basis", "correlation", "tail", "inflation", "discount", "link_ratio"
]


class RankCorrelations(Stored):
    """Between the one-year results of real lines. Show `MEASURED_CAVEAT` with what they give."""

    within_segment: float
    between_segments: float


MEASURED_CAVEAT = (
    "The measured correlations are of US lines over eleven years, in ordinary years and not in "
    "the tail: they are no ground for holding less."
)


class LineMove(Stored):
    """What a sensitivity does to one line."""

    line: str
    change: float  # in its own one-year VaR
    reserve_change: float


class Sensitivity(Stored):
    """The headline with one thing altered, on the same random numbers."""

    kind: SensitivityKind
    label: str  # what was altered, in words
    # None, with a reason, where the altered portfolio cannot be assessed.
    value_at_risk: float | None  # one year, like for like
    change: float | None  # from the headline
    reserve_change: float | None = None  # in the opening reserve
    method: str | None = None  # for the kind "method"
    basis: Role | None = None  # for the kind "basis"
    implausible: tuple[LineMove, ...] = ()  # moves out of all proportion to their lines
    rank_correlations: RankCorrelations | None = None  # for the one on measured correlations
    reason: str | None = None
