"""A line's triangles and its chain ladder, stored so that a report needs no input file."""

from datetime import date
from typing import Literal

from solvency.results.stored import Stored

Role = Literal["paid", "incurred"]
ROLES: tuple[Role, Role] = ("paid", "incurred")
Grid = tuple[tuple[float | None, ...], ...]  # a row for each origin; None where not observed


class TriangleData(Stored):
    """Cumulative amounts as they were read, cut back to the valuation date."""

    source: str  # the file, and its sheet
    origins: tuple[str, ...]
    ages: tuple[int, ...]  # months from the start of the origin period to the end of each column
    values: Grid
    origin_months: int
    development_months: int
    valuation_date: date | None
    notes: tuple[str, ...] = ()  # what the reader inferred or skipped
    partial_months: int = 0  # the length of the latest diagonal, where it is less than a year


class Step(Stored):
    """Development from one age to the next."""

    from_age: int  # months
    to_age: int
    factor: float | None  # None where it is undefined and no origin needs it
    to_ultimate: float | None  # the product of this factor and all later ones
    sigma: float | None
    standard_error: float | None
    kind: Literal["estimated", "selected", "tail"]


class OriginReserve(Stored):
    origin: str
    latest: float  # on the line's basis
    paid: float
    ultimate: float
    reserve: float
    elapsed: float  # the share of the origin period before the valuation date
    earned_premium: float | None = None
    discounted_reserve: float | None = None
    mack_se: float | None = None
    one_year_se: float | None = None  # Merz-Wüthrich


class Projection(Stored):
    """The chain ladder on the line's basis, after the actuary's judgement.

    Beside a partial diagonal, `by_origin` and the errors are today's, and the rest is the fit to
    the whole diagonals: it has no row for a new origin.
    """

    link_ratios: Grid  # from each column to the next
    excluded: tuple[tuple[int, int], ...]  # (row, column) of link ratios left out, from 0
    steps: tuple[Step, ...]
    tail_factor: float
    by_origin: tuple[OriginReserve, ...]
    mack_se: float | None  # of the reserve of all origins
    one_year_se: float | None
    restated: bool  # by a price index: link ratios and `projected` are then at the latest prices
    inflated: bool  # future inflation is in the reserves, but not in `projected`
    ages: tuple[int, ...]  # of `projected`, tail included
    projected: Grid  # cumulative, observed and then expected


class CashFlow(Stored):
    """Expected payments of one future year, before reinsurance."""

    year: int  # 1 is the next twelve months
    ends: date | None
    amount: float
    discounted: float | None = None


class JudgementEntry(Stored):
    """One choice of the actuary's, in words, with the reason that was given."""

    key: str  # of the portfolio file
    description: str
    reason: str | None = None
