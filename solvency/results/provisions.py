"""A line's technical provisions, discounted where it has rates. None is unknown, not zero."""

from solvency.results.stored import Stored


class GrossToNet(Stored):
    gross: float | None
    recoverable: float | None  # gross less net, before any allowance for default (Article 42)
    net: float | None


class ProvisionFlows(Stored):
    """One future year's part of the provisions, undiscounted. Gross, but for the last."""

    year: int  # 1 is the next twelve months
    claims: float | None  # of the claims provision
    claims_expenses: float | None
    unearned_claims: float | None  # of the premium provision
    unearned_expenses: float | None
    receivable: float | None
    recoverable: float | None  # of both provisions


class LineProvisions(Stored):
    claims: GrossToNet
    premium: GrossToNet
    risk_margin: float | None
    expenses: float | None = None  # in gross and in net claims; None where booked amounts hold them
    cash_flows: tuple[ProvisionFlows, ...] = ()
    # Why each figure that is None is so, by its path: claims.gross, risk_margin, cash_flows...
    unavailable: dict[str, str] = {}
    notes: tuple[str, ...] = ()
