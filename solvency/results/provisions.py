"""A line's technical provisions, discounted where it has rates. None is unknown, not zero."""

from typing import Self

from solvency.results.stored import Stored


class GrossToNet(Stored):
    gross: float | None
    recoverable: float | None  # gross less net, before any allowance for default (Article 42)
    net: float | None

    @classmethod
    def of(cls, gross: float | None, net: float | None) -> Self:
        recoverable = None if gross is None or net is None else gross - net
        return cls(gross=gross, recoverable=recoverable, net=net)


class ProvisionFlows(Stored):
    """One future year's part of the provisions, undiscounted. Gross, but for recoverables."""

    year: int  # 1 is the next twelve months
    claims: float | None  # of the claims provision
    claims_expenses: float | None
    unearned_claims: float | None  # of the premium provision
    unearned_expenses: float | None
    receivable: float | None  # premium coming in, as a positive amount
    recoverable: float | None  # of both provisions: the next two added up
    claims_recoverable: float | None = None
    unearned_recoverable: float | None = None


class ProvisionYear(Stored):
    """The claims of twelve months of origin, with those set aside and with expenses."""

    years_back: int | None  # 0 is the last twelve months; None is the typed additions
    undiscounted: float
    discounted: float | None


class ClaimsByYear(Stored):
    """The claims provision as calculated, oldest year first. A booked amount has no years."""

    gross: tuple[ProvisionYear, ...] = ()
    net: tuple[ProvisionYear, ...] = ()
    unavailable: dict[str, str] = {}  # why gross or net is empty


class LineProvisions(Stored):
    claims: GrossToNet
    premium: GrossToNet
    risk_margin: float | None
    expenses: float | None = None  # in gross and in net claims; None where booked amounts hold them
    unearned_discount: float | None = None  # the factor on the claims of `unearned`, where used
    booked: tuple[str, ...] = ()  # the paths of the amounts that were given: claims.net...
    cash_flows: tuple[ProvisionFlows, ...] = ()
    by_year: ClaimsByYear | None = None
    # Why each figure that is None is so, by its path: claims.gross, risk_margin, cash_flows.claims.
    # `cash_flows` alone is there when no year has any figure.
    unavailable: dict[str, str] = {}
    notes: tuple[str, ...] = ()
