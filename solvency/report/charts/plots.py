"""Plots on two axes: lines, dots, bars and bands, with labelled marks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

from solvency.report.blocks import Key, Plot, PlotLabel
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import GRID, INK, MODEL, PRIOR

# The room in print, in CSS pixels. On a screen the shapes stretch and their strokes do not.
_WIDTHS = {False: 646, True: 308}
_MARK_LINE = 30  # the height of one mark's two-line label


@dataclass(frozen=True, slots=True)
class Series:
    """Points to draw. A `None` in `y` is a gap. Only a named series enters the legend."""

    shape: Literal["line", "dots", "bars", "band"]
    x: Sequence[float]
    y: Sequence[float | None]
    colour: str = MODEL
    name: str = ""
    lower: Sequence[float] = ()  # a band's lower edge
    width: float = 0.8  # of a bar, along the horizontal axis
    dash: str = ""
    weight: float = 1.6  # of a line; dots are three times as wide


@dataclass(frozen=True, slots=True)
class Mark:
    """A labelled vertical line."""

    x: float
    text: str
    colour: str = INK
    dash: str = ""


@dataclass(frozen=True, slots=True)
class _Frame:
    x: Axis
    y: Axis
    width: int
    height: int
    top: int  # kept free for the marks' labels

    def across(self, x: float) -> float:
        return round(self.x.place(x) * self.width / 100, 1)

    def down(self, y: float) -> float:
        return round(self.height - self.y.place(y) * (self.height - self.top) / 100, 1)

    def point(self, x: float, y: float) -> str:
        return f"{self.across(x):g} {self.down(y):g}"


def plot(
    title: str,
    series: Sequence[Series],
    x: Axis,
    y: Axis,
    *,
    alt: str,
    marks: Sequence[Mark] = (),
    basis: str = "",
    note: str = "",
    half: bool = False,
    height: int | None = None,
) -> Plot:
    """A plot as wide as the page, or `half` as wide to go in a `Pair`."""
    top = _MARK_LINE * len(marks)
    gutter = max(6 * max((len(text) for _, text in y.ticks), default=0) + 8, 30) if y.ticks else 12
    frame = _Frame(x, y, _WIDTHS[half] - gutter, (height or (130 if half else 200)) + top, top)
    shapes = [*_grid(frame), *(_drawn(frame, one) for one in series)]
    labels = [
        *(PlotLabel(text, x.place(value), 100, "x") for value, text in x.ticks),
        *(PlotLabel(text, 0, _share(frame.down(value), frame), "y") for value, text in y.ticks),
    ]
    for mark, level, side in _arranged(marks, x):
        path = f"M{frame.across(mark.x):g} {level * _MARK_LINE}V{frame.height}"
        shapes.append(_stroke(path, mark.colour, 1.3, mark.dash))
        labels.append(
            PlotLabel(mark.text, x.place(mark.x), _share(level * _MARK_LINE, frame), side)
        )
    svg = Markup(
        f'<svg viewBox="0 0 {frame.width} {frame.height}" preserveAspectRatio="none" '
        f'overflow="visible" aria-hidden="true">{"".join(shapes)}</svg>'
    )
    legend = [_key(one) for one in series if one.name]
    return Plot(
        title, alt, svg, labels, frame.height, gutter, x.label, y.label, basis, note, legend
    )


def _share(pixels: float, frame: _Frame) -> float:
    return round(100 * pixels / frame.height, 2)


def _arranged(marks: Sequence[Mark], x: Axis) -> Iterable[tuple[Mark, int, str]]:
    """Step labels down towards the middle, where they point, so that no line crosses a label."""
    ordered = sorted(marks, key=lambda mark: mark.x)
    left = [mark for mark in ordered if x.place(mark.x) <= 30]
    right = [mark for mark in reversed(ordered) if x.place(mark.x) > 30]
    for level, mark in enumerate(right):
        yield mark, level, "before"
    for level, mark in enumerate(left, len(right)):
        yield mark, level, "after"


def _grid(frame: _Frame) -> list[str]:
    across = "".join(f"M0 {frame.down(value):g}H{frame.width}" for value, _ in frame.y.ticks)
    base = frame.down(0 if frame.y.low < 0 < frame.y.high else frame.y.low)
    ticks = "".join(f"M{frame.across(value):g} {frame.height}v3" for value, _ in frame.x.ticks)
    return [_stroke(across, GRID, 1), _stroke(f"M0 {base:g}H{frame.width}{ticks}", PRIOR, 1)]


def _stroke(path: str, colour: str, weight: float, dash: str = "", cap: str = "butt") -> str:
    if not path:
        return ""
    dashes = f' stroke-dasharray="{dash}"' if dash else ""
    return (
        f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{weight:g}" '
        f'stroke-linecap="{cap}" stroke-linejoin="round"{dashes}/>'
    )


def _drawn(frame: _Frame, series: Series) -> str:
    points = [(x, y) for x, y in zip(series.x, series.y, strict=True) if y is not None]
    if not points:
        return ""
    if series.shape == "dots" or (series.shape == "line" and len(points) == 1):
        path = "".join(f"M{frame.point(x, y)}h.01" for x, y in points)
        return _stroke(path, series.colour, 3 * series.weight, cap="round")
    if series.shape == "line":
        return _stroke(_line(frame, series), series.colour, series.weight, series.dash)
    if series.shape == "band":
        edge = [*points, *zip(reversed(series.x), reversed(series.lower), strict=True)]
        path = "M" + "L".join(frame.point(x, y) for x, y in edge) + "Z"
    else:
        half = series.width / 2
        path = "".join(
            f"M{frame.point(x - half, 0)}V{frame.down(y):g}"
            f"H{frame.across(x + half):g}V{frame.down(0):g}Z"
            for x, y in points
        )
    return f'<path d="{path}" fill="{series.colour}"/>'


def _line(frame: _Frame, series: Series) -> str:
    path, move = [], "M"
    for x, y in zip(series.x, series.y, strict=True):
        if y is not None:
            path.append(move + frame.point(x, y))
        move = "M" if y is None else "L"
    return "".join(path)


def _key(series: Series) -> Key:
    if series.shape != "line":
        return tracks.key(series.name, series.colour, "circle" if series.shape == "dots" else "bar")
    line = _stroke("M0 8H20", series.colour, series.weight, series.dash)
    return Key(series.name, Markup(f'<svg width="20" height="16" aria-hidden="true">{line}</svg>'))
