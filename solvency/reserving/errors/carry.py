"""How a measured loss is carried to a partial diagonal, and to a reserve with additions."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.reserving.errors.mack import errors_of, rough_error
from solvency.reserving.reserve import Reserve


@dataclass(frozen=True)
class Carry:
    """What the fitted loss is multiplied by. Both are 1 where it is carried in money."""

    nominal: float = 1.0
    discounted: float = 1.0
    messages: tuple[Message, ...] = ()

    @property
    def in_money(self) -> bool:
        return bool(self.messages)

    @classmethod
    def of(cls, reserve: Reserve) -> Self:
        today, then = reserve.at_risk, reserve.at_risk.fitted
        if then is today:
            return cls()
        if why := _no_share(today, then):
            text = (
                f"The loss on the whole diagonals is carried to today in money, and not as a share "
                f"of the reserve, since {why}. It does not follow any growth since the year end."
            )
            return cls(messages=(Message("risk_carried_in_money", text),))
        return cls(today.total / then.total, today.present_value / then.present_value)


def _no_share(today: Reserve, then: Reserve) -> str | None:
    if today.book.paid is None and today.book.paid_to_date is not None:
        return "the payments at the year end are not known"
    least = min(today.total, then.total)
    if min(least, today.present_value, then.present_value) <= 0:
        return "the reserve is not above zero at both dates"
    if least < (error := rough_error(then)):
        with suppress(NotApplicable):
            error = errors_of(then).total
    return "the reserve is under its standard error" if least < error else None


def added_scale(reserve: Reserve) -> float:
    """What additions multiply the loss by."""
    return scale_up(reserve.total - reserve.added, reserve.total)


def scale_up(own: float, chosen: float) -> float:
    """A loss goes up in proportion to the reserve, and never down."""
    return max(chosen / own, 1.0) if own > 0 else 1.0
