"""What there is to say of a listing, and of one line's part of it."""

from collections.abc import Iterator

import numpy as np

from solvency.messages import Message, failed_check, listed, note
from solvency.portfolio.listing.listing import Listed, Listing
from solvency.portfolio.listing.view import IN_TRIANGLES
from solvency.readers.calendar.origins import period_label, spacing
from solvency.readers.sheets.periods import month_of

_QUIET_DAYS = 7  # a holiday may pass with no transaction
_LONG_QUIET_DAYS = 45
_ENOUGH_PERIODS = 6  # for their spacing to be no chance
_TOO_MUCH_ASIDE = 0.5  # of the claims incurred


def on_listing(listing: Listing) -> Iterator[Message]:
    sums, day = listing.sums, listing.sums.valuation_date
    yield from (one.about("The listing") for one in sums.messages)
    quiet = (day - sums.last_day).days
    unusual = quiet > max(_QUIET_DAYS, 0.9 * sums.longest_gap)  # months differ in length
    if unusual or quiet > _LONG_QUIET_DAYS:
        yield Message(
            "listing_ends_early",
            f"The listing's last transaction is of {sums.last_day}, and the valuation date is "
            f"{day}. The time between is read as one in which nothing was paid or reported. "
            "Bring the export that runs to the valuation date.",
            "failed_check" if unusual else "warning",
        )
    if sums.unused:
        rows = sum(counted.rows for _, counted in sums.unused)
        yield Message(
            "listing_rows_unused",
            f"No line takes {rows:,} of the listing's rows, so their claims have no reserve here: "
            f"{'; '.join(f'{name} ({counted.rows:,})' for name, counted in sums.unused)}.",
        )
    if rows := sums.later.rows:
        text = f"{rows:,} of the listing's rows are dated after {day}, and are left out."
        yield note("listing_rows_later", text)


def on_listed(own: Listed, currency: str | None, *, stated: bool) -> Iterator[Message]:
    """`currency` is the line's, which is `stated` or else the portfolio's."""
    view = own.today
    yield from _on_set_aside(own)
    yield from _on_treaty(own) if own.treaty else ()
    yield from _on_start(own)
    yield from _on_spacing(own)
    if count := view.sums.split_claims:
        yield Message(
            "claims_in_several_origins",
            f"A claim's number comes again in another origin period, {count:,} times in all. Each "
            "counts as a claim of its own against `above` and the retention. If it is one claim, "
            "give all of its rows one origin date.",
        )
    if currency and (others := [code for code in view.sums.currencies if code != currency]):
        text = (
            f"The listing's currency column holds {listed(others, 5)} for this line, whose amounts "
            f"are all taken as {currency}."
        )
        fix = "Give the line the `currency` that they are in, with a line for each currency."
        yield (
            Message("listing_currency", text)
            if stated
            else failed_check("listing_currency", f"{text} {fix}")
        )


def _on_set_aside(own: Listed) -> Iterator[Message]:
    view, rules = own.today, own.cut.rules
    groups = view.set_aside(net=False)
    for rule, group in zip(rules, groups[len(groups) - len(rules) :], strict=True):
        if not group.held:
            yield Message(
                "nothing_set_aside",
                f"“{rule.name}” takes no claim, so any that it was meant for are still in the "
                "triangles, or in an earlier group. Check "
                + (
                    "its `where`."
                    if rule.above is None
                    else "that `above` is in the portfolio's unit."
                ),
            )
        if rule.above is not None:
            yield Message(
                "no_ibnr_for_large_claims",
                f"“{rule.name}” holds only the claims that have been over its threshold so far. "
                "Future large claims have no IBNR, as the triangles no longer show how such claims "
                "grow. Allow for them with `uplift` or `additions`, unless you have.",
            )
    for group in groups:
        if group.reserve < 0:
            yield Message(
                "set_aside_negative",
                f"The case reserves of “{group.name}” are below zero, which lowers the reserve. "
                "Check that the listing has every movement since each claim was opened.",
            )
    incurred = view.movements("incurred", net=False)
    by_rules = view.parts >= len(groups) - len(rules)
    kept, taken = (int(incurred[rows].sum()) for rows in (view.parts == IN_TRIANGLES, by_rules))
    if taken > _TOO_MUCH_ASIDE * (kept + taken) > 0:
        yield Message(
            "most_claims_set_aside",
            f"`set_aside` takes {taken / (kept + taken):.0%} of the claims incurred. Check that "
            "`above` is in the portfolio's unit.",
        )


def _on_treaty(own: Listed) -> Iterator[Message]:
    view, length = own.today, own.cut.origin_months
    if not view.column("ceded_uplifted").any():
        yield Message(
            "nothing_ceded",
            "No claim of the origins covered has reached the retention, so net claims are gross "
            "claims. Check that it is in the portfolio's unit.",
        )
    spans = [span for layer in own.cut.layers for span in layer.spans]
    first = max(min(spans)[0], int(view.column("origin").min()) // length * length)
    starts = range(first, view.month + 1, length)
    if bare := [month for month in starts if not any(a <= month < b for a, b in spans)]:
        named = listed((period_label(month, length) for month in bare), 5)
        yield Message(
            "origins_not_covered",
            f"No layer of the treaty covers origin {named}, so nothing is ceded there. If the "
            "treaty was renewed, add its layer.",
        )


def _on_start(own: Listed) -> Iterator[Message]:
    """After a change of system, older claims open with one row for all that went before."""
    view, length, first = own.today, own.cut.origin_months, own.listing.sums.first_day
    start = int(view.column("origin")[view.parts == IN_TRIANGLES].min()) // length * length
    if month_of(first) >= start + max(12, length):
        whole = period_label(-(-month_of(first) // length) * length, length)
        yield Message(
            "listing_starts_late",
            f"The listing's first transaction is of {first}, but the triangles start with origin "
            f"{period_label(start, length)}. If earlier movements are missing, the factors are "
            f"wrong. Bring them; or, if no case reserve is lost, set `first_origin: {whole}`.",
        )


def _on_spacing(own: Listed) -> Iterator[Message]:
    """A listing that is summed by period cannot give triangles finer than that, or out of step."""
    view, sums = own.today, own.listing.sums

    def apart_in(column: str, labelled: int) -> int:
        # The latest date is left out: an export often adds it to a run of year ends.
        months = np.unique(view.column(column))[:-1].tolist()
        return max(labelled, spacing(months) if len(months) >= _ENOUGH_PERIODS else 1)

    apart = apart_in("month", sums.valuation_label_months)
    if view.development_months % apart or (view.month - view.column("month").min()) % apart:
        yield failed_check(
            "listing_too_coarse",
            f"Its movements are dated only every {apart} months, and not at each of the triangles' "
            "diagonals, so amounts fall at the wrong ages. Export them with their own dates.",
        )
    if (apart := apart_in("origin", sums.origin_label_months)) > own.cut.origin_months:
        yield failed_check(
            "listing_too_coarse",
            f"Its origins are dated only every {apart} months, so the periods between are empty. "
            "Lengthen `origin_period`, or export each claim's own date.",
        )
