"""The methods that `select` may name."""

from dataclasses import dataclass
from typing import Literal

from solvency.results.data import ROLES as ROLES
from solvency.results.data import Role as Role


@dataclass(frozen=True)
class Use:
    title: str
    kind: Literal["ladder", "bf", "benktander", "expected", "case", "paired"]
    role: Role | None = None  # None: it rests on the line's basis, and keeps that one's loss

    @property
    def needs_prior(self) -> bool:
        return self.kind in ("bf", "benktander", "expected")


USES = {
    "paid": Use("paid chain ladder", "ladder", "paid"),
    "incurred": Use("incurred chain ladder", "ladder", "incurred"),
    "paid_bf": Use("paid Bornhuetter-Ferguson", "bf", "paid"),
    "incurred_bf": Use("incurred Bornhuetter-Ferguson", "bf", "incurred"),
    "paid_benktander": Use("paid Benktander", "benktander", "paid"),
    "incurred_benktander": Use("incurred Benktander", "benktander", "incurred"),
    "expected_loss": Use("expected loss ratio", "expected"),
    "case_reserves": Use("case reserves", "case", "incurred"),
    "munich": Use("Munich chain ladder", "paired"),
    "jab": Use("JAB chain", "paired"),
}


def other(role: Role) -> Role:
    return "incurred" if role == "paid" else "paid"
