"""The payments behind a line's provisions, by future year and undiscounted (S.18.01)."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.provisions.new_origin import new_origin
from solvency.reserving.reserve import Reserve
from solvency.results.provisions import ProvisionFlows

_NO_PATTERN = "There is no paid triangle to tell when claims are paid."
_SCALED = (
    "The cash flows of a booked claims provision are the triangle's, scaled so that they are worth "
    "that amount. They are not the projection from which it was booked."
)
_OF_CLAIMS = ("claims", "claims_expenses", "claims_recoverable")
_OF_PREMIUM = ("unearned_claims", "unearned_expenses", "receivable", "unearned_recoverable")
_NOTHING = np.zeros(1)


@dataclass(frozen=True, kw_only=True)
class Payments:
    years: tuple[ProvisionFlows, ...]
    unavailable: dict[str, str]
    notes: tuple[str, ...]


@dataclass
class _Columns:
    """The fields of `ProvisionFlows`: each is found, or has a reason."""

    found: dict[str, Vector] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)

    def lack(self, reason: object, *names: str) -> None:
        self.reasons |= {name: str(reason) for name in names if name not in self.found}


def provision_flows(line: Line, unavailable: Mapping[str, str]) -> Payments:
    """`unavailable` says why the line lacks an amount, which then has no cash flows either."""
    columns = _Columns()
    try:
        _claims(line, unavailable, columns)
    except NotApplicable as reason:
        columns.lack(reason, *_OF_CLAIMS)
    try:
        _premium(line, unavailable, columns)
    except NotApplicable as reason:
        columns.lack(reason, *_OF_PREMIUM)
    found, reasons = columns.found, columns.reasons
    if lacking := reasons.get("claims_recoverable") or reasons.get("unearned_recoverable"):
        columns.lack(lacking, "recoverable")
    else:
        found["recoverable"] = _sum(found["claims_recoverable"], found["unearned_recoverable"])
    years = max(map(len, found.values()), default=0)
    rows = (
        dict.fromkeys(reasons) | {name: _in_year(one, year) for name, one in found.items()}
        for year in range(years)
    )
    missing = {f"cash_flows.{name}": reason for name, reason in reasons.items()}
    if not found:
        missing["cash_flows"] = " ".join(dict.fromkeys(reasons.values()))
    scaled = line.inputs.gross_best_estimate is not None and found.get("claims", _NOTHING).any()
    return Payments(
        years=tuple(
            ProvisionFlows.model_validate({"year": year} | row) for year, row in enumerate(rows, 1)
        ),
        unavailable=missing,
        notes=(_SCALED,) if scaled else (),
    )


def _claims(line: Line, unavailable: Mapping[str, str], columns: _Columns) -> None:
    if reason := unavailable.get("claims.gross"):
        raise NotApplicable(reason)
    booked, found = line.inputs.gross_best_estimate, columns.found
    if booked == 0 and line.booked == 0:
        found |= dict.fromkeys(_OF_CLAIMS, _NOTHING)
        return
    claims = _by_year(line.gross_claims)
    expenses = line.expense_share * claims
    scale = _scale(booked, line.gross_claims.present_value + line.expenses)
    found["claims"] = scale * claims
    if booked is None or line.expense_share:
        found["claims_expenses"] = scale * expenses
    columns.lack("They are among the claims, as the booked amount holds them.", "claims_expenses")
    net = _NOTHING
    if line.retained:
        net = line.retained * _by_year(line.net_claims)
    net_value = line.retained * line.net_claims.present_value + line.expenses
    net = _scale(line.booked, net_value) * _sum(net, expenses)
    found["claims_recoverable"] = _sum(scale * (claims + expenses), -net)


def _premium(line: Line, unavailable: Mapping[str, str], columns: _Columns) -> None:
    if reason := unavailable.get("premium.gross"):
        raise NotApplicable(reason)
    inputs, unearned, found = line.inputs, line.inputs.unearned, columns.found
    if inputs.gross_premium_provision == 0 and inputs.premium_provision == 0:
        found |= dict.fromkeys(_OF_PREMIUM, _NOTHING)
        return
    if unearned is None or inputs.gross_premium_provision is not None:
        raise NotApplicable(
            "A booked premium provision does not tell its claims, expenses and premium apart."
        )
    # The provision takes these two at their face value, so they fall in the first year.
    found["unearned_expenses"] = np.array([unearned.expenses])
    found["receivable"] = np.array([unearned.receivable])
    flows = new_origin(line.reserve)
    if flows is None and unearned.claims:
        raise NotApplicable(_NO_PATTERN)
    found["unearned_claims"] = unearned.claims * flows.by_year if flows else _NOTHING
    found["unearned_recoverable"] = (unearned.ceded or 0.0) * found["unearned_claims"]


def _by_year(reserve: Reserve) -> Vector:
    if reserve.cash_flows is None:
        raise NotApplicable(_NO_PATTERN)
    return reserve.cash_flows.by_year


def _scale(booked: float | None, calculated: float) -> float:
    if booked is None:
        return 1.0
    if booked and not (booked > 0 and calculated > 0):
        raise NotApplicable(
            "The triangle's payments cannot be scaled to the booked amount, as one of the two is "
            "not above zero."
        )
    return booked and booked / calculated


def _sum(first: Vector, second: Vector) -> Vector:
    years = max(len(first), len(second))
    return np.pad(first, (0, years - len(first))) + np.pad(second, (0, years - len(second)))


def _in_year(amounts: Vector, year: int) -> float:
    return float(amounts[year]) if year < len(amounts) else 0.0
