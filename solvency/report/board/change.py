"""Why the best estimate and capital moved since the previous run."""

from itertools import accumulate

from solvency.report.blocks import Bullets, Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.board import walk
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE, FORMULA, MODEL, PRIOR
from solvency.report.formats import MISSING, Formats
from solvency.report.movements import notes, walk_steps
from solvency.report.pack import Pack, direction
from solvency.report.wording import joined, shortened
from solvency.results.change import ON_PREVIOUS_TERMS, ROUGH, Change, Figures, LineChange


def page(pack: Pack) -> Section | None:
    change, formats = pack.results.change, pack.formats
    if change is None:
        return pack.lacking("change", "Change", "No previous run was given")
    lead = joined(result(change, formats), _steps(pack, change), _leader(pack, change))
    blocks: list[Item] = [Paragraph(lead, "lead")] if lead else []
    if change.walk and walk_steps(change):
        blocks.append(walk.waterfall(change, change.walk, formats, previous_date(change, formats)))
    blocks.append(_waterfall(pack, change))
    if own := _unsaid(pack, change):
        blocks.append(Bullets(own, small=True))
    moved = walk.movement(change, formats) or "is level"
    capital = _movement(pack, change)
    title = f"The best estimate {moved}; {capital[0].lower()}{capital[1:]}"
    return pack.section("change", "Change", title, blocks)


def _unsaid(pack: Pack, change: Change) -> list[str]:
    """The notes that neither Reliance nor the table of actual against expected gives."""
    said = [one.own_text for one in pack.results.messages]
    return [one for one in notes(change) if not one.endswith((*said, ON_PREVIOUS_TERMS, ROUGH))]


def movement_cells(
    formats: Formats, then: float | None, now: float | None, noise: float
) -> list[str | Cell]:
    """A figure's change, in money and as a share of what it was."""
    if then is None or now is None:
        return [MISSING, MISSING]
    if not direction(now - then, noise, then):
        return [Cell("Unchanged" if now == then else "No measurable change", "quiet", span=2)]
    moved = now - then
    return [formats.amount(moved, signed=True), formats.whole_share(moved, then, signed=True)]


def _steps(pack: Pack, change: Change) -> str:
    modelled = _modelled(pack, change)
    start, formats = _figure(change.previous, modelled), _for_steps(pack, change)
    largest = []
    for side, verb in ((1, "added"), (-1, "took off")):
        moves = [
            (side * amount, step.label)
            for step in change.steps
            if direction(amount := _figure(step.movement, modelled), step.noise * modelled, start)
            == side
        ]
        if moves:
            size, label = max(moves)
            largest.append(f"“{label}” {verb} most ({formats.money(size)})")
    return f"In capital, {' and '.join(largest)}." if largest else ""


def result(change: Change, formats: Formats) -> str:
    """The gain or loss on the claims that the previous run covered, and how likely it was."""
    seen = change.experience
    if seen is None or not (loss := seen.actual_result):
        return ""
    word, size = "deteriorated" if loss > 0 else "improved", formats.money(abs(loss))
    size = "about " * seen.approximate + size
    text = f"Before discounting and new judgement, earlier claims {word} by {size}."
    if seen.percentile is None:
        return text
    chance = formats.portion(1 - seen.percentile, 0 if 0.02 < seen.percentile < 0.98 else 1)
    return f"{text} The previous run put the chance of a worse result at {chance}."


def _for_steps(pack: Pack, change: Change) -> Formats:
    """That of the totals, unless it would distort the largest rise or the largest fall."""
    moves = [_figure(step.movement, _modelled(pack, change)) for step in change.steps]
    return pack.beside(max(moves, default=0.0), min(moves, default=0.0))


