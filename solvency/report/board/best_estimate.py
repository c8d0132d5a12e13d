"""Why the best estimate moved since the previous run, and how the claims ran off."""

from itertools import accumulate

from solvency.report import movements
from solvency.report.blocks import Head, Item, Row, Section, Table
from solvency.report.board.change import previous_date
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE, MODEL, PRIOR
from solvency.report.formats import Formats
from solvency.report.pack import BOARD, ROUNDING, Pack, direction
from solvency.report.wording import joined
from solvency.results.change import Change, Experience, Walk


def page(pack: Pack) -> Section | None:
    change, formats = pack.results.change, pack.formats
    if change is None or change.walk is None or not movements.walk_steps(change):
        return None
    blocks: list[Item] = [_waterfall(change, change.walk, formats)]
    if change.experience:
        blocks.append(_against_expected(change, change.experience, formats))
    return Section("best-estimate", "Best estimate", _title(change.walk, formats), blocks, BOARD)


def _title(walk: Walk, formats: Formats) -> str:
    moved, closing = walk.closing - walk.opening, formats.money(walk.closing)
    if not (side := direction(moved, size=walk.opening)):
        return f"The best estimate is level at {closing}"
    verb = "rose" if side > 0 else "fell"
    return f"The best estimate {verb} by {formats.money(abs(moved))} to {closing}"


def _waterfall(change: Change, walk: Walk, formats: Formats) -> Table:
    steps = {name: getattr(walk, key) for key, name in movements.walk_steps(change).items()}
    levels = list(accumulate(steps.values(), initial=walk.opening))
    axis = Axis(min(0.0, *levels), max(0.0, *levels) or 1.0)

    def row(label: str, amount: float, shapes: str, *, step: bool) -> Row:
        track = tracks.track(f"{label}: {formats.money(amount)}", shapes)
        return Row([label, track, formats.amount(amount, signed=step)], "" if step else "total")

    then = f"At {previous_date(change, formats)}"
    rows = [row(then, walk.opening, tracks.bar(axis, 0, walk.opening, PRIOR), step=False)]
    for (label, amount), before, after in zip(steps.items(), levels, levels[1:], strict=False):
        bar = tracks.bar(axis, before, after, ADVERSE if amount > 0 else FAVOURABLE)
        rows.append(row(label, amount, bar + tracks.rule(axis, after, PRIOR), step=True))
    rows.append(row("Now", walk.closing, tracks.bar(axis, 0, walk.closing, MODEL), step=False))
    return Table(
        "The best estimate, from opening to closing",
        [Head("Step", "text", 38), Head("", "track"), Head("Amount", width=11)],
        rows,
        f"All lines · {formats.units}",
        joined(movements.walk_note(change), ROUNDING),
        legend=[tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)],
    )


def _against_expected(change: Change, total: Experience, formats: Formats) -> Table:
    def cells(name: str, seen: Experience) -> list[str]:
        return [
            name + "\u00a0*" * seen.approximate,
            formats.amount(seen.expected_payments),
            formats.amount(seen.actual_payments),
            formats.amount(seen.actual_result, signed=True),
        ]

    converted = any(walk.exchange for _, walk in movements.walks(change))
    terms = (
        "judgement, reinsurance and exchange rates" if converted else "judgement and reinsurance"
    )
    rows = [Row(cells(line.name, line.experience)) for line in change.lines if line.experience]
    return Table(
        "Actual against expected",
        [
            Head("Line", "text", 40),
            *map(Head, ("Expected payments", "Actual payments", "Loss on earlier claims")),
        ],
        [*rows, Row(cells("Total", total), "total")],
        f"Undiscounted · on the previous run's {terms} · {formats.units}",
        joined(
            "Payments leave out new origin periods. A negative loss is a gain. The loss leaves out "
            "discounting, judgement and booking, so it can differ from the change in estimate.",
            f"*\u00a0{movements.APPROXIMATE}" * total.approximate,
        ),
        dense=len(rows) > 8,
    )
