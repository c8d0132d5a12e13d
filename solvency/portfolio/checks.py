"""What only a portfolio can get wrong: its amounts beside the books, and the lines together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from solvency.arrays import whole_sum
from solvency.messages import Message, failed_check, listed
from solvency.portfolio.line import Line
from solvency.portfolio.net_checks import left_out_of_net
from solvency.portfolio.provisions.checks import on_provisions
from solvency.regulation.inputs import LineInputs, PositionInputs
from solvency.reserving.checks import NO_CHAIN_LADDER
from solvency.reserving.checks.effect import CHECK_UNIT, amount, out_of_scale
from solvency.reserving.checks.selections import on_selections
from solvency.reserving.methods.rolled import unselected_in
from solvency.reserving.reserve import Reserve
from solvency.triangles.triangle import Triangle

NET = "Net of reinsurance"
_LEAST_USUAL_SIGMA = 0.01
_MOST = 0.9  # of the lines' gross provisions: what the amount for operational risk should reach
_FAR = 2.0  # a booked amount this many times the triangle's, or the reverse, draws a warning
# Lines are in different units if their sizes part at a gap this wide; or at a narrower one, with
# the middle sizes on its two sides further apart.
_WIDE_GAP, _GAP, _MIDDLES_APART = 120.0, 20.0, 300.0
_TOWERING = 30.0  # or if one line is this many times each of three or more others


def on_line(line: Line, on_net_book: Sequence[Message]) -> Iterator[Message]:
    """All but what the check of its gross book said. Raises `InputError` with no best estimate."""
    gross, net, best_estimate = line.reserve, line.net_reserve, line.best_estimate
    if gross:
        yield from _premium_volume(line.inputs, gross)
    told = gross.messages if gross else (NO_CHAIN_LADDER,)
    # The two books share their judgement, so a slip in it is one slip.
    judged = {message.code for message in on_selections(gross)} if gross and on_net_book else ()
    for message in on_net_book:
        if message not in told and message.code not in judged:
            yield message if message == NO_CHAIN_LADDER else message.about(NET)
    if gross and net:
        yield from _on_reserves(line, gross, net)
        yield from left_out_of_net(gross, net)
    if best_estimate < 0:
        # Ledgers show a liability with a minus sign, which would here take away its capital.
        yield Message(
            "negative_best_estimate",
            "The best estimate is negative: it has no standard-formula capital, and lowers that of "
            "any other line in its segment. A liability is given as a positive amount.",
        )
    yield from _on_formula_inputs(line)
    yield from on_provisions(line)


def across_lines(lines: Sequence[Line]) -> Iterator[Message]:
    yield from _in_other_units(lines)
    yield from _shared_triangles(lines)


def _in_other_units(lines: Sequence[Line]) -> Iterator[Message]:
    sizes = sorted((size, line.name) for line in lines if (size := _size(line)) > 0)
    gaps = [high / low for (low, _), (high, _) in pairwise(sizes)]
    if not gaps:
        return
    cut = gaps.index(max(gaps)) + 1
    small, large = sizes[:cut], sizes[cut:]
    times = median(size for size, _ in large) / median(size for size, _ in small)
    towers = len(large) == 1 and len(small) > 2 and max(gaps) > _TOWERING
    if towers or max(gaps) > _WIDE_GAP or (max(gaps) > _GAP and times > _MIDDLES_APART):
        odd, rest = (small, large) if len(small) < len(large) else (large, small)
        reserves = {line.name: line.best_estimate for line in lines}
        for size, name in odd:
            apart = size / median(size for size, _ in rest)
            yield failed_check(
                "line_out_of_scale",
                f"{name}: Its amounts are about {max(apart, 1 / apart):,.0f} times "
                f"{'larger' if apart > 1 else 'smaller'} than those of "
                f"{listed((other for _, other in rest), 3)}. It has {amount(reserves[name])} of a "
                f"total best estimate of {amount(sum(reserves.values()))}. Check that every line "
                "is in the portfolio's unit.",
            ).on(name)


def _size(line: Line) -> float:
    return _usual_claims(line.book.triangle) if line.book else line.best_estimate


def _usual_claims(triangle: Triangle) -> float:
    """A year's, by the median cell: a slip in a few cells has a check of its own."""
    amounts = triangle.values[triangle.values > 0]
    return float(median(amounts.tolist() or [0.0])) * 12 / triangle.origin_months


def _shared_triangles(lines: Sequence[Line]) -> Iterator[Message]:
    """As after a line is copied, and its file or sheet is not changed."""
    names: dict[Triangle, list[str]] = {}
    for line in lines:
        if line.book and line.book.triangle.latest_amounts.any():
            names.setdefault(line.book.triangle, []).append(line.name)
    for group in names.values():
        if len(group) > 1:
            text = f"These lines have the same triangle: {listed(group)}. Check file and sheet."
            yield Message("shared_triangle", text)


