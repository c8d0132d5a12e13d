"""One line of business as every method receives it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.messages import Message
from solvency.reserving.aside import SetAside
from solvency.reserving.judgement import Addition, ByTriangle, FactorChoices, Judgement, OwnChoices
from solvency.reserving.uses import USES, Role, other
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False, kw_only=True)
class Book:
    """A line's data and the actuary's judgement. A what-if is another book, by `replace`.

    Books are equal by content, so that equal ones can share their work.
    """

    name: str = ""  # keys the random streams
    paid: Triangle | None = None
    incurred: Triangle | None = None
    basis: Role = "paid"
    paid_to_date: Vector | None = None  # by origin, for an incurred basis with no paid triangle
    premium: Vector | None = None  # earned, by origin
    set_aside: tuple[SetAside, ...] = ()  # by a listing, from the triangles
    judgement: Judgement = field(default_factory=Judgement)
    unit: float = 1.0
    currency: str | None = None  # None is taken as US dollars
    discount: Callable[[Vector], Vector] | None = None  # years from now to discount factors
    # By origin, the share of what is outstanding that counts: for the claims of an earlier date.
    covered: Vector | None = None
    settings: Mapping[str, Mapping[str, Any]] = field(
        default_factory=dict
    )  # of methods in `select`
    scale_other_methods: bool = False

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

    @property
    def additions(self) -> tuple[Addition, ...]:
        """Those of the claims that are set aside, and then the typed ones."""
        aside = (Addition(name=one.name, amount=one.reserve) for one in self.set_aside)
        return (*aside, *self.judgement.additions)

    def judged(self, **choices: object) -> Self:
        """The same data, with these choices in place of the actuary's."""
        return replace(self, judgement=self.judgement.model_copy(update=choices))

    @property
    def roles(self) -> tuple[Role, ...]:
        """The triangles that the reserve may rest on, the basis first."""
        named = {USES[name].role for name in self.judgement.uses}
        return (self.basis, other(self.basis)) if other(self.basis) in named else (self.basis,)

    def on(self, role: Role) -> Self:
        """With that triangle as the basis, under its own judgement. Nothing is lost by it."""
        if role == self.basis:
            return self
        judgement, keys = self.judgement, FactorChoices.model_fields
        own = {key: getattr(getattr(judgement.factors, role), key) for key in keys}
        aside = OwnChoices().model_copy(update={key: getattr(judgement, key) for key in keys})
        factors = ByTriangle().model_copy(update={self.basis: aside})
        return replace(self.judged(**own, factors=factors), basis=role)

    def judged_on(self, role: Role, **choices: object) -> Self:
        """With these choices for that triangle's factors."""
        return self.on(role).judged(**choices).on(self.basis)

    def ladder_on(self, role: Role) -> Self:
        """The same, with just the judgement that this triangle's chain ladder rests on."""
        inflation = self.judgement.inflation if role == "paid" else None
        own = replace(self.on(role), set_aside=())
        return own.judged(exposure=None, select=(), additions=(), inflation=inflation)

    def of_triangle(self, message: Message, role: Role) -> Message:
        """A message says which triangle it concerns, unless that is the basis."""
        return message if role == self.basis else message.about(f"{role.title()} triangle")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Book) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash((self.name, self.paid, self.incurred))

    def _content(self) -> list[object]:
        return [one.tolist() if isinstance(one, np.ndarray) else one for one in vars(self).values()]
