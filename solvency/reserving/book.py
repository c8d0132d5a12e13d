"""One line of business as every method receives it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.reserving.judgement import Judgement
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False, kw_only=True)
class Book:
    """A line's data and the actuary's judgement. A what-if is another book, by `replace`.

    Books are equal by content, so that equal ones can share their work.
    """

    name: str = ""  # keys the random streams
    paid: Triangle | None = None
    incurred: Triangle | None = None
    basis: Literal["paid", "incurred"] = "paid"
    paid_to_date: Vector | None = None  # by origin, for an incurred basis with no paid triangle
    premium: Vector | None = None  # earned, by origin
    judgement: Judgement = field(default_factory=Judgement)
    unit: float = 1.0
    currency: str | None = None  # None is taken as US dollars
    discount: Callable[[Vector], Vector] | None = None  # years from now to discount factors
    # By origin, the share of what is outstanding that counts: for the claims of an earlier date.
    covered: Vector | None = None

    @property
    def triangle(self) -> Triangle:
        """The triangle of the basis, as it was read."""
        triangle = self.paid if self.basis == "paid" else self.incurred
        if triangle is None:
            raise InputError(f"basis is {self.basis}, but there is no {self.basis} triangle.")
        return triangle

    @property
    def payments(self) -> Vector | None:
        """Paid to date by origin, where it is known."""
        return self.paid.latest_amounts if self.paid else self.paid_to_date

    @property
    def elapsed(self) -> Vector:
        """By origin, the share of its claims that has occurred: the calendar's, unless given."""
        elapsed, given = self.triangle.elapsed, self.judgement.elapsed
        return np.append(elapsed[:-1], given.share) if given else elapsed

    def judged(self, **choices: object) -> Self:
        """The same data, with these choices in place of the actuary's."""
        return replace(self, judgement=self.judgement.model_copy(update=choices))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Book) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash((self.name, self.paid, self.incurred))

    def _content(self) -> list[object]:
        return [one.tolist() if isinstance(one, np.ndarray) else one for one in vars(self).values()]
