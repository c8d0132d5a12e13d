"""Why the best estimate moved since the previous run."""

from itertools import accumulate

from solvency.report import movements
from solvency.report.blocks import Head, Row, Table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE, MODEL, PRIOR
from solvency.report.formats import Formats
from solvency.report.pack import direction
from solvency.report.wording import capitalised, in_prose, sentence
from solvency.results.change import Change, Walk

_CAUSES = {
    "payments": "payments",
    "unwinding": "the unwinding of discount",
    "earlier_claims": "a new estimate of earlier claims",
    "new_claims": "new claims",
    "rates": "interest rates",
    "exchange": "exchange rates",
    "expenses": "claims expenses",
    "other": "other changes",
}
_CAUSES_NAMED = 4


def movement(change: Change, formats: Formats) -> str:
    """Such as "rose by €4.0m", or empty where it is level."""
    then, now = change.previous.best_estimate, change.current.best_estimate
    if not (side := direction(now - then, size=then)):
        return ""
    return f"{'rose' if side > 0 else 'fell'} by {formats.money(abs(now - then))}"


def causes(change: Change, formats: Formats) -> str:
    """The largest steps, and always that on earlier claims, which says if the estimate held."""
    if (walk := change.walk) is None:
        return ""
    steps = {key: getattr(walk, key) for key in _CAUSES}
    ranked = sorted(steps, key=lambda key: (key != "earlier_claims", -abs(steps[key])))
    named = [key for key in ranked if direction(steps[key], size=walk.opening)][:_CAUSES_NAMED]
    parts = (
        f"{_CAUSES[key]} {'added' if steps[key] > 0 else 'took off'} "
        + formats.money(abs(steps[key]))
        for key in sorted(named, key=lambda key: -abs(steps[key]))
    )
    return capitalised(sentence(in_prose(parts)))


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
