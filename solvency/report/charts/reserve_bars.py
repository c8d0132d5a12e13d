"""Reserves as stacked bars: case reserves, then IBNR, over a whisker for the range of methods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from solvency.report.blocks import Key
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis, number_axis
from solvency.report.charts.palette import INK, MODEL, MODEL_LIGHT, MODEL_PALE
from solvency.report.formats import Formats

# Heights in a row, in percent from its top. The whisker runs under the bar, so it hides nothing.
_TOP, _MIDDLE, _FOOT, _WHISKER, _CAP = 6, 36, 66, 85, 10
_CASE = f'fill="{MODEL}"'
_IBNR = f'fill="{MODEL_LIGHT}"'
_UNDIVIDED = f'fill="{MODEL_PALE}" stroke="{MODEL}" stroke-width="1"'


@dataclass(frozen=True, slots=True)
class ReserveBar:
    """One line's amounts, as stored. IBNR is the reserve less the case reserves."""

    reserve: float
    case_reserves: float | None = None
    methods: tuple[float, float] | None = None  # the lowest and the highest method's reserve
    booked: float | None = None


@dataclass(frozen=True, slots=True)
class ReserveChart:
    cells: Sequence[Markup]  # one for each bar, in order
    axis: Axis
    legend: Sequence[Key]  # of what is drawn, and no more


def reserve_chart(bars: Sequence[ReserveBar], formats: Formats) -> ReserveChart:
    """The "track" column of a table, on one axis in the scale of `formats`.

        bars = [ReserveBar(900, case_reserves=600, methods=(820, 990), booked=950), ReserveBar(70)]
        chart = reserve_chart(bars, formats)
        rows = [
            Row([name, cell, formats.amount(bar.reserve)])
            for name, cell, bar in zip(["Motor", "Marine"], chart.cells, bars, strict=True)
        ]
        Table(
            "Reserves by line",
            [Head("Line", "text", 25), Head("", "track", 60), Head("Reserve")],
            [*rows, tracks.axis_row(chart.axis, 1, 1)],
            legend=chart.legend,
            tall=True,
        )

    IBNR of the other sign from the case reserves runs back under them, in the bar's lower half.
    """
    amounts = (formats.scaled(amount) for bar in bars for amount in _amounts(bar))
    axis = tracks.padded(number_axis(amounts, formats.number, zero=True, snug=True, ticks=6))
    stored = Axis(axis.low / formats.scaled(1), axis.high / formats.scaled(1))
    cells = [
        tracks.track(_in_words(bar, formats), tracks.grid(axis), *_shapes(bar, stored))
        for bar in bars
    ]
    return ReserveChart(cells, axis, _legend(bars))


def _amounts(bar: ReserveBar) -> list[float]:
    given = (bar.reserve, bar.case_reserves, bar.booked, *(bar.methods or ()))
    return [amount for amount in given if amount is not None]


def _runs_back(bar: ReserveBar) -> bool:
    case = bar.case_reserves
    return case is not None and case * (bar.reserve - case) < 0


def _shapes(bar: ReserveBar, axis: Axis) -> Iterator[str]:
    if bar.case_reserves is None:
        yield _box(axis, 0, bar.reserve, _UNDIVIDED)
    elif _runs_back(bar):
        yield _box(axis, 0, bar.case_reserves, _CASE, foot=_MIDDLE)
        yield _box(axis, bar.case_reserves, bar.reserve, _IBNR, top=_MIDDLE)
    else:
        yield _box(axis, 0, bar.case_reserves, _CASE)
        yield _box(axis, bar.case_reserves, bar.reserve, _IBNR)
    yield tracks.rule(axis, 0, INK, 0.6)
    yield _stroke(axis, (bar.reserve, bar.reserve), (_TOP, _FOOT), 2)
    if bar.methods:
        yield _whisker(axis, *bar.methods)
    if bar.booked is not None:
        yield _ring(axis, bar.booked)


def _box(
    axis: Axis, start: float, end: float, paint: str, top: int = _TOP, foot: int = _FOOT
) -> str:
    left, right = sorted((axis.place(start), axis.place(end)))
    return (
        f'<rect x="{left}%" width="{right - left:.2f}%" y="{top}%" height="{foot - top}%" {paint}/>'
    )


def _stroke(axis: Axis, x: tuple[float, float], y: tuple[int, int], width: float = 1.2) -> str:
    return (
        f'<line x1="{axis.place(x[0])}%" x2="{axis.place(x[1])}%" y1="{y[0]}%" y2="{y[1]}%" '
        f'stroke="{INK}" stroke-width="{width}"/>'
    )


def _whisker(axis: Axis, low: float, high: float, level: int = _WHISKER, cap: int = _CAP) -> str:
    caps = (_stroke(axis, (end, end), (level - cap, level + cap)) for end in (low, high))
    return _stroke(axis, (low, high), (level, level)) + "".join(caps)


def _ring(axis: Axis, value: float) -> str:
    return (
        f'<circle cx="{axis.place(value)}%" cy="{_MIDDLE}%" r="4.5" fill="#fff" stroke="{INK}" '
        'stroke-width="1.5"/>'
    )


def _in_words(bar: ReserveBar, formats: Formats) -> str:
    money = formats.money
    parts = [f"Reserve {money(bar.reserve)}"]
    if (case := bar.case_reserves) is not None:
        parts.append(f"case reserves {money(case)} and IBNR {money(bar.reserve - case)}")
    if bar.methods:
        parts.append(f"methods give {money(bar.methods[0])} to {money(bar.methods[1])}")
    if bar.booked is not None:
        parts.append(f"booked {money(bar.booked)}")
    return "; ".join(parts)


def _legend(bars: Sequence[ReserveBar]) -> list[Key]:
    box, keys = Axis(0, 1), []
    if any(bar.case_reserves is not None for bar in bars):
        ibnr = "IBNR (negative where it runs back)" if any(map(_runs_back, bars)) else "IBNR"
        keys += [tracks.key("Case reserves", MODEL), tracks.key(ibnr, MODEL_LIGHT)]
        keys.append(tracks.key("Reserve", INK, "rule"))
    if any(bar.case_reserves is None for bar in bars):
        name = "Not split" if keys else "Reserve"
        keys.append(tracks.drawn_key(name, _box(box, 0.05, 0.95, _UNDIVIDED, 25, 80)))
    if any(bar.methods for bar in bars):
        keys.append(tracks.drawn_key("Range of methods", _whisker(box, 0.05, 0.95, 50, 20)))
    if any(bar.booked is not None for bar in bars):
        keys.append(tracks.key("Booked", INK, "ring"))
    return keys
