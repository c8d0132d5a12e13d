"""A stored distribution, read and drawn as a loss on the opening reserve."""

import math
from itertools import pairwise

from solvency.report.blocks import Plot
from solvency.report.charts.axes import Axis, number_axis
from solvency.report.charts.palette import ADVERSE, INK, MODEL, MODEL_LIGHT
from solvency.report.charts.plots import Mark, Series, plot
from solvency.report.formats import Formats
from solvency.results.method import Percentiles, Risk


def loss_at(distribution: Percentiles, level: float, opening_reserve: float) -> float | None:
    for stored, quantile in zip(distribution.levels, distribution.quantiles, strict=True):
        if math.isclose(stored, level):
            return quantile - opening_reserve
    return None


def error_at(loss: float | None, risk: Risk) -> float:
    """For rounding another percentile: those nearer the middle are less noisy than the 99.5%."""
    ratio = abs(loss / risk.value_at_risk) if loss and risk.value_at_risk else 1.0
    return risk.simulation_error * max(ratio, 0.25)


def loss_plot(
    title: str,
    distribution: Percentiles,
    risk: Risk,
    formats: Formats,
    *,
    basis: str = "",
    half: bool = False,
) -> Plot | None:
    """The histogram, marked at the 1-in-200 and, at full width, at the mean and the 1-in-10.

    None where the outcome is certain and there is nothing to draw.
    """
    opening = risk.quantile - risk.value_at_risk
    edges = [formats.scaled(edge - opening) for edge in distribution.edges]
    if len(edges) < 2 or edges[0] == edges[-1]:
        return None
    limit = formats.scaled(risk.value_at_risk)
    middles = [(low + high) / 2 for low, high in pairwise(edges)]
    width = 0.9 * (edges[-1] - edges[0]) / len(middles)
    series = []
    for colour, beyond in ((MODEL_LIGHT, False), (ADVERSE, True)):
        heights = [
            chance if (middle > limit) == beyond else None
            for middle, chance in zip(middles, distribution.probabilities, strict=True)
        ]
        series.append(Series("bars", middles, heights, colour, width=width))
    points = [("1 in 200", risk.value_at_risk, ADVERSE, "")]
    if not half and (tenth := loss_at(distribution, 0.9, opening)) is not None:
        points.append(("1 in 10", tenth, MODEL, "5 3"))
    if not half and risk.mean is not None:
        points.append(("Mean", risk.mean - opening, INK, "2 2"))
    marks = [
        Mark(formats.scaled(loss), f"{name}\n{_loss(loss, risk, formats)}", colour, dash)
        for name, loss, colour, dash in points
    ]
    label = f"Gain (−) or loss, {formats.units}"
    span = [*edges, *(mark.x for mark in marks)]
    x = number_axis(span, formats.number, label, ticks=5 if half else 7, snug=True)
    y = Axis(0, max(distribution.probabilities) or 1.0)
    alt = f"{title}. " + "; ".join(mark.text.replace("\n", ": ") for mark in marks) + "."
    height = 100 if half else 230
    return plot(title, series, x, y, alt=alt, marks=marks, basis=basis, half=half, height=height)


def _loss(loss: float, risk: Risk, formats: Formats) -> str:
    unprintable = not round(formats.scaled(loss), formats.decimals)
    if unprintable or abs(loss) <= 0.005 * abs(risk.value_at_risk):
        return "about zero"
    return formats.money(loss, error_at(loss, risk))
