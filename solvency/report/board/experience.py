"""Whether the model has been right: on our own claims, and on other insurers'."""

import re

from solvency.report.blocks import Cell, Head, Item, Paragraph, Plot, Row, Section, Table, paired
from solvency.report.board.records import records_table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis, category_axis, number_axis
from solvency.report.charts.palette import ADVERSE, INK, MODEL_LIGHT, MODEL_PALE
from solvency.report.charts.plots import Series, plot
from solvency.report.formats import Formats
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import Pack
from solvency.report.wording import counted, in_prose, joined, shortened
from solvency.results.backtest import HoldOutYear
from solvency.results.lean import Lean
from solvency.results.line import LineResult

_PLOTTED = 4  # more lines than this share one chart
_BANDS = (("0.005", "0.995", MODEL_PALE, "99%"), ("0.25", "0.75", MODEL_LIGHT, "50%"))


def page(pack: Pack) -> Section | None:
    if not pack.modelled:
        return pack.lacking("backtest", "Back-test", "There is no model to test")
    tested = [line for line in pack.modelled if past_years(line)]
    years = [year for line in tested for year in past_years(line)]
    lean = Lean.of(tested)
    blocks: list[Item] = [Paragraph(_lead(pack, years, lean), "lead")]
    if tested and len(pack.modelled) <= _PLOTTED:
        half = len(tested) > 1
        plots = [
            bands_plot(_plot_title(line), past_years(line), pack.formats, half=half)
            for line in tested
        ]
        blocks += paired(plots) if half else plots
        note = f"{_basis(pack, tested)}. A result above the 99% range exceeded the 1-in-200."
        blocks.append(Paragraph(note, "note"))
    elif tested:
        blocks.append(_percentiles(pack))
    if len(pack.modelled) <= _PLOTTED:
        untested = (line for line in pack.modelled if not past_years(line))
        blocks += [Paragraph(f"{line.name}: {_reason(line)}", "note") for line in untested]
    if pack.results.track_records:
        blocks.append(records_table(pack))
    return pack.section("backtest", "Back-test", _title(lean), blocks)


def past_years(line: LineResult) -> tuple[HoldOutYear, ...]:
    return line.hold_out.years if line.hold_out else ()


def bands_plot(
    title: str, years: tuple[HoldOutYear, ...], formats: Formats, *, half: bool = True
) -> Plot:
    """Each past year's result on the range that was predicted for it."""
    series, values = [], [formats.scaled(year.loss) for year in years]
    for low, high, colour, name in _BANDS:
        for place, year in enumerate(years):
            bottom, top = (formats.scaled(year.quantiles[level]) for level in (low, high))
            edges, key = [place - 0.28, place + 0.28], "" if place else f"{name} range"
            series.append(Series("band", edges, [top] * 2, colour, key, [bottom] * 2))
            values += [bottom, top]
    for breached, colour, name in ((False, INK, "Actual"), (True, ADVERSE, "Exceeded")):
        losses = [formats.scaled(y.loss) if y.breached == breached else None for y in years]
        if any(loss is not None for loss in losses):
            series.append(Series("dots", range(len(years)), losses, colour, name, weight=2.2))
    results = "; ".join(f"{year.label}: {formats.money(year.loss)}" for year in years)
    breaches = sum(year.breached for year in years)
    return plot(
        title,
        series,
        category_axis(year_labels(years), room=48 if half else 60),
        number_axis(values, formats.number, f"Loss, {formats.units}", zero=True, ticks=4),
        alt=f"{title}: past one-year losses, {breaches} above the predicted 1-in-200. {results}.",
        half=half,
        height=90 if half else 240,
    )


def year_labels(years: tuple[HoldOutYear, ...]) -> list[str]:
    """Dates a year apart need only their year."""
    return [re.sub(r"^(\d{4})-\d\d-\d\d$", r"\1", year.label) for year in years]


def against_median(lean: Lean) -> str:
    """Such as "19 were worse than the predicted median and 6 better"."""
    worse = f"{lean.worse or 'none'} {'were' if lean.worse > 1 else 'was'} worse"
    rest = [f"{lean.better or 'none'} better", *[f"{lean.ties} tied"] * bool(lean.ties)]
    return in_prose([f"{worse} than the predicted median", *rest])


