"""How predicted ranges compared with what happened: on a panel of insurers, and on one line."""

import math
from typing import Literal

from pydantic import computed_field

from solvency.results.stored import Stored

Horizon = Literal["one_year", "ultimate"]
HORIZONS: tuple[Horizon, ...] = ("one_year", "ultimate")
STANDARD_FORMULA = "standard_formula"  # scored beside the methods, at one year only
# What a tested reserve rests on. A blend is half of each chain ladder.
TestedBasis = Literal["paid", "incurred", "blend"]
BASES: tuple[TestedBasis, ...] = ("paid", "incurred", "blend")
Calendar = Literal["quarters", "part_years"]  # that a back-test may lay its windows out on
# Each band of reserves, and the amount that it ends at.
SIZES = {"Under 10m": 1e7, "10m to 100m": 1e8, "Over 100m": math.inf}


def size_band(reserve: float) -> str:
    return next(name for name, top in SIZES.items() if reserve < top)


class Accuracy(Stored):
    """A method's central estimate less the real outcome: below zero, it reserved too little."""

    windows: int  # outcomes scored
    companies: int
    median_error: float  # as a share of the chain-ladder reserve
    mean_absolute_error: float  # likewise
    # Root of the summed squared errors over the summed estimates: Gremillet et al., Table 9.
    error_cv: float | None  # None where the estimates do not add up to a positive amount


class Score(Accuracy):
    """A method's 99.5% point against real outcomes. Amounts are shares of the reserve."""

    breaches: int
    breach_rate: float  # promised: 0.5%
    breach_interval: tuple[float, float] | None  # 95%, resampling companies; None for just one
    median_capital: float
    pinball_loss: float  # at 99.5%; lower is better
    # Distance of the outcomes' percentiles from uniform; None without a distribution.
    ks_distance: float | None = None


class TrackRecord(Stored):
    """A method's measured record, as shipped in configs/. Show `caveat` wherever a rate is."""

    method: str
    windows: int  # offered to the method
    not_applicable: int
    failed: int
    sample: str  # which windows, in a sentence
    simulations: int
    one_year: Score
    ultimate: Score | None  # None for the standard formula
    caveat: str


class ComparableRecord(Stored):
    """How often a one-year 99.5% point was passed on real books of one kind, basis and size."""

    basis: str  # which books, in words, and where this one differs from them
    windows: int
    breach_rate: float  # promised: 0.5%
    breach_interval: tuple[float, float]  # 95%

    @property
    def breaches(self) -> int:
        return round(self.breach_rate * self.windows)


class HoldOutYear(Stored):
    """One past year of a line. Amounts are losses: the outcome less the opening reserve."""

    years_back: int  # 1 is the latest year
    label: str  # the date on which the year ended, or "1 year ago" where origins have no dates
    opening_reserve: float
    loss: float  # payments plus closing reserve, less the opening reserve
    quantiles: dict[str, float]  # predicted loss by level: "0.005", "0.05", "0.25", ... "0.995"
    percentile: float  # predicted probability of a loss no larger, from 0 to 1
    breached: bool  # the loss was above the 99.5% point

    # These are worked out, and not read, so that a run that did not store them has them too.
    @computed_field  # type: ignore[prop-decorator]
    @property
    def against_median(self) -> Literal["worse", "better", "tie"]:
        """A loss of nil is a tie too: the reserve was right, wherever skewness put the median.

        The percentile cannot tell, as it counts every outcome that equals the loss.
        """
        gap = self.loss - self.quantiles["0.5"]
        size = max(map(abs, (self.opening_reserve, *self.quantiles.values())))
        if min(abs(gap), abs(self.loss)) <= 1e-9 * size:  # no more than rounding error
            return "tie"
        return "worse" if gap > 0 else "better"


class HoldOut(Stored):
    """A line's own past one-year results against the range predicted at the time."""

    method: str
    years: tuple[HoldOutYear, ...] = ()  # oldest first
    reason: str | None = None  # why there are no years
    notes: tuple[str, ...] = ()  # years left out, and judgement set aside

    @computed_field  # type: ignore[prop-decorator]
    @property
    def breaches(self) -> int:
        return sum(year.breached for year in self.years)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def worse_than_median(self) -> int:
        return sum(year.against_median == "worse" for year in self.years)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def better_than_median(self) -> int:
        return sum(year.against_median == "better" for year in self.years)


class Slice(Stored):
    """The windows of one line of business, size band or valuation year."""

    label: str
    score: Score | Accuracy  # a point estimate has no range to score


class HorizonTest(Stored):
    overall: Score | Accuracy
    by_line: tuple[Slice, ...]
    by_size: tuple[Slice, ...]
    by_year: tuple[Slice, ...]
    # Share of outcomes at or below each whole predicted percentile, 1 to 100: the PP plot.
    calibration_curve: tuple[float, ...] = ()


class RankCorrelation(Stored):
    """Of two lines' one-year results, at one insurer and valuation."""

    within_segment: bool
    pairs: int
    correlation: float


class MethodTest(Stored):
    """One method on every window. Nothing is dropped without being counted here."""

    name: str
    title: str
    settings: dict[str, str]
    windows: int
    not_applicable: int
    failed: int
    flagged: dict[str, int]  # scored, but with a flag such as not_converged
    reasons: dict[str, int]  # the commonest reasons for no result
    horizons: dict[Horizon, HorizonTest]
    # Only the windows on which every method scored at that horizon gave a result.
    common: dict[Horizon, HorizonTest]
    # Of an insurer's lines at one valuation, where it gave a result on all of them.
    totals: dict[Horizon, HorizonTest] = {}
    dependence: tuple[RankCorrelation, ...] = ()


class Backtest(Stored):
    """The shape of backtest.json."""

    format_version: Literal[1] = 1
    version: str  # of Solvency
    source: str
    sample: str
    caveat: str
    notes: tuple[str, ...] = ()
    windows: int
    companies: int
    simulations: int
    seed: int
    methods: tuple[MethodTest, ...]
    basis: TestedBasis = "paid"
    totals: int = 0  # valuations at which an insurer has two or more windows
