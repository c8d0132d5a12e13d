"""Inputs that are valid one by one, but together suggest a wrong unit, sign or file."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.portfolio.line import Line
from solvency.regulation.inputs import LineInputs, PositionInputs
from solvency.regulation.line import RegulatoryLine
from solvency.reserving.book import Book
from solvency.reserving.chain_ladder import ChainLadder
from solvency.triangles.triangle import Triangle

# A slip in the unit is a factor of 1,000. No loss ratio or case reserve comes near a tenth of that.
_OUT_OF_SCALE = 100.0
_LARGEST_USUAL_TAIL = 3.0
_LEAST_USUAL_SIGMA = 0.01
_CHECK_UNIT = "Check that both are in the portfolio's unit."


def slips(line: Line, fit: ChainLadder) -> Iterator[str]:
    book = fit.book
    claims = float(fit.ultimates.sum())
    if book.premium is not None and _out_of_scale(float(book.premium.sum()), claims):
        yield (
            f"Earned premium of {book.premium.sum():,.0f} in all is out of scale with ultimate "
            f"claims of {claims:,.0f}. {_CHECK_UNIT}"
        )
    yield from _premium_volume(line.regulatory, fit)
    yield from _incurred(book)
    tail = book.judgement.tail
    if tail and tail.factor and tail.factor > _LARGEST_USUAL_TAIL:
        yield f"The tail factor is {tail.factor:g}. A tail that adds 5% is written 1.05."


def negative_estimate(line: Line) -> Iterator[str]:
    """Ledgers show a liability with a minus sign, which would here take away its capital."""
    if line.best_estimate < 0:
        yield (
            "The best estimate is negative: it has no standard-formula capital, and lowers that of "
            "any other line in its segment. A liability is given as a positive amount."
        )


def shared_triangles(lines: Sequence[Line]) -> Iterator[str]:
    """As after a line is copied, and its file or sheet is not changed."""
    names: dict[Triangle, list[str]] = {}
    for line in lines:
        if line.book and line.book.triangle.latest_amounts.any():
            names.setdefault(line.book.triangle, []).append(line.name)
    for group in names.values():
        if len(group) > 1:
            yield f"These lines have the same triangle: {', '.join(group)}. Check file and sheet."


def _premium_volume(line: RegulatoryLine, fit: ChainLadder) -> Iterator[str]:
    """Only too large a volume tells of a slip: a line in run-off rightly has almost none."""
    volume = _yearly_premium(line.inputs)
    yearly = float(fit.ultimates.max()) * 12 / fit.triangle.origin_months
    if volume and volume > yearly and _out_of_scale(volume, yearly):
        yield (
            f"The premium volume of {volume:,.0f} is out of scale with claims of at most "
            f"{yearly:,.0f} a year. {_CHECK_UNIT}"
        )


def _incurred(book: Book) -> Iterator[str]:
    to_date = book.paid.latest_amounts if book.paid else book.paid_to_date
    if to_date is None or book.incurred is None:
        return
    paid, incurred = float(to_date.sum()), float(book.incurred.latest_amounts.sum())
    if (
        paid
        and book.paid
        and np.array_equal(book.paid.values, book.incurred.values, equal_nan=True)
    ):
        yield "Paid and incurred are the same triangle. Check the file and sheet of each."
    elif incurred > paid and _out_of_scale(incurred, paid):
        yield (
            f"Incurred claims of {incurred:,.0f} are out of scale with paid claims of "
            f"{paid:,.0f}. {_CHECK_UNIT}"
        )


def formula_slips(line: Line) -> Iterator[str]:
    inputs, cover = line.inputs, line.inputs.adverse_development_cover
    written = inputs.written_premium or 0.0
    if written < 0:
        yield "Written premium is negative, and so adds nothing to the MCR. Check its sign."
    yield from _apart("Written premium", written, "the premium volume", _yearly_premium(inputs))
    for key, value in inputs.sigma.model_dump(exclude_none=True).items():
        if 0 < value < _LEAST_USUAL_SIGMA:
            yield f"sigma.{key} is {100 * value:g}%. Write 9% or 0.09, but not 0.09%."
    if cover and (nominal := cover.nominal_best_estimate) and nominal < line.best_estimate:
        yield from _apart("The cover's best estimate", nominal, "the line's", line.best_estimate)
    for history in filter(None, (inputs.usp.reserve_history, inputs.usp.premium_history)):
        outcomes, volumes = sum(history.outcomes), sum(history.volumes)
        yield from _apart("The sum of a USP's outcomes", outcomes, "its volumes", volumes)


def position_slips(position: PositionInputs, lines: Sequence[Line]) -> Iterator[str]:
    provisions = sum(line.best_estimate for line in lines)
    premium = sum(_yearly_premium(line.inputs) for line in lines)
    operational = position.operational
    if operational.technical_provisions < provisions / 2 and provisions > 0:
        yield (
            f"The gross technical provisions for operational risk, "
            f"{operational.technical_provisions:,.0f}, are under half of the lines' net best "
            f"estimates, {provisions:,.0f}. Check their sign and unit."
        )
    earned = operational.earned_premium
    yield from _apart("Earned premium for operational risk", earned, "the lines' premium", premium)
    amounts = {"Market risk": position.market, "Default risk": position.default}
    amounts["Tier 1"] = position.own_funds.tier_1 if position.own_funds else 0.0
    for name, amount in amounts.items():
        if amount > provisions + premium:
            yield from _apart(name, amount, "best estimates and premium", provisions + premium)


def _yearly_premium(inputs: LineInputs) -> float:
    parts = inputs.premium
    return max(parts.next_year, parts.last_year) if parts else inputs.premium_volume or 0.0


def _apart(name: str, amount: float, other_name: str, other: float) -> Iterator[str]:
    if _out_of_scale(amount, other):
        yield (
            f"{name}, {amount:,.0f}, is out of scale with {other_name}, {other:,.0f}. {_CHECK_UNIT}"
        )


def _out_of_scale(first: float, second: float) -> bool:
    low, high = sorted((first, second))
    return low > 0 and high > _OUT_OF_SCALE * low
