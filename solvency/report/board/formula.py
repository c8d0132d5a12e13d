"""Whether the standard formula fits: every method beside it, by line and in total."""

from solvency.report.blocks import Bullets, Cell, Head, Item, Notice, Paragraph, Row, Section, Table
from solvency.report.board.lines import label
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis, number_axis, percent_writer
from solvency.report.charts.palette import FORMULA, MODEL
from solvency.report.formats import MISSING, NOT_APPLICABLE
from solvency.report.pack import APPROVAL, Pack, direction
from solvency.report.records.headline import on_headline
from solvency.report.records.stored import total_records
from solvency.report.records.words import CAVEAT, count, interval
from solvency.report.rolled import footnote, marked
from solvency.report.scaled import SCALED, mixed_notes, scaled_lines, scaling_note, total_marks
from solvency.report.wording import joined, shortened
from solvency.results.backtest import STANDARD_FORMULA, ComparableRecord
from solvency.results.line import Capital, LineResult

_LARGE_GAP = 0.25  # of the formula's capital
_REASONS_SHOWN = 4
_METHODS_ACROSS = 6
_WHICH_BOOKS = "The summary says which books were tested."


def page(pack: Pack) -> Section:
    sides = [_side(line.selected, line.standard_formula.capital) for line in pack.modelled]
    blocks: list[Item] = [Paragraph(_lead(pack), "lead"), _dots(pack)]
    if reasons := _reasons(pack):
        blocks.append(Bullets(reasons))
    if -1 in [*sides, _side(pack.model, pack.results.total.standard_formula.capital)]:
        title = "A figure below the formula is not capital that can be released"
        blocks.append(Notice(title, [joined(on_headline(pack), APPROVAL)]))
    blocks += _every_method(pack)
    return pack.section("standard_formula", "Standard formula", _title(pack, sides), blocks)


def _side(capital: Capital | None, formula: float) -> int | None:
    if capital is None:
        return None
    risk = capital.one_year
    return direction(risk.value_at_risk - formula, risk.simulation_error, 10 * formula)


def _title(pack: Pack, sides: list[int | None]) -> str:
    compared = [side for side in sides if side is not None]
    if not compared:
        return "There is no model figure to set against the standard formula"
    words = {1: "above", -1: "below", 0: "in line with"}
    side = max(words, key=compared.count)
    title = f"The model is {words[side]} the standard formula"
    if len(compared) == 1:
        return title if len(pack.results.lines) == 1 else f"{title} on the one line modelled"
    noun = "lines" if len(compared) == len(pack.results.lines) else "modelled lines"
    if compared.count(side) < len(compared):
        return f"{title} on {compared.count(side)} of {len(compared)} {noun}"
    return f"{title} on {'both' if len(compared) == 2 else f'all {len(compared)}'} {noun}"


def _lead(pack: Pack) -> str:
    return joined(
        "The standard formula charges every insurer the same share of reserves in each class.",
        "The model measures the volatility of our own claims." if pack.modelled else pack.no_model,
    )


def _dots(pack: Pack) -> Table:
    total = pack.results.total.standard_formula
    entries: list[tuple[Cell, Capital | None, float, float]] = [
        (
            label(pack, line),
            line.selected if line.basis != "formula" else None,
            line.standard_formula.capital,
            line.standard_formula.volume,
        )
        for line in pack.results.lines
    ]
    if len(entries) > 1:
        entries.append((Cell("Total, diversified"), pack.model, total.capital, total.volume))
    shares = [share for entry in entries for share in _shares(*entry[1:]) if share is not None]
    write = percent_writer(pack.formats.percent)
    axis = tracks.padded(number_axis(shares, write, zero=True, ticks=5))
    rows = [_dot_row(pack, axis, *entry) for entry in entries]
    if len(rows) > 1:
        rows[-1] = Row(rows[-1].cells, "total")
    heads = [
        Head("Line", "text", 28),
        Head("", "track"),
        *[Head("Model", width=9.5), Head("Formula", width=9.5)] * 2,
    ]
    return Table(
        "Capital as a share of each one's own reserve",
        heads,
        [*rows, tracks.axis_row(axis, 1, 4)],
        pack.basis("One year"),
        footnote(pack.modelled),
        groups=[("", 2), ("Share", 2), ("Capital", 2)],
        legend=[
            *([tracks.key("Model", MODEL, "circle")] if pack.modelled else []),
            tracks.key(
                f"Standard formula: {pack.results.regulation.rules.title}", FORMULA, "square"
            ),
        ],
        dense=len(rows) > 12,
    )


def _shares(model: Capital | None, formula: float, volume: float) -> list[float | None]:
    return [model.share_of_reserve if model else None, formula / volume if volume > 0 else None]


def _dot_row(
    pack: Pack, axis: Axis, name: Cell, model: Capital | None, formula: float, volume: float
) -> Row:
    ours, theirs = _shares(model, formula, volume)
    shapes = [tracks.grid(axis)]
    if ours is not None and theirs is not None:
        shapes.append(tracks.link(axis, ours, theirs))
    if theirs is not None:
        shapes.append(tracks.dot(axis, theirs, FORMULA, "square"))
    if ours is not None:
        shapes.append(tracks.dot(axis, ours, MODEL))
    shares = [MISSING, pack.formats.share(formula, volume)]
    if model:
        risk = model.one_year
        shares[0] = pack.formats.share(
            risk.value_at_risk, model.opening_reserve, risk.simulation_error
        )
    track = tracks.track(f"{name.text}: model {shares[0]}, formula {shares[1]}", *shapes)
    capital = pack.capital(model.one_year if model else None)
    return Row([name, track, *shares, capital, pack.formats.amount(formula)])