def _waterfall(pack: Pack, change: Change) -> Table:
    """The steps as floating bars: of model capital, or else of the standard formula."""
    modelled, formats, shared = _modelled(pack, change), pack.formats, _for_steps(pack, change)
    start, end = _figure(change.previous, modelled), _figure(change.current, modelled)
    steps = [step for step in change.steps if any(step.movement.model_dump().values())]
    levels = list(accumulate((_figure(step.movement, modelled) for step in steps), initial=start))
    axis = Axis(min(0.0, end, *levels), max(0.0, end, *levels) or 1.0)

    def row(label: str, figures: Figures, shapes: str, noise: float, step: bool) -> Row:
        if step and figures.capital and not direction(figures.capital, noise):
            label = f"{label} (within noise)"
        alt = f"{label}: {shared.money(_figure(figures, modelled))}"
        capitals = (figures.capital, figures.standard_formula)
        cells = [
            label,
            tracks.track(alt, shapes),
            *(shared.amount(one, signed=step) for one in capitals),
        ]
        return Row(
            [*cells, formats.amount(figures.best_estimate, signed=step)], "" if step else "total"
        )

    then = f"At {previous_date(change, formats)}"
    rows = [row(then, change.previous, tracks.bar(axis, 0, start, PRIOR), change.noise, False)]
    for step, before, after in zip(steps, levels, levels[1:], strict=False):
        bar = tracks.bar(axis, before, after, ADVERSE if after > before else FAVOURABLE)
        shapes = bar + tracks.rule(axis, after, PRIOR)
        rows.append(row(step.label, step.movement, shapes, step.noise, True))
    bar = tracks.bar(axis, 0, end, MODEL if modelled else FORMULA)
    rows.append(row("Now", change.current, bar, change.noise, False))
    heads = [
        Head("Step", "text", 33),
        Head("", "track"),
        *(Head(text, width=11) for text in ("Model capital", "Standard formula", "Best estimate")),
    ]
    note = (
        "Steps are taken in the order shown; another order would share the movement differently. "
        "An origin is a period in which claims arose."
    )
    title = f"{'Model' if modelled else 'Standard formula'} capital, step by step"
    legend = [tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)]
    return Table(title, heads, rows, pack.basis("One year"), note, legend=legend, dense=True)


def _leader(pack: Pack, change: Change) -> str:
    modelled = _modelled(pack, change)
    if not (side := _side(change, modelled)) or len(change.lines) < 2:
        return ""
    name = "capital" if modelled else "standard_formula"
    moves = sorted((side * (moved_on(line, name) or 0), line.name) for line in change.lines)
    (second, _), (first, leader) = moves[-2:]
    if first <= 0 or not direction(first - second, change.noise * modelled, first):
        return ""
    return f"Of the lines, {shortened(leader)} {'rose' if side > 0 else 'fell'} most."


def _movement(pack: Pack, change: Change) -> str:
    modelled = _modelled(pack, change)
    then, now = _figure(change.previous, modelled), _figure(change.current, modelled)
    subject = "Model capital" if modelled else "Standard formula capital"
    if not (side := _side(change, modelled)):
        return f"{subject} {'is unchanged' if now == then else 'shows no measurable change'}"
    size = pack.beside(now - then).money(abs(now - then))
    return f"{subject} {'rose' if side > 0 else 'fell'} by {size}"


def _side(change: Change, modelled: bool) -> int:
    then, now = _figure(change.previous, modelled), _figure(change.current, modelled)
    return direction(now - then, change.noise * modelled, then)


def _modelled(pack: Pack, change: Change) -> bool:
    figures = [change.previous, change.current, *(step.movement for step in change.steps)]
    return bool(pack.modelled) and all(one.capital is not None for one in figures)


def _figure(figures: Figures, modelled: bool) -> float:
    return figures.capital if modelled and figures.capital is not None else figures.standard_formula


def moved_on(line: LineChange, name: str) -> float | None:
    then, now = (getattr(one, name) if one else 0.0 for one in (line.previous, line.current))
    return None if then is None or now is None else float(now - then)


def previous_date(change: Change, formats: Formats) -> str:
    day = change.previous_valuation_date
    return formats.date(day) if day else "the previous run"
