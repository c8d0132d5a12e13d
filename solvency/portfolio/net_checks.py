"""A line's net claims beside its gross ones."""

from collections.abc import Iterator

from solvency.messages import Message, failed_check
from solvency.reserving.checks.effect import amount
from solvency.reserving.factors import span
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.reserve import Reserve

_MATERIAL = 0.02  # of the gross reserve


def left_out_of_net(gross: Reserve, net: Reserve) -> Iterator[Message]:
    """The best estimate and the capital rest on the net book, so what it lacks is in neither."""
    triangle, fit, least = gross.triangle, gross.fit, _MATERIAL * abs(gross.total)
    # Net origins may be periods of another length, so labels cannot be matched.
    ages, covered = triangle.ages_today, net.triangle.ages_today
    absent = (ages - triangle.origin_months >= covered[0]) | (
        ages <= covered[-1] - net.triangle.origin_months
    )
    inside, last = slice(len(fit.cells)), int(net.fit.triangle.ages[-1])
    later = (triangle.ages[fit.cells.columns] > last) & ~absent[fit.cells.rows]
    ladder = ladder_in(gross)
    later_amount = float((ladder.nominal.weights * ladder.expected)[inside][later].sum())
    gaps = {}
    if absent.any():
        gaps[f"origin {span(triangle, absent)}"] = float(gross.by_origin[absent].sum())
    if later.any():
        gaps[f"development after {last} months"] = later_amount
    if net.book.payments is None and gross.book.payments is not None:
        case_reserves = triangle.latest_amounts - gross.paid
        gaps["payments, and so case reserves"] = float(case_reserves[~absent].sum())
    if (missing := sum(gaps.values())) > least:
        yield failed_check(
            "net_incomplete",
            f"The net data lack {', and '.join(gaps)}. Gross, that is {amount(missing)} of a "
            f"reserve of {amount(gross.total)}, and the best estimate and capital leave it out. "
            "Complete the net data, unless all of it is ceded.",
        )
