"""What re-reserving does that a formula around today's reserve cannot show."""

from solvency.models.base import Findings, Outlook
from solvency.reserving.chain_ladder import ChainLadder
from solvency.risk.measures import measure

_MATERIAL = 0.1  # of the one-year capital


def expected_drift(fit: ChainLadder) -> float:
    """The loss over twelve months in which every amount arises just as expected.

    It is zero for the chain ladder. Old ratios leave a window of latest years, and an origin on
    premium brings a ratio that differs from the factor, whatever happens.
    """
    if not (fit.priors or fit.book.judgement.latest_years):
        return 0.0
    from solvency.reserving.rereserving import Box  # loads numba, which plain formulas do not need

    run_off = Box(fit, fit.nominal).run(fit.expected[:, None].copy())
    return float(run_off.estimates[0].sum()) - fit.reserve


def judge_rereserving(fit: ChainLadder, outlook: Outlook, *, simulated: bool) -> Findings:
    warnings, drift = [], expected_drift(fit)
    capital = measure(outlook.one_year, outlook.opening_reserve).value_at_risk
    if abs(drift) > _MATERIAL * abs(capital) + 1e-9 * abs(fit.ultimates).sum():
        causes = " and ".join(sorted(fit.book.judgement.choices & {"exposure", "latest_years"}))
        effect = "raises" if drift > 0 else "lowers"
        amount = f"{abs(drift):,.0f}" if abs(drift) > 100 else f"{abs(drift):.3g}"
        warnings.append(
            f"Even if the next twelve months go as expected, re-reserving with {causes} {effect} "
            f"the estimate by {amount}. "
            + (f"That {effect} the one-year capital." if simulated else "This method ignores that.")
        )
    if fit.curve and not simulated:
        warnings.append(
            "This method takes the tail curve's factor as given. The simulations fit the curve "
            "again in each draw, and can show much more risk."
        )
    return Findings(warnings=tuple(warnings))
