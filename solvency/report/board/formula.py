"""Whether the standard formula fits: every method beside it, by line and in total."""

from dataclasses import dataclass

from solvency.report.blocks import Bullets, Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.board.lines import label
from solvency.report.caveats.spread import Spread, in_total, on_line
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis, number_axis, percent_writer
from solvency.report.charts.palette import FORMULA, MODEL, MODEL_PALE
from solvency.report.formats import MISSING, NOT_APPLICABLE, Formats
from solvency.report.pack import APPROVAL, Pack, direction
from solvency.report.records.stored import total_records
from solvency.report.records.words import count, interval
from solvency.report.rolled import footnote, marked
from solvency.report.scaled import marks_pointer, with_marks
from solvency.report.wording import joined, shortened
from solvency.results.backtest import STANDARD_FORMULA, ComparableRecord
from solvency.results.line import Capital, LineResult

_LARGE_GAP = 0.25  # of the formula's capital
_REASONS_SHOWN = 3
_METHODS_ACROSS = 6


def page(pack: Pack) -> Section:
    sides = [_side(line.selected, line.standard_formula.capital) for line in pack.modelled]
    # The summary says so where the total is below.
    approval = APPROVAL * (-1 in sides and not pack.below_formula)
    blocks: list[Item] = [Paragraph(joined(_lead(pack), approval), "lead"), _dots(pack)]
    if reasons := _reasons(pack):
        blocks.append(Bullets(reasons, small=True))
    blocks += _every_method(pack)
    return pack.section("standard_formula", "Standard formula", _title(pack), blocks)


def _side(capital: Capital | None, formula: float) -> int | None:
    if capital is None:
        return None
    risk = capital.one_year
    return direction(risk.value_at_risk - formula, risk.simulation_error, 10 * formula)


def _title(pack: Pack) -> str:
    """A saving is claimed only where there are several methods, and every figure shows it."""
    money, capital = pack.capitals.money, pack.results.total.standard_formula.capital
    formula = f"The standard formula's {money(capital)}"
    if pack.model is None or (spread := in_total(pack)) is None:
        return f"{formula} has no model total to set beside it"
    noise = pack.model.one_year.simulation_error
    low, high = (direction(end - capital, noise, 10 * capital) for end in (spread.low, spread.high))
    if spread.methods == 1 and high < 0:
        return f"{formula} is set beside one method only, which cannot show that it is too high"
    ends = dict.fromkeys(map(money, (spread.low, spread.high)))
    span = " to ".join(ends)
    if len(ends) > 1:
        span = f"{'plausible ' * bool(spread.wild)}range of {span}"
    if low > 0 or high < 0:
        place = "below" if low > 0 else "above"
    elif len(ends) > 1 and spread.low <= capital <= spread.high:
        place = "within"
    else:
        place = "within simulation noise of" if noise else "level with"
    return f"{formula} is {place} the model's {span}"


def _lead(pack: Pack) -> str:
    return joined(
        "The standard formula charges every insurer the same share of reserves in each class.",
        "The model measures the volatility of our own claims." * bool(pack.modelled),
    )


@dataclass(frozen=True, slots=True)
class _Compared:
    name: Cell
    model: Capital | None
    spread: Spread | None
    formula: float
    volume: float

    @property
    def shares(self) -> list[float | None]:
        """Of the reserve: the model's, the formula's, and the two ends of the model's range."""
        ours = self.model.share_of_reserve if self.model else None
        ends: list[float | None] = [None, None]
        if self.model and ours is not None and self.spread and self.spread.count > 1:
            ends = [end / self.model.opening_reserve for end in (self.spread.low, self.spread.high)]
        return [ours, self.formula / self.volume if self.volume > 0 else None, *ends]


