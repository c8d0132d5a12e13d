"""How a line's reserve is chosen: each method's ultimate, the weights, and the factors behind them.

Amounts are gross and undiscounted. An origin whose period is still running is at its elapsed share.
"""

from datetime import date
from typing import Any, Literal

from solvency.messages import Message
from solvency.results.change import OriginChange
from solvency.results.data import Grid, JudgementEntry, Role
from solvency.results.stored import Stored

STATED = "stated"  # stands for a typed ultimate, among an origin's methods
METHOD_TITLES = {
    "paid": "Paid chain ladder",
    "incurred": "Incurred chain ladder",
    "paid_bf": "Paid BF",
    "incurred_bf": "Incurred BF",
    "paid_benktander": "Paid Benktander",
    "incurred_benktander": "Incurred Benktander",
    "expected_loss": "Expected loss",
    "case_reserves": "Incurred to date",
    "munich": "Munich",
    "jab": "JAB",
    STATED: "Stated",
}


class ChosenOrigin(Stored):
    origin: str
    premium: float | None  # earned so far
    paid: float | None
    case_reserves: float | None  # None unless both paid and incurred are known
    ultimates: dict[str, float]  # by method, in the order of `METHOD_TITLES`
    weights: dict[str, float]  # those above zero; they add up to 1
    ultimate: float
    ibnr: float | None  # `reserve` less `case_reserves`; with no payments known, all of `reserve`
    reserve: float
    elapsed: float  # the share of the origin's claims that has occurred


class AddedReserve(Stored):
    name: str
    amount: float


class OriginWorkings(Stored):
    """Each method of a triangle gives `latest + to_come x prior`, on a prior of its own."""

    latest: float  # today's, as it was read
    developed: float | None  # at the origin's last amount in `amounts`; None for a new origin
    # Usually the elapsed share less `developed`. It also holds any future inflation, and leaves out
    # what has passed since that last amount.
    to_come: float
    priors: dict[str, float]  # by method: whole-period ultimates, at the prices of `amounts`
    loss_ratio: float | None  # the prior's: as given, or Cape Cod's on this triangle


class TriangleWorkings(Stored):
    """One triangle's fit. It rests on the whole diagonals, at the latest prices under an index."""

    ages: tuple[int, ...]  # months
    amounts: Grid  # cumulative; it has no row for the new origin of a partial diagonal
    link_ratios: Grid
    excluded: tuple[tuple[int, int], ...]  # (row, step), from 0: by `exclude` or `latest_years`
    dropped: tuple[tuple[int, int], ...]  # by `drop`
    # By step, of the ratios that are not excluded: volume, simple, geometric and regression. Then,
    # weighted by volume: without_extremes, latest_3 and latest_5 (years). None where undefined.
    averages: dict[str, tuple[float | None, ...]]
    average: str  # the one in use, which leaves out `dropped`
    factors: tuple[float | None, ...]  # as chosen
    typed: tuple[bool, ...]  # by step: set or moved by a selected factor or a benchmark pattern
    tail_factor: float
    by_origin: tuple[OriginWorkings, ...]  # as `Reserving.origins`


class PriorUsed(Stored):
    method: Literal["bornhuetter_ferguson", "cape_cod"]
    trend: float = 0.0  # a year
    decay: float = 1.0  # a year


class Reserving(Stored):
    origins: tuple[ChosenOrigin, ...]
    additions: tuple[AddedReserve, ...]
    basis: Role
    origin_months: int
    prior: PriorUsed | None
    triangles: dict[str, TriangleWorkings]  # paid and incurred, where each has a chain ladder


class ErrorParts(Stored):
    """Mack's standard errors. `process` and `parameter` add in squares to `ultimate`."""

    process: float
    parameter: float
    ultimate: float
    one_year: float


class ReserveErrors(Stored):
    """Of the chosen reserve. Only the total has the additions' share."""

    total: ErrorParts
    by_origin: tuple[ErrorParts, ...]  # as `Reserving.origins`; empty beside a partial diagonal


class LineReserve(Stored):
    name: str
    reserve: float | None  # with additions; None where there is no triangle, or no chain ladder
    reserving: Reserving | None
    judgement: tuple[JudgementEntry, ...] = ()
    # With a previous run, as `change.lines[].origins`: net, where the line has reinsurance.
    since_previous: tuple[OriginChange, ...] = ()
    approximate: bool = False  # whether what was expected is interpolated between ages
    since_previous_net: bool = False  # whether either run states reinsurance for the line


class Reserves(Stored):
    """What `solvency reserve` shows. It can also be read by key, and compared, as its JSON is."""

    name: str
    valuation_date: date | None
    currency: str | None
    unit: float
    lines: tuple[LineReserve, ...]
    messages: tuple[Message, ...]
    previous_valuation_date: date | None = None

    def __getitem__(self, key: str) -> Any:
        return self.model_dump(mode="json", include={key})[key]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, dict):
            return self.model_dump(mode="json") == other
        return super().__eq__(other)
