"""What a run keeps of a listing. Amounts are whole numbers, so that every sum is exact."""

from datetime import date

from solvency.messages import Message
from solvency.readers.listing.cut import Cut
from solvency.results.listing import ListingFile
from solvency.results.stored import Stored

Whole = tuple[int, ...]


class Counted(Stored):
    rows: int
    paid: int
    case_movement: int


class CutSums(Stored):
    """Movements up to the valuation date, in columns of equal length.

    They are by origin period, month, and the month from which each rule takes the claims, so the
    triangles of any earlier month end follow from them.
    """

    cut: Cut
    origin: Whole  # the period's first month; for claims that a rule takes, their own month
    month: Whole
    since: tuple[Whole, ...]  # a column for each rule
    rows: Whole
    opened: Whole  # claims whose first row is here
    paid: Whole
    case_movement: Whole
    ceded_paid: Whole
    ceded_incurred: Whole
    ceded_uplifted: Whole  # of incurred, after the uplift of that month
    split_claims: int  # claim numbers that come again in another origin period
    currencies: tuple[str, ...]  # those in a column of that name


class ListingSums(Stored):
    settings: str  # how the files were read
    valuation_date: date
    files: tuple[ListingFile, ...]
    decimals: int  # an amount is its whole number over ten to this power
    whole: Counted
    later: Counted  # after the valuation date
    unused: tuple[tuple[str, Counted], ...]  # the other rows that no line takes, by their keys
    first_day: date
    last_day: date
    longest_gap: int  # days with no row, in the two years to the last
    # The longest period that a label such as 2024 or 2024Q3 stood for; 0 if all were days.
    origin_label_months: int
    valuation_label_months: int
    notes: tuple[str, ...]
    messages: tuple[Message, ...]
    cuts: tuple[CutSums, ...]


class EarlierCuts(Stored):
    """The same listing under a previous run's rules and treaties, for the analysis of change."""

    cuts: tuple[CutSums, ...]
