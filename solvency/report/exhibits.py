"""Any `Exhibit`, shown without knowing the model behind it."""

from collections.abc import Sequence

from solvency.report.blocks import Head, Plot, Row, Table
from solvency.report.charts.axes import Axis, category_axis, number_axis, percent_writer
from solvency.report.charts.palette import DASHES, SERIES
from solvency.report.charts.plots import Series, plot
from solvency.report.formats import MISSING, Formats
from solvency.results.stored import Column, Exhibit

ExhibitValue = str | float | None


def exhibit_table(exhibit: Exhibit, formats: Formats) -> Table:
    columns = exhibit.columns
    pairs = [list(zip(row, columns, strict=True)) for row in exhibit.rows]
    shares = [value for row in pairs for value, column in row if column.format == "percent"]
    whole = all(value == round(value, 2) for value in shares if isinstance(value, float))
    rows = [[_written(*pair, formats, whole_percents=whole) for pair in row] for row in pairs]
    texts = [column.format == "text" for column in columns]
    texts[0] |= columns[0].format == "count"  # a period's number is its row's name
    amounts = any(column.format == "amount" for column in columns)
    return Table(
        exhibit.title,
        fitted_heads(list(zip((column.name for column in columns), texts, strict=True)), rows),
        [Row(row) for row in rows],
        basis=f"Amounts in {formats.units}" if amounts else "",
        note=exhibit.note or "",
        dense=True,
    )


def fitted_heads(columns: Sequence[tuple[str, bool]], rows: Sequence[Sequence[str]]) -> list[Head]:
    """Heads for (name, is text) columns, as wide as their contents ask.

    Print uses fixed table layout for speed, so widths are set here and not by the page.
    """
    needs = []
    for index, (name, text) in enumerate(columns):
        longest = max((len(row[index]) for row in rows), default=0)
        word = max(map(len, name.split()), default=0)
        needs.append(max(min(longest, 36) if text else longest, word, len(name) / 2) + 3 + 2 * text)
    return [
        Head(name, "text" if text else "number", round(100 * need / sum(needs), 1))
        for (name, text), need in zip(columns, needs, strict=True)
    ]


def exhibit_plot(exhibit: Exhibit, formats: Formats) -> Plot:
    across, *columns = exhibit.columns
    if columns[0].format == "amount":  # an axis has no room for ten figures
        cells = (value for row in exhibit.rows for value in row[1:])
        formats = formats.scaled_for(max(abs(v) for v in cells if isinstance(v, int | float)))
    x_axis, x = _horizontal(exhibit, formats)
    series = [
        _series(exhibit, index, x, _numbers(exhibit, index + 1, formats))
        for index in range(len(columns))
    ]
    values = [value for one in series for value in one.y if value is not None]
    label = columns[0].name if len(columns) == 1 else ""
    y_axis = _axis(values, columns[0], label, formats, zero=exhibit.chart == "bar")
    write = formats.percent if columns[0].format == "percent" else formats.general
    alt = (
        f"{exhibit.title}: {exhibit.chart} chart of {', '.join(c.name for c in columns)} "
        f"by {across.name}, with values from {write(min(values))} to {write(max(values))}."
    )
    note = exhibit.note or ""
    return plot(exhibit.title, series, x_axis, y_axis, alt=alt, note=note, half=True, height=90)


def is_drawn(exhibit: Exhibit) -> bool:
    figures = (isinstance(value, int | float) for row in exhibit.rows for value in row[1:])
    return exhibit.chart is not None and any(figures)


def _written(
    value: ExhibitValue, column: Column, formats: Formats, whole_percents: bool = False
) -> str:
    if value is None:
        return MISSING
    if isinstance(value, str):
        return value
    match column.format:
        case "amount":
            return formats.amount(value)
        case "factor":
            return formats.factor(value)
        case "percent":
            return formats.percent(value, 0 if whole_percents else 1)
        case "count":
            return formats.number(value)
        case "text":
            return f"{value:g}"
    return formats.general(value)


def _numbers(exhibit: Exhibit, index: int, formats: Formats) -> list[float | None]:
    scale = formats.scaled(1) if exhibit.columns[index].format == "amount" else 1
    values = (row[index] for row in exhibit.rows)
    return [value * scale if isinstance(value, int | float) else None for value in values]


def _horizontal(exhibit: Exhibit, formats: Formats) -> tuple[Axis, list[float]]:
    column = exhibit.columns[0]
    x = [value for value in _numbers(exhibit, 0, formats) if value is not None]
    if exhibit.chart != "bar" and column.format != "text" and len(x) == len(exhibit.rows):
        return _axis(x, column, column.name, formats, snug=exhibit.chart == "line"), x
    names = [_written(row[0], column, formats) for row in exhibit.rows]
    places = {name: float(place) for place, name in enumerate(dict.fromkeys(names))}
    axis = category_axis(list(places), column.name, room=42)
    return axis, [places[name] for name in names]


def _axis(
    values: Sequence[float],
    column: Column,
    label: str,
    formats: Formats,
    *,
    zero: bool = False,
    snug: bool = False,
) -> Axis:
    write = percent_writer(formats.percent) if column.format == "percent" else formats.number
    if column.format == "amount":
        label = ", ".join(filter(None, (label, formats.units)))
    whole = column.format == "count"
    return number_axis(values, write, label, zero=zero, ticks=4, snug=snug, whole=whole)


def _series(exhibit: Exhibit, index: int, x: list[float], y: list[float | None]) -> Series:
    count = len(exhibit.columns) - 1
    name = exhibit.columns[index + 1].name if count > 1 else ""
    colour = SERIES[index % len(SERIES)]
    if exhibit.chart == "bar":
        width = 0.8 / count
        shifted = [place - 0.4 + width * (index + 0.5) for place in x]
        return Series("bars", shifted, y, colour, name, width=width)
    if exhibit.chart == "scatter":
        return Series("dots", x, y, colour, name, weight=1.3 if len(x) < 200 else 0.8)
    if len(x) > 60:  # a trace: dashes would turn it to noise
        return Series("line", x, y, colour, name, weight=0.7)
    return Series("line", x, y, colour, name, dash=DASHES[index % len(DASHES)])
