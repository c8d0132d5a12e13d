"""What moved between two runs. A positive movement is a rise."""

from datetime import date

from solvency.results.stored import Stored

# The ends of two of `Change.notes`, which a table of actual against expected says for itself.
ON_PREVIOUS_TERMS = "undiscounted, on the previous run's judgement and reinsurance."
ROUGH = (
    "the pattern is interpolated between the triangle's ages. Quarterly triangles, if you have "
    "them, are better."
)


class Figures(Stored):
    """The three headline figures, or movements in them. Capital is None where it is unavailable."""

    capital: float | None  # one-year VaR on the selected methods, like for like
    standard_formula: float  # reserve risk alone
    best_estimate: float


class ChangeStep(Stored):
    """The movement that one cause adds, after the steps before it."""

    key: str  # such as run_off, new_origins, judgement, rates, rules, dependence, remainder
    label: str
    movement: Figures
    noise: float = 0.0  # standard error of the movement in capital


class Experience(Stored):
    """What happened since the previous run to the claims that it covered."""

    expected_payments: float | None = None
    actual_payments: float | None = None
    # Payments since then plus today's reserve, less the reserve then: a loss is positive.
    actual_result: float | None = None
    # Where that fell in the previous one-year distribution, from 0 to 1, once a year has passed.
    percentile: float | None = None
    approximate: bool = False  # the expected amounts are interpolated between a triangle's ages


class OriginChange(Stored):
    """One origin of both runs. Paid and incurred are the movements between the two dates."""

    origin: str
    expected_paid: float | None
    actual_paid: float | None
    expected_incurred: float | None
    actual_incurred: float | None
    previous_ultimate: float  # both are of the whole origin period
    ultimate: float | None  # on today's judgement


class Walk(Stored):
    """The best estimate from `opening` to `closing`. The other amounts add up to the difference."""

    opening: float
    payments: float  # on earlier and new claims alike: negative where they are paid
    unwinding: float  # of the discount, at the previous run's rates
    earlier_claims: float  # the change in their estimate: experience, judgement and booking
    new_claims: float  # the cost of those that have occurred since: paid, and outstanding
    rates: float
    exchange: float
    expenses: float = 0.0  # the provision for handling claims, apart from rates and exchange
    other: float  # lines that came or left, reinsurance, and a new release of the software
    closing: float


class LineChange(Stored):
    name: str
    previous: Figures | None  # None for a new line
    current: Figures | None  # None for a line that has gone
    experience: Experience | None = None
    origins: tuple[OriginChange, ...] = ()
    walk: Walk | None = None


class Change(Stored):
    """`previous` plus the steps, in order, is `current`."""

    previous_run: str  # its identifier
    previous_valuation_date: date | None
    previous_rules: str
    previous: Figures
    current: Figures
    noise: float  # standard error of the whole movement in capital
    steps: tuple[ChangeStep, ...]
    lines: tuple[LineChange, ...]
    experience: Experience | None = None
    walk: Walk | None = None  # None in a run stored before release 0.3.0
    notes: tuple[str, ...] = ()
