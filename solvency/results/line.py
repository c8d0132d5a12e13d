"""Everything a run says about one line of business. Amounts are in the portfolio's unit."""

from datetime import date
from typing import Literal

from solvency.results.assumptions import Assumptions
from solvency.results.backtest import ComparableRecord, HoldOut
from solvency.results.data import CashFlow, JudgementEntry, Projection, Role, TriangleData
from solvency.results.listing import LineListing
from solvency.results.method import Horizons, MethodResult
from solvency.results.provisions import LineProvisions
from solvency.results.regulation import LineStandardFormula, Usp
from solvency.results.reserving import ReserveErrors, Reserving
from solvency.results.stored import Stored

Reinsurance = Literal["none", "quota_share", "ratio", "net_triangles"]


class Capital(Horizons):
    """A model's figures in the form in which lines are added up and compared."""

    reserve: float  # the method's central estimate
    share_of_reserve: float | None  # one-year VaR over the opening reserve, where that is positive
    cdr_sd_by_year: tuple[float | None, ...] = ()
    cdr_value_at_risk_by_year: tuple[float, ...] = ()
    record: ComparableRecord | None = None  # the method's, on books like this one


class LikeForLike(Capital):
    """One line on the standard formula's basis: discounted and net, where the line says how."""

    scale: float = 1.0  # up to the booked best estimate, where the line asks; never below 1
    shortfall: float = 0.0  # what the booked best estimate lacks of the opening reserve


class OnBasis(Stored):
    """One year on the selected method, like for like, with the reserve wholly on one triangle."""

    opening_reserve: float | None = None
    value_at_risk: float | None = None
    simulation_error: float = 0.0
    unstable: bool = False  # the method is, on a triangle that the line does not rest on
    reason: str | None = None  # why there are no figures


class Adjustments(Stored):
    """How a line's figures as modelled become its like-for-like figures."""

    discounted: bool = False
    reinsurance: Reinsurance = "none"  # "none": the triangle is taken as it stands
    net_share: float | None = 1.0  # net reserve over gross; None where the gross one is not above 0
    scale_to_booked: bool = False


class RolledForward(Stored):
    """How a line with a partial diagonal comes from its whole ones."""

    months: int  # since the last year end
    year_end: date | None
    reserve: float  # on the whole diagonals
    # Today's reserve over that one, both without typed amounts. None where the loss stays in money.
    risk_scale: float | None


class LineResult(Stored):
    name: str
    segment: str
    segment_title: str
    # "formula" is a line with no triangle. It enters every total as a normal distribution whose
    # VaR is its standard-formula capital.
    basis: Literal["paid", "incurred", "formula"]
    chain_ladder_reserve: float | None  # whole periods, before `select` and additions
    mack_se: float | None  # of chain_ladder_reserve
    reserve: float | None  # outstanding claims as chosen, with additions: gross and undiscounted
    discounted_reserve: float | None = None
    best_estimate: float  # the standard formula's volume, before its floor at zero
    best_estimate_source: str  # "booked", "chain_ladder", "chosen", or the name of a method
    currency: str | None = None  # of its data, where that is not the portfolio's
    exchange_rate: float | None = None  # that they were divided by
    discount: str | None = None  # its rate curve in words, where that is not the portfolio's
    standard_formula: LineStandardFormula
    shortfall: float = 0.0  # of the booked amount: against `selected`, or else the chain ladder
    usp: Usp = Usp()
    provisions: LineProvisions | None = None  # None in a run stored before release 0.5.0

    selected_method: str | None  # None for a line with no triangle
    methods: dict[str, MethodResult]  # as modelled: undiscounted, before reinsurance, unscaled
    adjustments: Adjustments = Adjustments()
    like_for_like: dict[str, LikeForLike] = {}  # each method that gave a distribution
    selected: LikeForLike | None  # the headline; None where the selected method is unavailable
    by_basis: dict[Role, OnBasis] = {}  # where it has both triangles

    # By role: paid, incurred, net_paid, net_incurred; and count, of the claims in a listing.
    triangles: dict[str, TriangleData] = {}
    listing: LineListing | None = None
    rolled_forward: RolledForward | None = None
    projection: Projection | None = None  # before `select` and additions
    reserving: Reserving | None = None
    reserve_errors: ReserveErrors | None = None
    cash_flows: tuple[CashFlow, ...] = ()
    judgement: tuple[JudgementEntry, ...] = ()
    assumptions: Assumptions | None = None  # with the residuals of the link ratios
    hold_out: HoldOut | None = None
    warnings: tuple[str, ...] = ()  # on the data; a method's own are in `methods`
    commentary: str | None = None


def selected_result(line: LineResult) -> MethodResult | None:
    """The selected method's result as modelled, where `line.selected` is like for like."""
    return line.methods.get(line.selected_method or "")