def on_position(position: PositionInputs, lines: Sequence[Line]) -> Iterator[Message]:
    provisions = sum(line.best_estimate for line in lines)
    premium = sum(line.inputs.yearly_premium for line in lines)
    operational = position.operational
    if position.last_scr is not None:
        written = sum(line.inputs.written_premium or 0.0 for line in lines)
        size = provisions + (premium or written)
        yield from _apart("The last SCR", position.last_scr, "best estimates and premium", size)
        if position.own_funds:
            yield from _apart(
                "Tier 1", position.own_funds.tier_1, "the last SCR", position.last_scr
            )
        return
    if operational.technical_provisions < provisions / 2 and provisions > 0:
        yield Message(
            "low_technical_provisions",
            f"The gross technical provisions for operational risk, "
            f"{operational.technical_provisions:,.0f}, are under half of the lines' net best "
            f"estimates, {provisions:,.0f}. Check their sign and unit.",
        )
    elif (gross := _gross_provisions(lines)) and operational.technical_provisions < _MOST * gross:
        yield Message(
            "low_technical_provisions",
            f"The gross technical provisions for operational risk, "
            f"{operational.technical_provisions:,.0f}, are below the lines' own, {gross:,.0f}. "
            "Bring them up to date.",
        )
    earned = operational.earned_premium
    yield from _apart("Earned premium for operational risk", earned, "the lines' premium", premium)
    amounts = {"Market risk": position.market, "Default risk": position.default}
    amounts["Tier 1"] = position.own_funds.tier_1 if position.own_funds else 0.0
    for name, given in amounts.items():
        if given > provisions + premium:
            yield from _apart(name, given, "best estimates and premium", provisions + premium)


def _gross_provisions(lines: Sequence[Line]) -> float | None:
    claims = [line.regulatory.gross_best_estimate for line in lines]
    return whole_sum(claims + [line.regulatory.premium_provision.gross for line in lines])


def _on_reserves(line: Line, gross: Reserve, net: Reserve) -> Iterator[Message]:
    claims = [float(one.triangle.latest_amounts.sum()) for one in (net, gross)]
    if out_of_scale(_usual_claims(net.triangle), _usual_claims(gross.triangle)):
        text = f"Net claims of {claims[0]:,.0f} are out of scale with gross claims of"
        yield failed_check("net_out_of_scale", f"{text} {claims[1]:,.0f}. {CHECK_UNIT}")
    if net.total > gross.total:
        why = "Check they are not swapped."
        if line.listed and line.listed.treaty:
            why = "Each triangle has its own factors, and the judgement may suit only one."
        yield Message("net_above_gross", f"The net reserve is above the gross one. {why}")
    if net.book.discount and net.discounted_by_origin is None:
        text = "This line is not discounted: with no paid triangle it has no cash flows."
        yield Message("not_discounted", text)
    for message in line.estimate.findings().messages if line.estimate else ():
        about = message.about(f"Best estimate by {line.estimator}")
        yield replace(about, code=f"best_estimate_{message.code}")
    reserve = line.loading * net.present_value
    low, high = sorted((line.best_estimate, reserve))
    whose = "chain ladder's" if unselected_in(net) is net else "chosen reserve of"
    if high > 0 and high > _FAR * low:
        yield Message(
            "best_estimate_far_from_reserve",
            f"The best estimate of {line.best_estimate:,.0f} is far from the {whose} "
            f"{reserve:,.0f}. Check that both are in the portfolio's unit, and on one basis of "
            "reinsurance.",
            "failed_check" if out_of_scale(low, high) else "warning",
        )


def _premium_volume(inputs: LineInputs, reserve: Reserve) -> Iterator[Message]:
    """Only too large a volume tells of a slip: a line in run-off rightly has almost none."""
    volume = inputs.yearly_premium
    yearly = float(reserve.ultimates.max()) * 12 / reserve.triangle.origin_months
    if volume > yearly and out_of_scale(volume, yearly):
        yield failed_check(
            "premium_volume_out_of_scale",
            f"The premium volume of {volume:,.0f} is out of scale with claims of at most "
            f"{yearly:,.0f} a year. {CHECK_UNIT}",
        )


def _on_formula_inputs(line: Line) -> Iterator[Message]:
    inputs, cover = line.inputs, line.inputs.adverse_development_cover
    written = inputs.written_premium or 0.0
    if written < 0:
        text = "Written premium is negative, and so adds nothing to the MCR. Check its sign."
        yield Message("negative_written_premium", text)
    yield from _apart("Written premium", written, "the premium volume", inputs.yearly_premium)
    for key, value in inputs.sigma.model_dump(exclude_none=True).items():
        if 0 < value < _LEAST_USUAL_SIGMA:
            text = f"sigma.{key} is {100 * value:g}%. Write 9% or 0.09, but not 0.09%."
            yield Message("small_sigma", text)
    if cover and (nominal := cover.nominal_best_estimate) and nominal < line.best_estimate:
        yield from _apart("The cover's best estimate", nominal, "the line's", line.best_estimate)
    for history in filter(None, (inputs.usp.reserve_history, inputs.usp.premium_history)):
        outcomes, volumes = sum(history.outcomes), sum(history.volumes)
        yield from _apart("The sum of a USP's outcomes", outcomes, "its volumes", volumes)


def _apart(name: str, given: float, other_name: str, other: float) -> Iterator[Message]:
    if out_of_scale(given, other):
        text = f"{name}, {given:,.0f}, is out of scale with {other_name}, {other:,.0f}."
        yield failed_check("amount_out_of_scale", f"{text} {CHECK_UNIT}")
