"""Bars and dots that sit in a table row, beside the name and the figures they stand for."""

from collections.abc import Sequence
from typing import Literal

from markupsafe import Markup

from solvency.report.blocks import Key, Row
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import GRID, INK, PRIOR

Shape = Literal["circle", "square", "ring"]


def bar(axis: Axis, start: float, end: float, colour: str, lane: int = 0, lanes: int = 1) -> str:
    """A bar in one of `lanes` stacked lanes."""
    left, right = sorted((axis.place(start), axis.place(end)))
    height = 90 / lanes
    return (
        f'<rect x="{left}%" width="{right - left:.2f}%" y="{7 + lane * height:g}%" '
        f'height="{height - 4:g}%" fill="{colour}"/>'
    )


def link(axis: Axis, start: float, end: float, colour: str = PRIOR) -> str:
    return (
        f'<line x1="{axis.place(start)}%" x2="{axis.place(end)}%" y1="50%" y2="50%" '
        f'stroke="{colour}" stroke-width="1.5"/>'
    )


def rule(axis: Axis, value: float, colour: str = INK, width: float = 1) -> str:
    x = axis.place(value)
    return f'<line x1="{x}%" x2="{x}%" y1="0" y2="100%" stroke="{colour}" stroke-width="{width}"/>'


def dot(axis: Axis, value: float, colour: str, shape: Shape = "circle") -> str:
    x = axis.place(value)
    if shape == "square":
        return (
            f'<rect x="{x}%" y="50%" width="9" height="9" transform="translate(-4.5 -4.5)" '
            f'fill="{colour}"/>'
        )
    paint = (
        f'fill="#fff" stroke="{colour}" stroke-width="1.5"'
        if shape == "ring"
        else f'fill="{colour}"'
    )
    return f'<circle cx="{x}%" cy="50%" r="4.5" {paint}/>'


def grid(axis: Axis) -> str:
    return "".join(rule(axis, value, GRID) for value, _ in axis.ticks)


def track(alt: str, *shapes: str) -> Markup:
    """The table cell that holds the shapes; `alt` says in words what they show."""
    frame = Markup('<svg class="track" overflow="visible" role="img" aria-label="{}">{}</svg>')
    return frame.format(alt, Markup("".join(shapes)))


def padded(axis: Axis) -> Axis:
    """The same axis with room for a dot at either end."""
    margin = (axis.high - axis.low) * 0.04
    return Axis(axis.low - margin, axis.high + margin, axis.ticks, axis.label)


def axis_row(axis: Axis, before: int, after: int) -> Row:
    """The ticks under a track column that has `before` and `after` other columns."""
    ticks = Markup().join(
        Markup('<span class="x" style="left:{}%">{}</span>').format(axis.place(value), text)
        for value, text in axis.ticks
    )
    cells: Sequence[str] = [Markup('<div class="ticks">{}</div>').format(ticks)]
    return Row([*[""] * before, *cells, *[""] * after], "axis")


def key(text: str, colour: str, shape: Shape | Literal["bar", "rule"] = "bar") -> Key:
    box = Axis(0, 1)
    if shape == "bar":
        drawn = f'<rect y="4" width="14" height="9" fill="{colour}"/>'
    elif shape == "rule":
        drawn = rule(box, 0.5, colour, 2)
    else:
        drawn = dot(box, 0.5, colour, shape)
    return drawn_key(text, drawn)


def drawn_key(text: str, drawn: str) -> Key:
    return Key(text, Markup(f'<svg width="14" height="16" aria-hidden="true">{drawn}</svg>'))
