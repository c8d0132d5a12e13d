"""What the terminal, the pack and the workbooks all say of the chosen reserve."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby

from solvency.arrays import whole_sum
from solvency.messages import listed
from solvency.report.ledgers.provisions import with_expenses
from solvency.results.line import LineResult
from solvency.results.reserving import (
    METHOD_TITLES,
    LineReserve,
    Reserves,
    Reserving,
    TriangleWorkings,
)

AVERAGE_TITLES = {
    "volume": "Volume-weighted",
    "simple": "Simple",
    "geometric": "Geometric",
    "regression": "Regression",
    "without_extremes": "Volume, no high or low",
    "latest_3": "Volume, latest 3 years",
    "latest_5": "Volume, latest 5 years",
}
SINCE_HEADINGS = {
    "expected_paid": "Expected paid",
    "actual_paid": "Actual paid",
    "expected_incurred": "Expected incurred",
    "actual_incurred": "Actual incurred",
    "previous_ultimate": "Previous ultimate",
    "ultimate": "Ultimate",
}
_SETS_ASIDE = {"claims.set_aside", "claims.first_origin"}  # keys of the judgement log


def methods_in(reserving: Reserving) -> list[str]:
    """Those that have an ultimate for any origin."""
    found = {name for origin in reserving.origins for name in origin.ultimates}
    return [name for name in METHOD_TITLES if name in found]


def with_total(amounts: Sequence[float | None]) -> list[float | None]:
    """A method that lacks an origin has no total."""
    return [*amounts, whole_sum(amounts)]


def weight_runs(reserving: Reserving) -> Iterator[tuple[str, Mapping[str, float]]]:
    """Each span of neighbouring origins that have the same weights, with those weights."""
    for weights, run in groupby(reserving.origins, lambda one: one.weights):
        first, *later = (one.origin for one in run)
        yield f"{first} to {later[-1]}" if later else first, weights


def to_ultimate(factors: Sequence[float | None]) -> list[float | None]:
    """Each factor times all the later ones."""

    def product(later: float | None, factor: float | None) -> float | None:
        return None if later is None or factor is None else later * factor

    return list(accumulate(reversed(factors), product))[::-1]


def chosen_average(triangle: TriangleWorkings) -> str:
    if triangle.typed and all(triangle.typed):
        return "Every factor is selected, or rests on a benchmark."
    text = f"The chosen factors are the {AVERAGE_TITLES[triangle.average].lower()} average"
    text += ", without the dropped ratios" * bool(triangle.dropped)
    return text + ", unless selected or resting on a benchmark" * any(triangle.typed) + "."


def reserve_notes(reserving: Reserving) -> Iterator[str]:
    newest = reserving.origins[-1]
    if newest.paid is None:
        yield "No payments are given, so the reserve is IBNR alone, without the case reserves."
    elif newest.case_reserves is None:
        yield "No incurred claims are given, so the reserve is not split into case and IBNR."
    if newest.elapsed < 1:
        yield (
            f"Origin {newest.origin} is still running. Its ultimates are for the "
            f"{newest.elapsed:.0%} of its claims that have occurred."
        )


def total_label(lines: Sequence[LineReserve | LineResult]) -> str:
    counted = sum(line.reserve is not None for line in lines)
    return "Total" if counted == len(lines) else f"Total, {counted} of {len(lines)} lines"


def total_notes(lines: Sequence[LineReserve | LineResult]) -> Iterator[str]:
    """What the total of the lines' reserves lacks."""
    if names := [line.name for line in lines if line.reserve is None]:
        yield f"In no total here, for want of a triangle to project: {listed(names)}."
    unpaid = (one for one in lines if one.reserving and one.reserving.origins[0].paid is None)
    if names := [line.name for line in unpaid]:
        yield f"Without case reserves, since no payments are given: {listed(names)}."
    if names := [one.name for one in lines if _SETS_ASIDE & {e.key for e in one.judgement}]:
        yield (
            "Claims that are set aside count as additions, and are not in paid, case reserves or "
            f"IBNR: {listed(names)}."
        )
    if names := [line.name for line in lines if with_expenses(line)]:
        yield f"Claims expenses are in no reserve here: {listed(names)}."


def since_title(reserves: Reserves) -> str:
    return f"actual against expected since {reserves.previous_valuation_date or 'the previous run'}"


def since_notes(line: LineReserve) -> Iterator[str]:
    if line.since_previous_net:
        yield "Net of reinsurance, if any, and undiscounted. The other tables are gross."
    else:
        yield "Gross, as no reinsurance is stated, and undiscounted."
    yield "Paid and incurred are movements; ultimates are of whole periods."
    if line.approximate:
        yield "Approximate: what was expected is interpolated between the triangle's ages."
