"""Why capital moved since the previous run."""

from itertools import accumulate

from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE, FORMULA, MODEL, PRIOR
from solvency.report.formats import MISSING, Formats
from solvency.report.movements import notes
from solvency.report.pack import ROUNDING, Pack, direction
from solvency.report.rolled import footnote, marked
from solvency.report.wording import joined, sentence, shortened
from solvency.results.change import Change, Figures, LineChange


def page(pack: Pack) -> Section:
    change = pack.results.change
    if change is None:
        why = "No previous run was given, so there is no analysis of change."
        return pack.section("change", "Change", "There is no earlier figure", [Paragraph(why)])
    modelled = _modelled(pack, change)
    blocks: list[Item] = [
        Paragraph(joined(finding(pack), experience(change, pack.formats)), "lead"),
        waterfall(change, pack.formats, pack.basis("One year"), modelled=modelled),
        by_line(pack, change),
        *(Paragraph(note, "note") for note in notes(change)),
    ]
    return pack.section("change", "Change", _title(pack, change), blocks)


def movement_cells(
    formats: Formats, then: float | None, now: float | None, noise: float
) -> list[str | Cell]:
    """A figure's change, in money and as a share of what it was."""
    if then is None or now is None:
        return [MISSING, MISSING]
    if not direction(now - then, noise, then):
        return [Cell("Unchanged" if now == then else "No measurable change", "quiet", span=2)]
    moved = now - then
    return [
        formats.amount(moved, noise, signed=True),
        formats.share(moved, then, noise, signed=True),
    ]


def finding(pack: Pack) -> str:
    change = pack.results.change
    if change is None:
        return ""
    modelled = _modelled(pack, change)
    start = _figure(change.previous, modelled)
    largest = []
    for side, verb in ((1, "added"), (-1, "took off")):
        moves = [
            (side * amount, step.noise * modelled, step.label)
            for step in change.steps
            if direction(amount := _figure(step.movement, modelled), step.noise * modelled, start)
            == side
        ]
        if moves:
            size, noise, label = max(moves)
            largest.append(f"“{label}” {verb} most ({pack.formats.money(size, noise)})")
    text = f"{_movement(pack, change)} since {previous_date(change, pack.formats)}."
    return joined(text, sentence("; ".join(largest)))


def experience(change: Change, formats: Formats) -> str:
    """Payments and the result since the previous run, against what it expected."""
    seen, parts = change.experience, []
    if seen is None:
        return ""
    if seen.actual_payments is not None and seen.expected_payments is not None:
        actual, expected = map(formats.money, (seen.actual_payments, seen.expected_payments))
        parts.append(
            f"Claims paid on the previous run's origins were {actual}, against "
            f"{'about ' * seen.approximate}{expected} expected."
        )
    parts.append(result(change, formats))
    if seen.percentile is not None:
        chance = formats.portion(1 - seen.percentile, 0 if 0.02 < seen.percentile < 0.98 else 1)
        parts.append(f"The previous run gave a worse result a chance of {chance}.")
    return joined(*parts)


def result(change: Change, formats: Formats) -> str:
    """The gain or loss on the claims that the previous run covered."""
    seen = change.experience
    if seen is None or not (loss := seen.actual_result):
        return ""
    word = "deteriorated" if loss > 0 else "improved"
    return (
        f"Earlier claims {word} by {formats.money(abs(loss))}{' (approximate)' * seen.approximate}."
    )


