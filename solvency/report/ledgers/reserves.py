"""What a line's reserve is made of, and its loss ratios. Amounts are gross and undiscounted."""

import math
from collections import defaultdict

from solvency.arrays import whole_sum
from solvency.report.chosen import projecting, weighted
from solvency.results.line import LineResult

_RECOVERED = 0.05  # of what is paid


def case_reserves(line: LineResult) -> float | None:
    """With those of the claims that are set aside."""
    if line.reserving is None:
        return None
    aside = line.listing.set_aside if line.listing else ()
    amounts = [origin.case_reserves for origin in line.reserving.origins]
    return whole_sum([*amounts, *(group.case_reserves for group in aside)])


def lacks_case_reserves(line: LineResult) -> bool:
    """On incurred claims with no payments, the reserve is IBNR alone."""
    if line.basis != "incurred" or line.projection is None or "paid" in line.triangles:
        return False
    return all(math.isclose(one.paid, one.latest) for one in line.projection.by_origin)


def by_method(line: LineResult) -> dict[str, float]:
    """The reserve, with the same additions, by each method that gives every origin an ultimate."""
    if line.reserving is None or line.reserve is None:
        return {}
    origins = line.reserving.origins
    return {
        name: line.reserve + math.fsum(one.ultimates[name] - one.ultimate for one in origins)
        for name in projecting(line)
        if all(name in one.ultimates for one in origins)
    }


def recovers_late(line: LineResult) -> bool:
    """Whether salvage comes after the payments, on a reserve that is not the paid chain ladder's.

    Such a reserve is spread over the periods in which claims are paid, so its first ones get too
    little: the recoveries have been taken off them.
    """
    paid = line.reserving.triangles.get("paid") if line.reserving else None
    if paid is None or weighted(line) == ["paid"]:
        return False
    return math.prod(min(factor or 1.0, 1.0) for factor in paid.factors) < 1 - _RECOVERED


def loss_ratios(line: LineResult) -> dict[str, float]:
    """Ultimate over earned premium by year of origin, with the claims that are set aside."""
    if line.reserving is None:
        return {}
    premiums: dict[str, list[float | None]] = defaultdict(list)
    ultimates: dict[str, float] = defaultdict(float)
    for one in line.reserving.origins:
        dated = line.reserving.origin_months < 12 and one.origin[:4].isdigit() and one.origin[4:]
        year = one.origin[:4] if dated else one.origin
        premiums[year].append(one.premium)
        ultimates[year] += one.reserve if line.listing else one.ultimate
    if line.listing:
        paid = line.listing.all_claims["paid"]
        for year, row in zip(paid.origins, paid.values, strict=True):
            ultimates[year] += next((one for one in reversed(row) if one is not None), 0.0)
        for origin in (origin for group in line.listing.set_aside for origin in group.origins):
            ultimates[origin.origin] += origin.reserve
    earned = {year: whole_sum(amounts) for year, amounts in premiums.items()}
    return {year: ultimates[year] / one for year, one in earned.items() if one and one > 0}
