"""The fitted model as tables and charts."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.models.robust.futures import Futures, projected_paths
from solvency.models.robust.state import (
    CALENDAR,
    DEGREES,
    EXPOSURE,
    MOST_DEGREES,
    PERSISTENCE,
    SD,
    SKEW,
    Problem,
    Trace,
)
from solvency.models.robust.structure import knot_count_prior
from solvency.models.robust.zeros import PaymentCurve, probability
from solvency.results.stored import Exhibit, exhibit
from solvency.triangles.triangle import Triangle

_LEVELS = {"5%": 0.05, "Median": 0.5, "95%": 0.95}


def exhibits(triangle: Triangle, futures: Futures, trace: Trace) -> tuple[Exhibit, ...]:
    problem = futures.problem
    broken = bool(problem.candidates[0] < problem.origins)
    return (
        _parameters(futures, trace),
        _consumption(futures, trace, broken),
        _knots(problem, trace, broken),
        *([_changepoint(triangle, problem, trace)] if broken else []),
        _calendar(triangle, trace),
        _chart(
            "Exposure growth",
            ("Origin", triangle.origins[1:]),
            _band(np.diff(trace.exposure, axis=1)),
            "The log change in volume from the origin before, net of the calendar effect.",
        ),
        _chart(
            "Scale of the noise",
            _developments(trace.log_variances.shape[1]),
            _band(np.exp(trace.log_variances / 2)),
            "On the log scale. Later development periods keep the last value.",
        ),
        _degrees(problem, trace),
        *([_payment(futures.curve, futures.columns)] if futures.curve else []),
    )


def shares(values: Indices, length: int = 0) -> Vector:
    return np.bincount(values, minlength=length) / len(values)


def _chart(
    title: str,
    axis: tuple[str, Sequence[str | int]],
    series: Mapping[str, Iterable[float]],
    note: str,
    chart: Literal["line", "bar"] | None = "line",
    unit: Literal["number", "percent"] = "number",
) -> Exhibit:
    name, places = axis
    return exhibit(
        title,
        {name: "text" if isinstance(places[0], str) else "count", **dict.fromkeys(series, unit)},
        (
            (place, *(None if math.isnan(value) else float(value) for value in values))
            for place, *values in zip(places, *series.values(), strict=True)
        ),
        note,
        chart=chart,
    )


def _band(draws: Matrix) -> dict[str, Vector]:
    return dict(zip(_LEVELS, np.quantile(draws, list(_LEVELS.values()), axis=0), strict=True))


def _developments(count: int) -> tuple[str, range]:
    return "Development period", range(1, count + 1)


def _parameters(futures: Futures, trace: Trace) -> Exhibit:
    draws = {
        "Degrees of freedom": trace.shape[:, DEGREES],
        "Skew": trace.shape[:, SKEW],
        "Mean exposure growth": trace.growth,
    }
    for name, walk in (("Exposure", EXPOSURE), ("Calendar", CALENDAR)):
        draws[f"{name} volatility"] = trace.walks[:, walk, SD]
        if futures.problem.autoregressive[walk]:
            draws[f"{name} persistence"] = trace.walks[:, walk, PERSISTENCE]
    note = "Posterior percentiles. Growth and volatilities are on the log scale, for one period."
    if process := futures.inflation.process:
        persistence, sd = process.posterior.medians
        note += (
            f" The index's yearly rate has persistence {persistence:.2f} and volatility {sd:.1%}."
        )
    band = _band(np.column_stack(list(draws.values())))
    return _chart("Parameters of the robust model", ("Parameter", list(draws)), band, note, None)


def _consumption(futures: Futures, trace: Trace, broken: bool) -> Exhibit:
    paths = projected_paths(futures.problem, trace, futures.columns) + futures.centre
    series = _band(paths[:, 0])
    note = "The log increment of the oldest origin, net of calendar effects and of skew."
    if broken:
        before, after = np.median(paths, axis=0)
        series = {"Before the changepoint": before, "After it": after}
        note += " Medians. Past its own cells, the newer path takes the older one's steps."
    return _chart("Consumption path", _developments(futures.columns), series, note)


def _knots(problem: Problem, trace: Trace, broken: bool) -> Exhibit:
    length = int(trace.knot_counts.max()) + 1
    names = ("Before the changepoint", "After it") if broken else ("Posterior",)
    prior = np.pad(knot_count_prior(int(problem.knot_limit[0])), (0, length))[:length]
    series = {name: shares(trace.knot_counts[:, at], length) for at, name in enumerate(names)}
    return _chart(
        "Knots of the consumption path",
        ("Knots", range(length)),
        {"Prior": prior, **series},
        "A knot is a bend in the log path: with none, it is a straight line.",
        "bar",
        "percent",
    )


def _changepoint(triangle: Triangle, problem: Problem, trace: Trace) -> Exhibit:
    posterior = shares(trace.changepoint, problem.origins)[problem.candidates]
    return _chart(
        "Changepoint",
        ("Origin", [triangle.origins[row] for row in problem.candidates]),
        {"Prior": problem.candidate_prior, "Posterior": posterior},
        "The first origin of the new pattern. The model assumes that there is one.",
        "bar",
        "percent",
    )


def _calendar(triangle: Triangle, trace: Trace) -> Exhibit:
    ends = {number: triangle.diagonal_date(number) for number in range(1, trace.calendar.shape[1])}
    form = "%Y" if triangle.periods_per_year == 1 else "%Y-%m"
    labels = [end.strftime(form) if end else str(number + 1) for number, end in ends.items()]
    return _chart(
        "Calendar effect",
        ("Diagonal", labels),
        _band(np.diff(trace.calendar, axis=1)),
        "The log change from the diagonal before, beyond expected inflation.",
    )


def _degrees(problem: Problem, trace: Trace) -> Exhibit:
    edges = np.array([*range(int(problem.fewest_degrees), 21, 2), MOST_DEGREES])
    middles = np.arange(edges[0] + 0.005, edges[-1], 0.01)
    prior = np.histogram(middles, edges, weights=middles**3 * np.exp(-middles / 2))[0]
    posterior = np.histogram(trace.shape[:, DEGREES], edges)[0] / len(trace.shape)
    return _chart(
        "Degrees of freedom",
        (
            "Degrees",
            [f"{low:.0f}–{high:.0f}" for low, high in np.column_stack([edges[:-1], edges[1:]])],
        ),
        {"Prior": prior / prior.sum(), "Posterior": posterior},
        "The fewer the degrees of freedom, the more outliers the model expects.",
        "bar",
        "percent",
    )


def _payment(curve: PaymentCurve, columns: int) -> Exhibit:
    steepness, midpoint = curve.posterior.medians
    observed = np.pad(curve.shares, (0, columns - len(curve.shares)), constant_values=np.nan)
    return _chart(
        "Probability of a payment",
        _developments(columns),
        {"Observed": observed, "Fitted": probability(np.arange(columns) + 1, steepness, midpoint)},
        f"A Gompertz curve of steepness {steepness:.2f}, with even odds at period {midpoint:.1f}.",
        unit="percent",
    )