def waterfall(change: Change, formats: Formats, basis: str, *, modelled: bool) -> Table:
    """The steps as floating bars: of model capital, or else of the standard formula."""
    start, end = _figure(change.previous, modelled), _figure(change.current, modelled)
    steps = [step for step in change.steps if any(step.movement.model_dump().values())]
    still = "; ".join(step.label.lower() for step in change.steps if step not in steps)
    levels = list(accumulate((_figure(step.movement, modelled) for step in steps), initial=start))
    axis = Axis(min(0.0, end, *levels), max(0.0, end, *levels) or 1.0)

    def row(label: str, figures: Figures, shapes: str, noise: float, step: bool) -> Row:
        capital = formats.amount(figures.capital, noise, signed=step)
        if step and figures.capital and not direction(figures.capital, noise):
            label = f"{label} (within noise)"
        others = (figures.standard_formula, figures.best_estimate)
        alt = f"{label}: {formats.money(_figure(figures, modelled), noise)}"
        cells = [label, tracks.track(alt, shapes), capital]
        cells += [formats.amount(amount, signed=step) for amount in others]
        return Row(cells, "" if step else "total")

    then = f"At {previous_date(change, formats)}"
    rows = [row(then, change.previous, tracks.bar(axis, 0, start, PRIOR), change.noise, False)]
    for step, before, after in zip(steps, levels, levels[1:], strict=False):
        bar = tracks.bar(axis, before, after, ADVERSE if after > before else FAVOURABLE)
        shapes = bar + tracks.rule(axis, after, PRIOR)
        rows.append(row(step.label, step.movement, shapes, step.noise, True))
    bar = tracks.bar(axis, 0, end, MODEL if modelled else FORMULA)
    rows.append(row("Now", change.current, bar, change.noise, False))
    heads = [
        Head("Step", "text", 28),
        Head("", "track"),
        *(Head(text, width=11) for text in ("Model capital", "Standard formula", "Best estimate")),
    ]
    note = joined(
        "Steps are taken in the order shown; another order would share the movement differently.",
        still and f"These steps moved nothing: {still}.",
        ROUNDING,
    )
    title = f"{'Model' if modelled else 'Standard formula'} capital, step by step"
    legend = [tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)]
    return Table(title, heads, rows, basis, note, legend=legend)


def by_line(pack: Pack, change: Change) -> Table:
    formats, rows = pack.formats, []
    names = {line.name: marked(line) for line in pack.results.lines}
    noise = change.noise / abs(change.current.capital) if change.current.capital else 0.0
    for line in change.lines:
        state = " (new)" if line.previous is None else " (gone)" if line.current is None else ""
        cells = [names.get(line.name, line.name) + state]
        for name in ("capital", "standard_formula", "best_estimate"):
            now = getattr(line.current, name) if line.current else None
            # A line's own noise is not stored, so it takes its share of the total's.
            error = noise * abs(now or 0) * (name == "capital")
            moved = formats.amount(_moved(line, name), error, signed=True)
            cells += [formats.amount(now, error), moved]
        rows.append(Row(cells))
    heads = [Head("Line", "text", 34), *[Head("Now"), Head("Change")] * 3]
    groups = [("", 1), ("Model capital", 2), ("Standard formula", 2), ("Best estimate", 2)]
    basis = f"One year · each line alone, before diversification · {formats.units}"
    note = footnote(pack.modelled)
    return Table("Movement by line", heads, rows, basis, note, groups, dense=len(rows) > 8)


def _title(pack: Pack, change: Change) -> str:
    modelled = _modelled(pack, change)
    title = _movement(pack, change)
    if not (side := _side(change, modelled)) or len(change.lines) < 2:
        return title
    name = "capital" if modelled else "standard_formula"
    moves = sorted((side * (_moved(line, name) or 0), line.name) for line in change.lines)
    (second, _), (first, leader) = moves[-2:]
    if first <= 0 or not direction(first - second, change.noise * modelled, first):
        return title
    return f"{title}; {shortened(leader)} {'rose' if side > 0 else 'fell'} most"


def _movement(pack: Pack, change: Change) -> str:
    modelled = _modelled(pack, change)
    then, now = _figure(change.previous, modelled), _figure(change.current, modelled)
    subject = "Model capital" if modelled else "Standard formula capital"
    if not (side := _side(change, modelled)):
        return f"{subject} {'is unchanged' if now == then else 'shows no measurable change'}"
    size = pack.formats.money(abs(now - then), change.noise * modelled)
    return f"{subject} {'rose' if side > 0 else 'fell'} by {size}"


def _side(change: Change, modelled: bool) -> int:
    then, now = _figure(change.previous, modelled), _figure(change.current, modelled)
    return direction(now - then, change.noise * modelled, then)


def _modelled(pack: Pack, change: Change) -> bool:
    figures = [change.previous, change.current, *(step.movement for step in change.steps)]
    return bool(pack.modelled) and all(one.capital is not None for one in figures)


def _figure(figures: Figures, modelled: bool) -> float:
    return figures.capital if modelled and figures.capital is not None else figures.standard_formula


def _moved(line: LineChange, name: str) -> float | None:
    then, now = (getattr(one, name) if one else 0.0 for one in (line.previous, line.current))
    return None if then is None or now is None else float(now - then)


def previous_date(change: Change, formats: Formats) -> str:
    day = change.previous_valuation_date
    return formats.date(day) if day else "the previous run"
