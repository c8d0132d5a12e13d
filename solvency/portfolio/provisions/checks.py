"""Booked and calculated provisions that look wrong beside one another."""

from collections.abc import Iterator

from solvency.messages import Message, failed_check, percent
from solvency.portfolio.line import Line
from solvency.portfolio.provisions.new_origin import new_origin
from solvency.regulation.inputs import Unearned
from solvency.reserving.checks.effect import CHECK_UNIT, amount, out_of_scale

_FAR = 2.0  # a booked amount this many times the triangle's, or the reverse, draws a warning
_USUAL_EXPENSES = (0.002, 0.3)
_USUAL_LOSS_RATIOS = (0.05, 2.0)
# Of the provisions. A year's cost of capital on a short tail is some 1%, so a slip lies far below.
_USUAL_MARGINS = (0.0005, 1.0)


def on_provisions(line: Line) -> Iterator[Message]:
    yield from _on_gross_claims(line)
    yield from _on_expenses(line)
    if line.inputs.unearned:
        yield from _on_unearned(line, line.inputs.unearned)
        yield from _on_reinsurance_of(line, line.inputs.unearned)
    yield from _on_booked_premium(line)
    yield from _on_size_of_premium(line)
    yield from _on_booked_margin(line)


def _unreinsured(line: Line) -> bool:
    """As the line states it, where one with no `net` says nothing either way."""
    return line.reinsurance in ("quota_share", "ratio") and line.retained == 1


def _on_gross_claims(line: Line) -> Iterator[Message]:
    gross, net = line.regulatory.gross_best_estimate, line.best_estimate
    if gross is None:
        return
    if line.inputs.gross_best_estimate is None:
        yield from _on_two_triangles(line, gross)
        return
    yield from _on_size_of_gross(line, gross)
    if gross < net:
        yield _gross_under_net("best estimate", gross, net)
    if gross != net and _unreinsured(line):
        fix = "Give the same amount as `best_estimate` and `gross_best_estimate`."
        yield _recoverable_without_reinsurance("claims", gross - net, fix)
    elif gross != net and line.booked is None:
        yield Message(
            "gross_booked_alone",
            f"The gross best estimate is booked and the net one is calculated, so the recoverable "
            f"of {amount(gross - net)} holds any gap between the two valuations. Give the booked "
            "net amount as `best_estimate`.",
        )


def _on_size_of_gross(line: Line, booked: float) -> Iterator[Message]:
    """Beside the gross triangle where there is one: a net amount may rightly be far smaller."""
    name, other, far = "the net one", line.best_estimate, False
    if line.reserve and line.reinsurance != "none":
        name, other = "the gross triangle's", (1 + line.expense_share) * line.reserve.present_value
        low, high = sorted((booked, other))
        far = high > 0 and high > _FAR * low
    if (slip := out_of_scale(booked, other)) or far:
        yield Message(
            "gross_far_from_reserve",
            f"The booked gross best estimate of {amount(booked)} is far from {name}, "
            f"{amount(other)}. {CHECK_UNIT}",
            "failed_check" if slip else "warning",
        )


def _on_two_triangles(line: Line, gross: float) -> Iterator[Message]:
    before, after = line.gross_claims, line.net_claims
    if before.is_discounted != after.is_discounted:
        yield Message(
            "recoverable_on_two_bases",
            f"The {'gross' if before.is_discounted else 'net'} best estimate is discounted and the "
            "other is not, so the recoverable is wrong by that discount. Give a paid triangle for "
            "both.",
        )
    # Where the reserves themselves are that way round, the line has been told already.
    told = line.reserve and line.net_reserve and line.net_reserve.total > line.reserve.total
    if line.net_book and gross < line.best_estimate and not told:
        yield _gross_under_net("best estimate", gross, line.best_estimate)


def _gross_under_net(name: str, gross: float, net: float, unless: str = "") -> Message:
    return Message(
        "gross_under_net",
        f"The gross {name} of {amount(gross)} is below the net one of {amount(net)}, so the "
        f"recoverable is negative. {unless}Check that they are not swapped.",
    )


def _recoverable_without_reinsurance(name: str, recoverable: float, fix: str) -> Message:
    return Message(
        "recoverable_without_reinsurance",
        f"`net` says that the line has no reinsurance, yet its {name} provision has a recoverable "
        f"of {amount(recoverable)}. {fix}",
    )


def _on_expenses(line: Line) -> Iterator[Message]:
    if not (share := line.expense_share):
        return
    if not _USUAL_EXPENSES[0] <= share <= _USUAL_EXPENSES[1]:
        text = f"Expenses are {percent(share)} of future payments."
        yield Message("unusual_expenses", f"{text} Write 4% or 0.04, but not 0.04% or 0.4.")
    if line.booked is not None:
        yield Message(
            "expenses_beside_booked",
            "A booked best estimate holds its own expenses, so `expenses` add nothing to it. They "
            "still count in the model's capital, and in the reserve that it is compared with.",
        )
    elif line.expenses < 0:
        yield Message(
            "negative_expenses",
            f"The gross reserve is negative, so its expenses are too, at {amount(line.expenses)}. "
            "Recoveries cost money to collect: book the provision, or remove `expenses`.",
        )


