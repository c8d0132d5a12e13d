"""What a doubtful input does to the figures: the book as it is, and as it may be meant."""

from dataclasses import dataclass
from typing import Self

from solvency.errors import InputError, NotApplicable
from solvency.messages import rounded
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import rough_error
from solvency.reserving.reserve import Reserve

CHECK_UNIT = "Check that both are in the portfolio's unit."
# A slip in the unit is a factor of 1,000. No loss ratio or case reserve comes near a tenth of that.
_OUT_OF_SCALE = 100.0
MATERIAL = 0.1  # of the reserve: what a judgement must move before it is questioned


def out_of_scale(first: float, second: float) -> bool:
    low, high = sorted((first, second))
    return low > 0 and high > _OUT_OF_SCALE * low


def reserve_or_none(book: Book) -> Reserve | None:
    """For a book that a check has made up, whose refusal would mean nothing to the user."""
    try:
        return reserve_of(book)
    except (NotApplicable, InputError):
        return None


@dataclass(frozen=True, eq=False)
class Effect:
    given: Reserve | None
    meant: Reserve | None

    @classmethod
    def of(cls, given: Book, meant: Book) -> Self:
        return cls(reserve_or_none(given), reserve_or_none(meant))

    def moves_reserve(self, share: float = MATERIAL) -> bool:
        """By over that share of the smaller one. A reserve that comes or goes has moved."""
        if self.given is None or self.meant is None:
            return self.given is not self.meant
        given, meant = self.given.total, self.meant.total
        rounding = 1e-9 * float(abs(self.meant.paid).sum())
        return abs(given - meant) > share * min(abs(given), abs(meant)) + rounding

    def errors(self) -> list[float]:
        return [rough_error(one) if one else 0.0 for one in (self.given, self.meant)]

    def told(self, otherwise: str) -> str:
        """A sentence to follow another, or nothing where the reserve is unknown or the same."""
        if self.given is None or self.meant is None or not self.moves_reserve(0.005):
            return ""
        given, meant = amount(self.given.total), amount(self.meant.total)
        return f" The reserve is {given}, and would be {meant} {otherwise}."


def amount(size: float) -> str:
    return f"-{rounded(-size)}" if size < 0 else rounded(size)