def _dots(pack: Pack) -> Table:
    total = pack.results.total.standard_formula
    entries = [
        _Compared(
            label(pack, line),
            line.selected if line.basis != "formula" else None,
            on_line(pack, line),
            line.standard_formula.capital,
            line.standard_formula.volume,
        )
        for line in pack.results.lines
    ]
    if len(entries) > 1:
        name = Cell("Total, diversified")
        entries.append(_Compared(name, pack.model, in_total(pack), total.capital, total.volume))
    shares = [share for entry in entries for share in entry.shares if share is not None]
    write = percent_writer(pack.formats.percent)
    axis = tracks.padded(number_axis(shares, write, zero=True, snug=True, ticks=5))
    rows = [_dot_row(pack, axis, entry) for entry in entries]
    if len(rows) > 1:
        rows[-1] = Row(rows[-1].cells, "total")
    ranged = any(entry.shares[-1] is not None for entry in entries)
    band = tracks.key("Range over methods, and over paid and incurred", MODEL_PALE)
    return Table(
        "Capital as a share of the reserve",
        [
            Head("Line", "text", 24),
            Head("", "track"),
            Head("Headline", width=10),
            Head("Formula", width=10),
        ],
        [*rows, tracks.axis_row(axis, 1, 2)],
        pack.basis("One year", amounts=False),
        legend=[
            *[tracks.key("Headline", MODEL, "circle")] * bool(pack.modelled),
            *[band] * ranged,
            tracks.key("Standard formula", FORMULA, "square"),
        ],
        dense=len(rows) > 7,
    )


def _dot_row(pack: Pack, axis: Axis, entry: _Compared) -> Row:
    ours, theirs, low, high = entry.shares
    shapes = [tracks.grid(axis)]
    if low is not None and high is not None:
        shapes.append(tracks.bar(axis, low, high, MODEL_PALE))
    if theirs is not None:
        shapes.append(tracks.dot(axis, theirs, FORMULA, "square"))
    if ours is not None:
        shapes.append(tracks.dot(axis, ours, MODEL))
    share, model = pack.formats.whole_share, entry.model
    shares = [
        share(model.one_year.value_at_risk, model.opening_reserve) if model else MISSING,
        share(entry.formula, entry.volume),
    ]
    alt = f"{entry.name.text}: model {shares[0]}, formula {shares[1]}"
    return Row([entry.name, tracks.track(alt, *shapes), *shares])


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
    text = (
        f"On {shortened(line.name)} the headline is {pack.against_formula(risk, formula.capital)}"
    )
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
    starts = range(0, max(len(methods), 1), _METHODS_ACROSS)
    return [
        _methods_table(pack, methods[start : start + _METHODS_ACROSS], first=not start)
        for start in starts
    ]


def _methods_table(pack: Pack, methods: list[str], *, first: bool) -> Table:
    results, rows, unsuited = pack.results, [], False
    for line in results.lines:
        formula = line.standard_formula.capital
        shared = pack.on_line(line)
        cells = [_method_cell(line, name, shared) for name in methods]
        unsuited |= any(cell.text == NOT_APPLICABLE for cell in cells)
        rows.append(Row([marked(line), *cells, shared.amount(formula)]))
    totals = [results.total.methods.get(name) for name in methods]
    amounts = [one.one_year.value_at_risk if one else None for one in totals]
    if len(rows) > 1:
        figures = map(pack.capitals.amount, (*amounts, results.total.standard_formula.capital))
        rows.append(Row(["Total", *figures], "total"))
    known = total_records(results)
    if any(records := [known.get(name) for name in (*methods, STANDARD_FORMULA)]):
        rows.append(Row(["Exceeded in back-tests", *(_rate(pack, one) for one in records)]))
    heads = [
        Head("Line", "text", 23),
        *(Head(with_marks(pack.method(name), results, name)) for name in methods),
        Head("Standard formula"),
    ]
    note = joined(
        "The selected method is in bold." if set(methods) & set(pack.selected_methods) else "",
        f"{NOT_APPLICABLE}: the method does not suit the line." * unsuited,
        "A line with no triangle enters each total at its formula capital."
        * (0 < len(pack.modelled) < len(results.lines)),
        marks_pointer(results, methods),
        footnote(pack.modelled),
    )
    title = "Capital by every method" + ("" if first else ", continued")
    return Table(title, heads, rows, pack.basis("One year"), note, dense=True)


def _rate(pack: Pack, record: ComparableRecord | None) -> Cell:
    if record is None:
        return Cell(MISSING)
    return Cell(count(record, pack.formats), detail=interval(record, pack.formats))


def _method_cell(line: LineResult, name: str, formats: Formats) -> Cell:
    if capital := line.like_for_like.get(name):
        style = "chosen" * (name == line.selected_method)
        return Cell(formats.amount(capital.one_year.value_at_risk), style)
    if name not in line.methods or line.basis == "formula":
        return Cell(MISSING)
    if line.methods[name].status == "failed":
        return Cell("failed", "adverse")
    return Cell(NOT_APPLICABLE, "quiet")
