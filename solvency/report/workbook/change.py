"""The sheet of what moved since the previous run."""

from solvency.report import movements
from solvency.report.workbook.layout import Area, Fields, Items, Tab, columns, listing, pick
from solvency.results.change import Change

_FIGURES = {
    "Model capital": ("capital", "amount"),
    "Standard formula": ("standard_formula", "amount"),
    "Best estimate": ("best_estimate", "amount"),
}
_ORIGINS: Fields = {
    "Origin": ("origin", "text"),
    "Expected paid": ("expected_paid", "amount"),
    "Actual paid": ("actual_paid", "amount"),
    "Expected incurred": ("expected_incurred", "amount"),
    "Actual incurred": ("actual_incurred", "amount"),
    "Previous ultimate": ("previous_ultimate", "amount"),
    "Ultimate": ("ultimate", "amount"),
}
_TOTAL = "Total"


def sheet(change: Change) -> Tab:
    def figures(source: object) -> Items:
        return [pick(source, path) for path, _ in _FIGURES.values()]

    steps = Area(
        "From the previous run to this one",
        [("Step", "text"), *columns("amount", *_FIGURES, "Simulation noise")],
        [
            ("Previous run", *figures(change.previous)),
            *((step.label, *figures(step.movement), step.noise) for step in change.steps),
            ("This run", *figures(change.current), change.noise),
        ],
    )
    both = {
        f"{name}, {when}": (f"{when}.{path}", kind)
        for name, (path, kind) in _FIGURES.items()
        for when in ("previous", "current")
    }
    lines: list[tuple[Items, object]] = [((line.name,), line) for line in change.lines]
    experience: Fields = {
        "Expected payments": ("experience.expected_payments", "amount"),
        "Actual payments": ("experience.actual_payments", "amount"),
        "Actual result": ("experience.actual_result", "amount"),
        "Its percentile": ("experience.percentile", "percent"),
        "Approximate": ("experience.approximate", "text"),
    }
    day = f", valued at {change.previous_valuation_date}" if change.previous_valuation_date else ""
    tables = [
        steps,
        listing("By line", ["Line"], both, lines),
        _walk(change),
        listing("Experience", ["Line"], experience, [*lines, ((_TOTAL,), change)]),
        _origins(change),
    ]
    since = f"Since run {change.previous_run}{day}, under {change.previous_rules}."
    return Tab("Change", tables, [since, *movements.notes(change)])


def _walk(change: Change) -> Area:
    steps = {"opening": "Opening", **movements.walk_steps(change), "closing": "Closing"}
    walks = [*movements.walks(change), (_TOTAL, change.walk)] if change.walk else []
    return listing(
        "The best estimate, from opening to closing",
        ["Line"],
        {name: (key, "amount") for key, name in steps.items()},
        [((name,), walk) for name, walk in walks],
        movements.walk_note(change),
    )


def _origins(change: Change) -> Area:
    items = [
        ((line.name, pick(line, "experience.approximate")), origin)
        for line in change.lines
        for origin in line.origins
    ]
    note = (
        f"Undiscounted, and net where the line states reinsurance. {movements.BOTH_RUNS} Paid and "
        "incurred are the movements since the previous run; ultimates are of whole periods."
    )
    title = "Actual against expected by origin"
    return listing(title, ["Line", "Approximate"], _ORIGINS, items, note)
