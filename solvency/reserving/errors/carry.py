"""How the risk that is measured on whole diagonals is carried to a partial one."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.reserving.errors.closed_form import closed_form_errors
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.methods.chain_ladder import ladder_in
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
    def of(cls, today: Reserve) -> Self:
        then = today.fitted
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
    # The closed form needs no compiled code, but is too high for origins on premium.
    ladder = ladder_in(then)
    if least < (error := closed_form_errors(ladder, ladder.nominal).total):
        with suppress(NotApplicable):
            error = mack_errors(ladder).total
    return "the reserve is under its standard error" if least < error else None
