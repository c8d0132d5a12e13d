"""Actual against expected since an earlier run, which needs no simulation."""

from collections.abc import Iterator

from solvency.archive.stored_run import StoredRun
from solvency.change.analysis import check_comparable
from solvency.change.causes import LinePair, like_for_like, pairs
from solvency.change.notes import source_notes
from solvency.change.origins import Emergence
from solvency.change.stale import unchanged_inputs
from solvency.messages import Message, listed, note
from solvency.portfolio.portfolio import Portfolio
from solvency.results.checks import once
from solvency.results.reserving import Reserves


def with_previous(reserves: Reserves, portfolio: Portfolio, previous: StoredRun) -> Reserves:
    check_comparable(previous.results, portfolio)
    earlier = previous.portfolio
    shared = pairs(like_for_like(earlier), like_for_like(portfolio))
    said = [*reserves.messages, *unchanged_inputs(earlier, portfolio)]
    said += _on_portfolios(earlier, portfolio)
    lines = []
    for line in reserves.lines:
        pair = shared.get(line.name)
        if pair and (seen := Emergence.of(pair)):
            since = {
                "since_previous": seen.origins,
                "approximate": seen.experience.approximate,
                "since_previous_net": {pair.old.reinsurance, pair.new.reinsurance} != {"none"},
            }
            line = line.model_copy(update=since)
            said += (one.on(line.name) for one in _cautions(seen))
        elif line.reserving:
            text = f"There is no actual against expected, since {_obstacle(pair)}."
            said.append(Message("not_compared", text).on(line.name))
        lines.append(line)
    day = previous.results.valuation_date
    return reserves.model_copy(
        update={"lines": tuple(lines), "messages": once(said), "previous_valuation_date": day}
    )


def _on_portfolios(old: Portfolio, new: Portfolio) -> Iterator[Message]:
    if old.name != new.name:
        text = f"The previous run is of “{old.name}”, and this portfolio is “{new.name}”."
        yield Message("previous_named_otherwise", text)
    names = {line.name for line in new.lines}
    if gone := [line.name for line in old.lines if line.name not in names]:
        yield Message("lines_gone", f"Only the previous run has {listed(gone)}.")


def _obstacle(pair: LinePair | None) -> str:
    if pair is None:
        return "the previous run has no line of this name"
    if pair.swaps_gross_and_net:
        return "only one of the two has net triangles"
    if pair.books is None or pair.old.reserve is None:
        return "the previous run projected no triangle"
    if not len(pair.books.rows[0]):
        return "the previous run has none of its origins"
    return "its data end no later than those of the previous run"


def _cautions(seen: Emergence) -> Iterator[Message]:
    books, then, now = seen.books, seen.pair.old.retained, seen.pair.new.retained
    if then != now:
        yield Message(
            "retention_changed",
            f"In actual against expected, today's ultimate is {now:.1%} of gross. The other "
            f"amounts are {then:.1%}, as in the previous run.",
        )
    for text in source_notes(seen.pair):
        yield note("basis_of_comparison", text[0].upper() + text[1:])
    if count := books.restated_cells:
        amounts = "1 earlier amount has" if count == 1 else f"{count:,} earlier amounts have"
        text = f"{amounts} been restated since the previous run. That is in no actual movement."
        yield Message("history_restated", text)
    if not all(history.compared for history in books.histories.values()):
        yield note(
            "history_not_compared",
            "Today's files hold no amount at the previous run's ages, so a restatement of earlier "
            "amounts cannot be seen, and would count as an actual movement.",
        )
