"""Why the best estimate moved since the previous run."""

from itertools import accumulate

from solvency.report import movements
from solvency.report.blocks import Head, Row, Table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE, MODEL, PRIOR
from solvency.report.formats import Formats
from solvency.report.pack import direction
from solvency.report.wording import capitalised, in_prose, joined, sentence
from solvency.results.change import Change, Walk

_CAUSES = {
    "payments": "payments",
    "unwinding": "the unwinding of discount",
    "earlier_claims": "a new estimate of earlier claims",
    "new_claims": "new claims",
    "rates": "interest rates",
    "exchange": "exchange rates",
    "expenses": "claims expenses",
}
_CAUSES_NAMED = 5


def movement(change: Change, formats: Formats) -> str:
    """Such as "rose by €4.0m", or empty where it is level."""
    then, now = change.previous.best_estimate, change.current.best_estimate
    if not (side := direction(now - then, size=then)):
        return ""
    return f"{'rose' if side > 0 else 'fell'} by {formats.money(abs(now - then))}"


def causes(change: Change, formats: Formats, *, rough: bool) -> str:
    """Such as "New claims added €9m and interest rates €1m; payments took off €8m"."""
    if (walk := change.walk) is None:
        return ""
    steps = {cause: getattr(walk, key) for key, cause in _CAUSES.items()}
    # That on earlier claims is always named, since it says whether the estimate held.
    ranked = sorted(steps, key=lambda one: (one != _CAUSES["earlier_claims"], -abs(steps[one])))
    rest = sum(map(steps.pop, ranked[_CAUSES_NAMED:]), walk.other)
    moves = [*sorted(steps.items(), key=lambda step: -abs(step[1])), ("other causes", rest)]
    clauses = []
    for side, verb in ((1, "added"), (-1, "took off")):
        own = (move for move in moves if direction(move[1], size=walk.opening) == side)
        parts = (
            f"{cause} {f'{verb} ' * (not place)}{formats.money(abs(amount))}"
            for place, (cause, amount) in enumerate(own)
        )
        clauses.append(in_prose(parts))
    text = capitalised(sentence("; ".join(filter(None, clauses))))
    return joined(
        text, "The split of new from earlier claims is approximate." * bool(rough and text)
    )


def waterfall(change: Change, walk: Walk, formats: Formats, then: str) -> Table:
    steps = {name: getattr(walk, key) for key, name in movements.walk_steps(change).items()}
    levels = list(accumulate(steps.values(), initial=walk.opening))
    axis = Axis(min(0.0, *levels), max(0.0, *levels) or 1.0)

    def row(label: str, amount: float, shapes: str, *, step: bool) -> Row:
        track = tracks.track(f"{label}: {formats.money(amount)}", shapes)
        return Row([label, track, formats.amount(amount, signed=step)], "" if step else "total")

    rows = [row(f"At {then}", walk.opening, tracks.bar(axis, 0, walk.opening, PRIOR), step=False)]
    for (label, amount), before, after in zip(steps.items(), levels, levels[1:], strict=False):
        bar = tracks.bar(axis, before, after, ADVERSE if amount > 0 else FAVOURABLE)
        rows.append(row(label, amount, bar + tracks.rule(axis, after, PRIOR), step=True))
    rows.append(row("Now", walk.closing, tracks.bar(axis, 0, walk.closing, MODEL), step=False))
    return Table(
        "The best estimate, from opening to closing",
        [Head("Step", "text", 33), Head("", "track"), Head("Amount", width=11)],
        rows,
        f"All lines · {formats.units}",
        movements.walk_note(change),
        legend=[tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)],
        dense=True,
    )