def _reasons(pack: Pack) -> list[str]:
    gaps = [
        (abs(line.selected.one_year.value_at_risk - line.standard_formula.capital), line)
        for line in pack.modelled
        if line.selected and _side(line.selected, line.standard_formula.capital)
    ]
    large = [
        _reason(pack, line, line.selected)
        for gap, line in sorted(gaps, key=lambda pair: -pair[0])
        if line.selected and gap > _LARGE_GAP * line.standard_formula.capital
    ]
    return large[:_REASONS_SHOWN]


def _reason(pack: Pack, line: LineResult, model: Capital) -> str:
    formats, formula, risk = pack.formats, line.standard_formula, model.one_year
    opening = model.opening_reserve
    text = f"{shortened(line.name)} is {pack.against_formula(risk, formula.capital)}"
    if formula.volume <= 0 or opening <= 0:
        return f"{text}: its reserve is not positive, but its claims can still move."
    if risk.sd is None:
        return f"{text}: the method's tail is too heavy to have a standard deviation."
    text += (
        f": its one-year volatility is {formats.percent(risk.sd / opening)} of the reserve, "
        f"where the formula {'was given' if formula.overridden else 'assumes'} "
        f"{formats.percent(formula.sigma)}."
    )
    drift = 0.0 if risk.mean is None else risk.mean - opening
    if abs(drift) > 0.1 * abs(risk.value_at_risk):
        word = "loss" if drift > 0 else "gain"
        text += f" The model also expects a {word} of {formats.money(abs(drift))}."
    if abs(opening - formula.volume) > 0.1 * formula.volume:
        text += (
            f" The model's reserve is {formats.money(opening)} and the formula's "
            f"{formats.money(formula.volume)}."
        )
    return text


def _every_method(pack: Pack) -> list[Table]:
    methods = [
        name
        for name in pack.results.method_titles
        if any(name in line.like_for_like for line in pack.modelled)
    ]
    starts = range(0, len(methods), _METHODS_ACROSS)
    return [
        _methods_table(pack, methods[start : start + _METHODS_ACROSS], first=not start)
        for start in starts
    ]


def _methods_table(pack: Pack, methods: list[str], *, first: bool) -> Table:
    results = pack.results
    grid = [[_method_cell(pack, line, name) for name in methods] for line in results.lines]
    rows = [
        Row([marked(line), *cells, pack.formats.amount(line.standard_formula.capital)])
        for line, cells in zip(results.lines, grid, strict=True)
    ]
    totals = [results.total.methods.get(name) for name in methods]
    cells = [
        Cell(pack.capital(total.one_year), detail=", ".join(total_marks(results, name)))
        if total
        else Cell(MISSING)
        for name, total in zip(methods, totals, strict=True)
    ]
    formula = pack.formats.amount(results.total.standard_formula.capital)
    known = total_records(results)
    records = {name: known.get(name) for name in (*methods, STANDARD_FORMULA)}
    if len(rows) > 1:
        rows.append(Row(["Total", *cells, formula], "total"))
    rows.append(
        Row(["1-in-200 exceeded in tests", *(_rate(pack, one) for one in records.values())])
    )
    heads = [
        Head("Line", "text", 23),
        *(Head(pack.method(name)) for name in methods),
        Head("Standard formula"),
    ]
    unsuited = any(cell.text == NOT_APPLICABLE for row in grid for cell in row)
    note = joined(
        "The selected method is in bold." if set(methods) & set(pack.selected_methods) else "",
        f"{NOT_APPLICABLE}: the method does not suit the line." if unsuited else "",
        "A line with no triangle enters each total at its formula capital."
        if len(pack.modelled) < len(results.lines)
        else "",
        scaling_note(results.lines, methods),
        *mixed_notes(results, methods),
        footnote(pack.modelled),
        f"{_WHICH_BOOKS} {CAVEAT}" if any(records.values()) else "",
    )
    title = "Capital by every method" + ("" if first else ", continued")
    return Table(title, heads, rows, pack.basis("One year"), note, dense=True)


def _rate(pack: Pack, record: ComparableRecord | None) -> Cell:
    if record is None:
        return Cell(MISSING)
    return Cell(count(record, pack.formats), detail=interval(record, pack.formats))


def _method_cell(pack: Pack, line: LineResult, name: str) -> Cell:
    if capital := line.like_for_like.get(name):
        style = "chosen" * (name == line.selected_method)
        return Cell(
            pack.capital(capital.one_year), style, SCALED * bool(scaled_lines([line], name))
        )
    if name not in line.methods or line.basis == "formula":
        return Cell(MISSING)
    if line.methods[name].status == "failed":
        return Cell("failed", "adverse")
    return Cell(NOT_APPLICABLE, "quiet")