def _on_unearned(line: Line, unearned: Unearned) -> Iterator[Message]:
    inputs = line.inputs
    low, high = _USUAL_LOSS_RATIOS
    if unearned.premium and not low <= unearned.loss_ratio <= high:
        text = f"The loss ratio on unearned premium is {percent(unearned.loss_ratio)}."
        yield Message("unusual_loss_ratio", f"{text} Write 72% or 0.72, but not 0.72% or 7.2.")
    if not 0 <= unearned.receivable <= unearned.premium:
        yield Message(
            "unusual_receivable",
            f"The premium receivable is {amount(unearned.receivable)}, on unearned premium of "
            f"{amount(unearned.premium)}. It is given as a positive amount, in the same unit, and "
            "without premium that is overdue.",
        )
    if inputs.premium_provision is not None:
        yield Message(
            "unearned_beside_booked",
            "The premium provision is booked, so `unearned` gives only the premium volume of the "
            "risk margin. Remove the booked amount to have it calculated.",
        )
        return
    if inputs.gross_premium_provision is not None:
        yield Message(
            "unearned_beside_booked",
            "The gross premium provision is booked, so `unearned` gives only the claims that are "
            "ceded, and the premium volume of the risk margin.",
        )
    if line.curve and unearned.claims and new_origin(line.reserve) is None:
        text = "The premium provision is not discounted: the line has no paid pattern."
        yield Message("premium_provision_not_discounted", text)


def _on_reinsurance_of(line: Line, unearned: Unearned) -> Iterator[Message]:
    recoverable = line.regulatory.premium_provision.recoverable or 0.0
    gross = line.inputs.gross_best_estimate
    booked_apart = gross is not None and line.booked is not None and gross > line.booked
    reinsured = line.net_book or line.retained < 1 or booked_apart
    if unearned.ceded is None and unearned.premium and reinsured:
        yield Message(
            "nothing_ceded",
            "The line is reinsured, but `unearned` has no `ceded`, so none of its claims is taken "
            "as recovered. Give the share, or 0.",
        )
    elif unearned.ceded and line.inputs.premium_provision is None and _unreinsured(line):
        fix = "Remove `ceded`, unless the cover is new."
        yield _recoverable_without_reinsurance("premium", recoverable, fix)


def _on_booked_premium(line: Line) -> Iterator[Message]:
    gross, net = line.inputs.gross_premium_provision, line.inputs.premium_provision
    if gross is None or net is None:
        return
    if gross < net:
        unless = "Reinsurance premium still due can do that. "
        yield _gross_under_net("premium provision", gross, net, unless)
    if gross != net and _unreinsured(line):
        fix = "Give the same amount for both, unless the cover is new."
        yield _recoverable_without_reinsurance("premium", gross - net, fix)


def _on_size_of_premium(line: Line) -> Iterator[Message]:
    """Beside claims, only too large an amount tells of a slip: run-off leaves almost none."""
    inputs, reserve = line.inputs, line.reserve
    unearned = inputs.unearned.premium if inputs.unearned else 0.0
    given = {
        "The unearned premium": unearned,
        "The gross premium provision": abs(inputs.gross_premium_provision or 0.0),
        "The premium provision": abs(inputs.premium_provision or 0.0),
    }
    premium = max(inputs.yearly_premium, inputs.written_premium or 0.0)
    name, size = "a year's premium", premium
    if reserve and (claims := reserve.ultimates.max() * 12 / reserve.triangle.origin_months) > size:
        name, size = "the largest year's claims", float(claims)
    elif not premium:
        name, size = "the best estimate", line.regulatory.gross_best_estimate or line.best_estimate
    for subject, one in given.items():
        if one > size and out_of_scale(one, size):
            text = f"{subject}, {amount(one)}, is out of scale with {name}, {amount(size)}."
            yield failed_check("amount_out_of_scale", f"{text} {CHECK_UNIT}")
    if unearned < premium and out_of_scale(unearned, premium):
        yield Message(
            "small_unearned_premium",
            f"The unearned premium of {amount(unearned)} is under 1% of a year's premium of "
            f"{amount(premium)}. Unless the contracts all end at this date, check its unit.",
        )


def _on_booked_margin(line: Line) -> Iterator[Message]:
    regulatory = line.regulatory
    claims = max(regulatory.gross_best_estimate or 0.0, line.best_estimate)
    size = claims + max(regulatory.premium_provision.net or 0.0, 0.0)
    margin = line.inputs.risk_margin
    if margin and size > 0 and not _USUAL_MARGINS[0] <= margin / size <= _USUAL_MARGINS[1]:
        yield Message(
            "unusual_risk_margin",
            f"The booked risk margin is {amount(margin)}, on best estimates of {amount(size)}. It "
            "is an amount in the portfolio's unit, not a rate.",
        )
