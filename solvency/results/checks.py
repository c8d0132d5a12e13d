"""A run's `messages`: those that were raised on the way, and the checks of its figures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from solvency.messages import Message, failed_check, listed, rounded
from solvency.results.assumptions import Assumptions
from solvency.results.lean import Lean
from solvency.results.line import LineResult
from solvency.results.method import FLAGS
from solvency.results.regulation import Position, Regulation
from solvency.results.total import Sensitivity, Total


def run_messages(
    raised: Sequence[Message],
    lines: Sequence[LineResult],
    regulation: Regulation,
    sensitivities: Iterable[Sensitivity],
) -> tuple[Message, ...]:
    # A lean comes before the other warnings, of which a page shows only the first few.
    found = [*on_cover(regulation.positions), *failures(lines), *on_lean(Lean.of(lines))]
    found += [_by_use(message, lines) for message in raised]
    for line in lines:
        least = min(line.best_estimate, line.reserve or 0.0)
        found += [one.on(line.name) for one in on_reserve(least, line.assumptions, line.shortfall)]
        years = line.hold_out.years if line.hold_out else ()
        if ends := listed(year.label for year in years if year.breached):
            text = f"The predicted 1-in-200 loss was exceeded in the year ending {ends}."
            found.append(failed_check("hold_out_breach", text).on(line.name))
    return once([*found, *on_sensitivities(sensitivities, raised)])


def _by_use(message: Message, lines: Iterable[LineResult]) -> Message:
    """A method outside its fitted range has not gone wrong, so it fails only where relied on."""
    selected = {line.selected_method for line in lines if line.name == message.line}
    if message.code == "outside_calibration" and selected.isdisjoint(message.methods):
        return replace(message, severity="warning")
    return message


def on_sensitivities(tests: Iterable[Sensitivity], raised: Sequence[Message]) -> Iterator[Message]:
    """A slip in a line's data, or a method's instability there, is not counted again."""
    slips = {(one.line, None) for one in raised if one.failed and not one.methods}
    unstable = {(one.line, m) for one in raised if one.code == "unstable" for m in one.methods}
    for test in tests:
        for move in test.implausible:
            if (move.line, None) in slips or (move.line, test.method) in unstable:
                continue
            moves = {"capital": move.change, "reserve": move.reserve_change}
            what, amount = max(moves.items(), key=lambda item: abs(item[1]))
            text = (
                f"The sensitivity “{test.label}” {'raises' if amount > 0 else 'lowers'} the line's "
                f"{what} by {rounded(abs(amount))}, which is out of all proportion to the line."
            )
            yield failed_check("implausible_sensitivity", text).on(move.line)


def once(messages: Iterable[Message]) -> tuple[Message, ...]:
    """Each sentence once for its line, with all the methods that said it. Failed checks lead."""
    found: dict[tuple[str | None, str], Message] = {}
    for message in messages:
        first = found.setdefault((message.line, message.text), message)
        both = first.methods and message.methods and dict.fromkeys(first.methods + message.methods)
        found[message.line, message.text] = replace(first, methods=tuple(both))
    # Flags come last of those, as they may be many and on methods that the headline does not use.
    return tuple(sorted(found.values(), key=lambda one: (not one.failed, one.code in FLAGS)))


def on_reserve(reserve: float, tests: Assumptions | None, shortfall: float) -> Iterator[Message]:
    if shortfall > 0:
        amount = rounded(shortfall)
        yield failed_check("shortfall", f"The booked best estimate is {amount} below the reserve.")
    if reserve < 0:
        yield failed_check("negative_reserve", "The reserve is negative.")
    for key in ("calendar_years", "factor_correlation") if tests else ():
        test = getattr(tests, key)
        if test.verdict == "failed":
            text = f"The test of {test.name.lower()} failed. {test.reason}"
            yield failed_check(f"assumption_{key}", text)


def on_lean(lean: Lean) -> Iterator[Message]:
    if lean.is_significant:
        yield Message(
            "hold_out_lean",
            f"Of {lean.results} past one-year results, {lean.worse} came out worse than the "
            f"predicted median and {lean.better} better, so {lean.meaning}. That is more than "
            "chance would usually give, but lines share calendar years and one cause may move "
            "them all. Review the development factors.",
        )


def on_cover(positions: Iterable[Position]) -> Iterator[Message]:
    for position in positions:
        covers = {"SCR": position.scr_cover, "MCR": position.mcr_cover}
        ratios = {key: cover.ratio for key, cover in covers.items() if cover}
        short = [key for key, ratio in ratios.items() if ratio is not None and ratio < 1]
        if short and position.basis == "standard_formula":
            text = f"Eligible own funds do not cover the {' or the '.join(short)}."
            yield failed_check("own_funds_short", text)


def failures(lines: Iterable[LineResult]) -> Iterator[Message]:
    for line in lines:
        for method, result in line.methods.items():
            if result.status == "failed":
                text = f"{line.name}: {method} failed. {result.reason}"
                yield failed_check("method_failed", text).on(line.name, method)
            if line.selected is None and method == line.selected_method:
                refused = f" {result.reason} Give the line a `selected_method` that applies to it."
                why = {"ok": " It gives a reserve only.", "not_applicable": refused}
                text = (
                    f"{line.name}: the selected method, {method}, gives no capital, so the "
                    f"portfolio has no headline.{why.get(result.status, '')}"
                )
                yield failed_check("no_headline", text).on(line.name)


def uncoded(general: Iterable[str], lines: Sequence[LineResult], total: Total) -> Iterator[Message]:
    """What release 0.1.0 raised, from the sentences and flags that are all it stored."""
    said = partial(Message, "uncoded")
    yield from map(said, (*general, *(total.selected.warnings if total.selected else ())))
    for name, joined in total.methods.items():
        yield from (said(text).on(None, name) for text in (joined.warnings if joined else ()))
    for line in lines:
        yield from (said(text).on(line.name) for text in line.warnings)
        for name, result in line.methods.items():
            flags = (failed_check(flag, f"The method {FLAGS[flag]}.") for flag in result.flags)
            yield from (one.on(line.name, name) for one in (*flags, *map(said, result.warnings)))


def headline_warnings(messages: Iterable[Message], lines: Iterable[LineResult]) -> list[Message]:
    """Those on the data and on the selected methods, apart from failed checks."""
    selected: dict[str | None, str | None] = {line.name: line.selected_method for line in lines}
    others = (one for one in messages if not one.failed)
    return [one for one in others if not one.methods or selected.get(one.line) in one.methods]


def by_sentence(messages: Iterable[Message]) -> dict[str, list[str]]:
    """Each sentence, without a line's name before it, and the lines that it concerns."""
    found: dict[str, list[str]] = {}
    for one in messages:
        lines = found.setdefault(one.own_text, [])
        lines += [one.line] if one.line else []
    return found
