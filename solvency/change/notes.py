"""What a reader must know to trust the steps."""

from collections.abc import Iterator, Mapping

from solvency.change.carried import each_triangle, grown_into_tail, selections
from solvency.change.causes import CAUSES, LinePair
from solvency.change.expected import is_interpolated
from solvency.messages import listed
from solvency.results.change import ON_PREVIOUS_TERMS, ROUGH, Experience
from solvency.results.portfolio import Results


def run_notes(old: Results, new: Results) -> Iterator[str]:
    for which, results in (("previous", old), ("current", new)):
        if results.total.selected is None:
            yield f"The {which} run has no headline, so model capital is not stepped through."
    if old.name != new.name:
        yield f"The previous run is of “{old.name}”, and this one of “{new.name}”."
    if old.currency != new.currency:
        yield f"Only one run names its currency. Both are taken as {old.currency or new.currency}."
    then, now = ({line.name for line in results.lines} for results in (old, new))
    if then - now and now - then:
        yield "Lines are matched by name: one that was renamed shows as gone, and as new."


def line_notes(pair: LinePair) -> Iterator[str]:
    books = pair.books
    if (pair.old.book is None) != (pair.new.book is None):
        yield f"only one run has a triangle, so its movement is under “{CAUSES['method']}”."
    if pair.swaps_gross_and_net:
        yield (
            "only one run has net triangles, so the movement from its data and judgement is under "
            f"“{CAUSES['reinsurance']}”."
        )
    yield from source_notes(pair)
    if books is None:
        return
    if (count := books.restated_cells) and not pair.joined:
        amounts = "1 earlier amount has" if count == 1 else f"{count:,} earlier amounts have"
        yield f"{amounts} been restated."
    step = CAUSES["run_off" if books.moved_on else "restated"]
    (old_rows, new_rows), origins = books.rows, books.old.triangle.origins
    if not len(old_rows):
        yield f"the two runs share no origin, so the whole change of data is under “{step}”."
        return
    if not all(history.compared for history in books.histories.values()):
        yield (
            "today's files hold no amount at the previous run's ages, so a restatement of earlier "
            "amounts cannot be seen, and would count as a payment."
        )
    triangles = list(each_triangle(books.old, books.new)) if books.moved_on else []
    if any(selections(*pair) is None for pair in triangles):
        yield f"the data lack the ages of its selected factors, so today's apply under “{step}”."
    if any(grown_into_tail(*pair) for pair in triangles):
        yield (
            "the triangle has grown into its tail. What remains of the old tail applies under "
            f"“{step}”, and the difference from today's is under “{CAUSES['judgement']}”."
        )
    if books.moved_on and (added := books.old.judgement.additions):
        yield (
            f"payments on additions ({listed(one.name for one in added)}) are in no triangle, so "
            f"any change in them is under “{CAUSES['judgement']}”, as a change of estimate."
        )
    if gone := [origin for row, origin in enumerate(origins) if row not in old_rows]:
        which = f"origins {gone[0]} to {gone[-1]} have" if gone[1:] else f"origin {gone[0]} has"
        yield f"{which} left the triangle, which counts under “{step}”."
    if new_rows[0] > 0:
        yield f"older origins have been added, which counts under “{step}”."
    if (books.months or 0) < 0:
        yield f"its data now end earlier than they did, which counts under “{step}”."


def source_notes(pair: LinePair) -> Iterator[str]:
    """On a line's currency and its listing."""
    old, closing = pair.old, pair.closing
    if old.currency != closing.currency:
        yield (
            "its currency is not that of the previous run, so a move in the exchange rate cannot "
            f"be seen, and counts under “{CAUSES['restated']}”."
        )
    elif pair.new is not closing:
        yield (
            f"the rate of {old.currency} went from {old.exchange_rate:.8g} to "
            f"{closing.exchange_rate:.8g}. Payments, experience and ultimates are at the first."
        )
    if joined := pair.joined:
        what = {"judgement": "the claims that are set aside", "reinsurance": "the treaty"}
        yield (
            "the later run kept no sums of its listing on the old terms, so the change in "
            f"{' and '.join(what[cause] for cause in joined)} cannot be told from that in "
            "the data. Payments are on today's terms, and there is no result on earlier claims. "
            "`solvency run --previous` keeps such sums, if the listing has the columns."
        )
    books = pair.books if pair.books and pair.books.moved_on else None
    if (
        closing.listed
        and books
        and books.new.triangle.development_months > 3
        and is_interpolated(books)
    ):
        yield "the listing can give quarterly triangles, with `origin_period: quarter`."
    if pair.changes_source:
        yield (
            "only one run takes its claims from a listing, so those that it sets aside count under "
            f"“{CAUSES['restated']}”, and there is no result on earlier claims."
        )
    elif books and books.new.set_aside:
        yield (
            "payments and ultimates include the claims that are set aside. Those from before the "
            "triangle's first origin are in the totals alone."
        )


def experience_notes(old: Results, by_line: Mapping[str, Experience]) -> Iterator[str]:
    if not by_line:
        return
    left_out = [line.name for line in old.lines if line.name not in by_line]
    yield (
        f"Payments and the result on earlier claims are {ON_PREVIOUS_TERMS}"
        + f" They leave out {', '.join(left_out)}." * bool(left_out)
    )
    if rough := [name for name, seen in by_line.items() if seen.approximate]:
        yield f"Actual against expected is approximate for {listed(rough, 6)}: {ROUGH}"
