"""The analysis of change as tables on the terminal."""

from collections.abc import Collection, Iterator

from solvency.change.levels import NOTHING, movement
from solvency.cli.tables import MISSING, decimals, money, show_table, shown
from solvency.cli.terminal import say
from solvency.report import movements
from solvency.results.change import Change, Experience, Figures, Walk
from solvency.results.portfolio import Results

_FIGURES = ("Model capital", "Standard formula", "Best estimate")


def show_change(change: Change, results: Results, said: Collection[str] = ()) -> None:
    """A note that has been `said` as a warning is not given again."""
    then = change.previous_valuation_date or "the previous run"
    say(f"{results.name}: change from {then} to {results.valuation_date or 'this one'}")
    say(f"{money(results.currency, results.unit)}. A rise is positive.")
    digits = decimals([change.previous.best_estimate, change.current.best_estimate])

    def amounts(figures: Figures) -> list[str]:
        return [shown(amount, digits) for _, amount in figures]

    rows = [[f"Run {change.previous_run}", *amounts(change.previous), ""]]
    rows += [
        [step.label, *amounts(step.movement), shown(step.noise, digits)] for step in change.steps
    ]
    last = [f"Run {results.record.identifier}", *amounts(change.current), ""]
    show_table(["Step", *_FIGURES, "Noise"], rows, words=1, last=last)
    show_table(["Movement by line", *_FIGURES], _by_line(change, digits), words=1)
    if change.walk and movements.walk_steps(change):
        _show_walk(change, change.walk, digits)
    if change.experience:
        _show_experience(change, change.experience, digits)
    unsaid = tuple(note for note in change.notes if note not in said)
    for note in movements.notes(change.model_copy(update={"notes": unsaid})):
        say(f"Note: {note}")


def _show_walk(change: Change, walk: Walk, digits: int) -> None:
    steps = {"opening": "Opening", **movements.walk_steps(change)}
    rows = [[name, shown(getattr(walk, key), digits)] for key, name in steps.items()]
    last = ["Closing", shown(walk.closing, digits)]
    show_table(["Best estimate", "All lines"], rows, words=1, last=last)
    if note := movements.walk_note(change):
        say(note)


def _show_experience(change: Change, total: Experience, digits: int) -> None:
    seen = [(line.name, line.experience) for line in change.lines if line.experience]
    headings = ["Earlier origins", "Expected payments", "Actual payments", "Loss on earlier claims"]
    # A result has a place in the one-year distribution only after a year.
    headings += ["Percentile"] * any(one.percentile is not None for _, one in seen)
    *rows, last = (_seen(*one, digits)[: len(headings)] for one in (*seen, ("Total", total)))
    show_table(headings, rows, words=1, last=last)
    if total.approximate:
        say("~ Approximate.")


def _by_line(change: Change, digits: int) -> Iterator[list[str]]:
    for line in change.lines:
        state = " (new)" if line.previous is None else " (gone)" if line.current is None else ""
        moved = movement(line.previous or NOTHING, line.current or NOTHING)
        yield [line.name + state, *(shown(amount, digits) for _, amount in moved)]


def _seen(name: str, seen: Experience, digits: int) -> list[str]:
    amounts = (seen.expected_payments, seen.actual_payments, seen.actual_result)
    place = MISSING if seen.percentile is None else f"{seen.percentile:.1%}"
    return [name + " ~" * seen.approximate, *(shown(amount, digits) for amount in amounts), place]