def _title(lean: Lean) -> str:
    count, breaches = lean.results, lean.breaches
    if not count:
        return "Our own claims history could not be back-tested"
    if lean.is_significant:
        most, side = max((lean.worse, "worse"), (lean.better, "better"))
        return (
            f"{most} of {count} past results were {side} than the predicted median; "
            f"{breaches or 'none'} exceeded the 1-in-200"
        )
    if breaches:
        return f"{breaches} of {counted(count, 'past result')} exceeded the predicted 1-in-200"
    if count == 1:
        return "The one past result stayed below the predicted 1-in-200"
    return f"All {count} past results stayed below the predicted 1-in-200"


def _lead(pack: Pack, years: list[HoldOutYear], lean: Lean) -> str:
    if not years:
        return "No line gave a past year to test. A few years could not prove a 1-in-200 anyway."
    outside = sum(not 0.05 <= year.percentile <= 0.95 for year in years)
    expected = pack.formats.number(len(years) / 10, int(len(years) % 10 > 0))
    return joined(
        "Each line was cut back a year at a time, and the range predicted then set against what "
        "followed.",
        f"Of {counted(len(years), 'result')}, {against_median(lean)}; {outside or 'none'} fell "
        f"outside the central 90%, where {expected} would be expected.",
        f"That lean suggests that {lean.meaning}, though lines are not independent."
        * lean.is_significant,
        "A few years can expose a poor model; they cannot prove a 1-in-200.",
    )


def _plot_title(line: LineResult) -> str:
    own = Lean.of([line])
    return f"{shortened(line.name)}: {own.worse} of {own.results} worse than median"


def _basis(pack: Pack, lines: list[LineResult]) -> str:
    titles = (pack.method(line.hold_out.method) for line in lines if line.hold_out)
    methods = "; ".join(dict.fromkeys(titles))
    basis = f"{methods} · one year · undiscounted · no adjustment for reinsurance"
    # They are chosen with hindsight, so the test is easier than the years were.
    aside = any(map(sets_aside, lines))
    return basis + " · without the claims that are set aside today" * aside


def _reason(line: LineResult) -> str:
    return (line.hold_out.reason if line.hold_out else None) or "Not tested."


def _percentiles(pack: Pack) -> Table:
    formats = pack.formats
    axis = tracks.padded(Axis(0, 1, [(x, formats.percent(x, 0)) for x in (0, 0.25, 0.5, 0.75, 1)]))
    bands = [tracks.bar(axis, float(low), float(high), colour) for low, high, colour, _ in _BANDS]
    rows = []
    for line in pack.modelled:
        if not (years := past_years(line)):
            rows.append(Row([line.name, Cell(_reason(line), "aside", span=4)]))
            continue
        dots = [
            tracks.dot(axis, year.percentile, ADVERSE, "square")
            if year.breached
            else tracks.dot(axis, year.percentile, INK, "ring")
            for year in years
        ]
        places = ", ".join(formats.percent(year.percentile, 0) for year in years)
        track = tracks.track(f"{line.name}: {places}", *bands, *dots)
        own = Lean.of([line])
        breaches = Cell(str(own.breaches), "adverse" if own.breaches else "")
        rows.append(Row([line.name, track, str(own.results), str(own.worse), breaches]))
    heads = [
        Head("Line", "text", 28),
        Head("", "track"),
        Head("Years", width=8),
        Head("Worse than median", width=13),
        Head("Exceeded", width=11),
    ]
    return Table(
        "Where each past result fell in its predicted range: further right is worse",
        heads,
        [*rows, tracks.axis_row(axis, 1, 3)],
        _basis(pack, pack.modelled),
        legend=[
            *(tracks.key(f"{name} range", colour) for *_, colour, name in _BANDS),
            tracks.key("Actual", INK, "ring"),
            tracks.key("Exceeded the 1-in-200", ADVERSE, "square"),
        ],
        dense=len(rows) > 12,
    )
