"""Claims that a listing takes out of the triangles, and that are reserved as additions."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self


class Held(NamedTuple):
    """The claims of one origin month, which counts from the year 0."""

    month: int
    paid: float
    case_reserves: float
    reserve: float  # after any uplift


@dataclass(frozen=True)
class SetAside:
    name: str
    held: tuple[Held, ...]

    @property
    def reserve(self) -> float:
        return math.fsum(one.reserve for one in self.held)

    def occurred_by(self, month: int) -> Self:
        return replace(self, held=tuple(one for one in self.held if one.month <= month))

    def over(self, divisor: float) -> Self:
        held = (Held(one.month, *(amount / divisor for amount in one[1:])) for one in self.held)
        return replace(self, held=tuple(held))


def all_held(groups: Iterable[SetAside]) -> list[Held]:
    return [one for group in groups for one in group.held]
