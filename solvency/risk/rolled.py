"""A method's result on the whole diagonals, brought to the date of a partial one."""

from solvency.findings import Findings
from solvency.models.outlook import Outlook
from solvency.reserving.errors.carry import Carry
from solvency.reserving.reserve import Reserve
from solvency.results.method import OriginResult
from solvency.risk.assessment import Assessment, assessed


def rolled_forward(fitted: Assessment, today: Reserve) -> Assessment:
    """Diagnostics and exhibits stay those of the fit. The risk is known in total only."""
    result, then, carry = fitted.result, today.fitted, Carry.of(today)
    assert fitted.outlook is not None and fitted.compared is not None

    def carried(outlook: Outlook, scale: float, rise: float) -> Outlook:
        return outlook.shifted(rise) if carry.in_money else outlook.scaled(scale)

    outlook, discounted = carried(fitted.outlook, carry.nominal, today.total - then.total), None
    if result.discounted:
        rise = today.present_value - then.present_value
        discounted = carried(fitted.compared, carry.discounted, rise)
    findings = Findings(
        *fitted.messages, *today.messages, *carry.messages, *result.exhibits, **result.diagnostics
    )
    sds = [sd and carry.nominal * sd for sd in result.cdr_sd_by_year]
    by_origin = _origins(result.by_origin, today, carry.nominal)
    return assessed(findings, outlook, discounted, by_origin, sds, simulations=result.simulations)


def _origins(fitted: tuple[OriginResult, ...], today: Reserve, scale: float) -> list[OriginResult]:
    """Each keeps what the model adds to the fitted reserve, so that they add up to the total."""
    then, found = today.fitted.by_origin.tolist(), []
    for row, (origin, amount) in enumerate(
        zip(today.triangle.origins, today.by_origin.tolist(), strict=True) if fitted else ()
    ):
        mean = opening = 0.0
        if row < len(then):
            mean, opening = (
                scale * ((then[row] if own is None else own) - then[row])
                for own in (fitted[row].reserve, fitted[row].opening_reserve)
            )
        found.append(
            OriginResult(origin=origin, reserve=amount + mean, opening_reserve=amount + opening)
        )
    return found
