"""One line's provisions, gross and net, with the reason for each figure that it lacks."""

from collections.abc import Iterator

from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.provisions.cash_flows import provision_flows
from solvency.portfolio.provisions.new_origin import new_origin
from solvency.results.provisions import GrossToNet, LineProvisions


def line_provisions(line: Line, risk_margin: float | None, why_no_margin: str) -> LineProvisions:
    regulatory, inputs = line.regulatory, line.inputs
    claims = GrossToNet.of(regulatory.gross_best_estimate, line.best_estimate)
    premium = regulatory.premium_provision
    booked = {
        "claims.gross": inputs.gross_best_estimate,
        "claims.net": line.booked,
        "premium.gross": inputs.gross_premium_provision,
        "premium.net": inputs.premium_provision,
        "risk_margin": inputs.risk_margin,
    }
    unavailable: dict[str, str] = {}
    if claims.gross is None:
        unavailable |= _lacking("claims", claims, _why_no_gross_claims(line))
    unavailable |= _lacking("premium", premium, _why_no_premium(premium))
    if risk_margin is None:
        unavailable["risk_margin"] = why_no_margin
    if line.booked is not None:
        unavailable["expenses"] = "The booked best estimate holds them."
    from_unearned = inputs.unearned is not None and inputs.premium_provision is None
    flows = provision_flows(line, unavailable)
    return LineProvisions(
        claims=claims,
        premium=premium,
        risk_margin=risk_margin,
        expenses=line.expenses if line.booked is None else None,
        unearned_discount=regulatory.unearned_discount if from_unearned else None,
        booked=tuple(path for path, amount in booked.items() if amount is not None),
        cash_flows=flows.years,
        unavailable=unavailable | flows.unavailable,
        notes=(*_notes(line, claims, premium, from_unearned=from_unearned), *flows.notes),
    )


def _lacking(name: str, amounts: GrossToNet, reason: str) -> dict[str, str]:
    return {f"{name}.{key}": reason for key, amount in amounts if amount is None}


def _why_no_gross_claims(line: Line) -> str:
    if line.booked is not None:
        return "The booked best estimate is net. Give `gross_best_estimate` beside it."
    if line.reinsurance == "none":
        return "No reinsurance is stated. Give `net`, or `net: none` if the line has none."
    reason = ""
    try:
        _ = line.gross_claims
    except NotApplicable as refusal:
        reason = f" {refusal}"
    return f"The gross triangle gives no reserve.{reason}"


def _why_no_premium(premium: GrossToNet) -> str:
    if premium.net is not None:
        return "The booked premium provision is net. Give `gross_premium_provision` beside it."
    if premium.gross is not None:
        return "The booked premium provision is gross. Give `premium_provision` beside it."
    return "The line gives neither `unearned` nor a booked premium provision."


def _notes(
    line: Line, claims: GrossToNet, premium: GrossToNet, *, from_unearned: bool
) -> Iterator[str]:
    if claims.recoverable or premium.recoverable:
        yield "Recoverables are gross less net, before any allowance for default (Article 42)."
    if line.curve is None:
        if line.booked is None or from_unearned:
            yield "There is no rate curve, so what is calculated here is not discounted."
        return
    if line.booked is None and not line.net_claims.is_discounted:
        yield "The claims provision is not discounted, as there is no paid pattern."
    if from_unearned and new_origin(line.reserve) is None:
        yield "The premium provision is not discounted, as there is no paid pattern."
