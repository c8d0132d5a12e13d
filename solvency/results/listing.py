"""A claims listing: where each of its rows went, and what it gave a line beside its triangles."""

from datetime import date
from typing import Literal

from solvency.results.data import TriangleData
from solvency.results.stored import Stored


class ListingFile(Stored):
    name: str  # as the portfolio file gives it. The run folder holds no copy
    sha256: str
    size: int  # bytes
    rows: int


class RowTotals(Stored):
    """Amounts are as the listing has them: in its own unit, and in no one currency."""

    rows: int
    paid: float
    case_movement: float | None  # None where the listing has no such column


class ListingPart(RowTotals):
    kind: Literal["triangles", "set_aside", "after_date", "unused"]
    line: str | None = None
    name: str | None = None  # of what is set aside; or the values of the unused rows


class Reconciliation(Stored):
    """`parts` add up to `total`."""

    files: tuple[ListingFile, ...]
    unit: float
    first_day: date  # of any transaction
    last_day: date
    total: RowTotals
    parts: tuple[ListingPart, ...]
    notes: tuple[str, ...]  # what the reader inferred


class AsideOrigin(Stored):
    origin: str  # the calendar year
    reserve: float
    net_reserve: float | None


class ClaimsAside(Stored):
    """Claims that left the triangles, and are an addition. Amounts are undiscounted."""

    name: str
    claims: int | None  # None with no claim numbers
    paid: float
    case_reserves: float
    uplift: float
    reserve: float
    net_reserve: float | None  # after `excess_of_loss`; None without one
    origins: tuple[AsideOrigin, ...]


class LineListing(Stored):
    """In the portfolio's currency and unit."""

    set_aside: tuple[ClaimsAside, ...]
    # With those set aside, by calendar year of origin and at each year end; the latest diagonal is
    # at the valuation date. By role, as a line's `triangles`.
    all_claims: dict[str, TriangleData]
