"""A line's distributions, fans and residuals, and the charts that its methods store."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solvency.report.appendix.rounding import in_sentences
from solvency.report.blocks import Item, Plot, paired
from solvency.report.board.experience import bands_plot, past_years
from solvency.report.charts.axes import category_axis, number_axis
from solvency.report.charts.palette import (
    ADVERSE,
    DASHES,
    INK,
    MODEL,
    MODEL_LIGHT,
    MODEL_PALE,
    SERIES,
)
from solvency.report.charts.plots import Series, plot
from solvency.report.chosen import triangles_at_risk
from solvency.report.distributions import loss_plot
from solvency.report.exhibits import exhibit_plot, is_drawn
from solvency.report.formats import Formats
from solvency.report.pack import Pack
from solvency.report.rolled import as_fitted
from solvency.report.scaled import scaled_lines, with_scaling
from solvency.report.wording import in_prose, prices
from solvency.results.assumptions import Residual, ResidualGroup
from solvency.results.data import Projection
from solvency.results.line import LineResult, selected_result
from solvency.results.method import Fan
from solvency.results.stored import Exhibit

_FANS_SHOWN = 2
_TRACE = "Trace"  # how the title of a chain's trace starts


def charts(pack: Pack, line: LineResult, projection: Projection, formats: Formats) -> list[Item]:
    """Two by two. The notes on the lines say how to read them."""
    compact = _own_scale(line, formats)
    plots = [*_distributions(pack, line, compact), *_fans(pack, line, projection, formats)]
    if tails := _tails(pack, line, compact):
        plots.append(tails)
    if years := past_years(line):
        plots.append(bands_plot("Past one-year results, on the predicted range", years, compact))
    return paired([*plots, *_residual_plots(line, formats), *_own_plots(pack, line, formats)])


def exhibit_notes(lines: Sequence[LineResult]) -> dict[str, str]:
    """By title, the notes of the methods' own charts that are the same wherever it is drawn."""
    notes = defaultdict(set)
    for line in lines:
        for _, one in _exhibits(line):
            notes[one.title].add(one.note or "")
    return {title: min(texts) for title, texts in notes.items() if len(texts) == 1}


def _distributions(pack: Pack, line: LineResult, formats: Formats) -> Iterator[Plot]:
    result = selected_result(line)
    if not (result and result.one_year and result.ultimate):
        return
    risks = {"one_year": ("One-year", result.one_year), "ultimate": ("Ultimate", result.ultimate)}
    amounts = (risk.value_at_risk for _, risk in risks.values())
    rounding = in_sentences(formats, amounts, result.ultimate)
    formats = replace(rounding.formats, decimals=rounding.decimals)
    by = f"By {with_scaling(pack.method(line.selected_method or ''), [line])}"
    for horizon, distribution in sorted(result.distributions.items()):
        name, risk = risks[horizon]
        if drawn := loss_plot(f"{name} result", distribution, risk, formats, basis=by, half=True):
            yield drawn


def _fans(pack: Pack, line: LineResult, projection: Projection, formats: Formats) -> list[Plot]:
    """The youngest origins' development, on the selected method or else the first that has it."""
    order = sorted(line.methods, key=lambda name: name != line.selected_method)
    name = next((name for name in order if line.methods[name].fans), None)
    if name is None or line.basis not in triangles_at_risk(line):  # a fan is of the basis
        return []
    origins = [origin.origin for origin in projection.by_origin]
    shown = [fan for fan in line.methods[name].fans if fan.ages][-_FANS_SHOWN:]
    compact = formats.scaled_for(max(abs(origin.ultimate) for origin in projection.by_origin))
    basis = f"Cumulative {line.basis} claims{prices(projection)}, by {pack.method(name)}"
    plots = [
        replace(_fan(fan, projection, origins.index(fan.origin), compact), basis=basis)
        for fan in shown
    ]
    note = "The fans are not scaled, and do not lead to the line's reserve."
    note *= bool(scaled_lines([line], name))
    return [replace(one, note=note * (place == 0)) for place, one in enumerate(plots)]


def _residual_plots(line: LineResult, formats: Formats) -> Iterator[Plot]:
    if not (found := line.assumptions) or not (points := found.residuals):
        return
    origins = {group.label: group.position for group in found.by_origin}
    views = {
        "origin": ([origins[one.origin] for one in points], found.by_origin),
        "development": ([one.development for one in points], found.by_development),
        "calendar period": ([one.calendar for one in points], found.by_calendar),
    }
    basis = f"{line.basis.capitalize()} link ratios{as_fitted(line, formats.date)}"
    for by, (positions, groups) in views.items():
        yield replace(_residuals(by, points, positions, groups, formats), basis=basis)


def _own_plots(pack: Pack, line: LineResult, formats: Formats) -> Iterator[Plot]:
    said = exhibit_notes(pack.modelled)
    for name, one in _exhibits(line):
        drawn = exhibit_plot(one, formats)
        basis = with_scaling(pack.method(name), [line], name) + as_fitted(line, formats.date)
        yield replace(drawn, basis=basis, note="" if one.title in said else drawn.note)


def _exhibits(line: LineResult) -> Iterator[tuple[str, Exhibit]]:
    """A trace adds nothing to R-hat, unless the chains are in doubt or give the headline."""
    for name, result in line.methods.items():
        traced = result.flags or name == line.selected_method
        for one in result.exhibits:
            if is_drawn(one) and (traced or not one.title.startswith(_TRACE)):
                yield name, one


def _own_scale(line: LineResult, formats: Formats) -> Formats:
    """The scale that suits this line's capital, however small it is beside the portfolio's."""
    model = line.selected.one_year.value_at_risk if line.selected else 0.0
    return formats.scaled_for(model or line.standard_formula.capital or line.best_estimate)


def _tails(pack: Pack, line: LineResult, formats: Formats) -> Plot | None:
    series: list[Series] = []
    wild = [name for name, result in line.methods.items() if "unstable" in result.flags]
    for name, result in line.methods.items():
        distribution = result.distributions.get("one_year")
        if distribution is None or result.opening_reserve is None or name in wild:
            continue
        pairs = zip(distribution.levels, distribution.quantiles, strict=True)
        points = [(level, amount) for level, amount in pairs if 0.8 <= level <= 0.995]
        series.append(
            Series(
                "line",
                [100 * level for level, _ in points],
                [formats.scaled(amount - result.opening_reserve) for _, amount in points],
                SERIES[len(series) % len(SERIES)],
                with_scaling(pack.method(name), [line], name),
                dash=DASHES[len(series) % len(DASHES)],
            )
        )
    if len(series) < 2:
        return None
    losses = [loss for one in series for loss in one.y if loss is not None]
    return plot(
        "One-year loss by method, up to the 99.5% point",
        series,
        number_axis([80, 100], formats.number, "Percentile", ticks=4),
        number_axis(losses, formats.number, formats.units, zero=True, ticks=4),
        alt="Each method's one-year loss by percentile. The table of methods gives the figures.",
        note=f"Left out as unstable: {in_prose(map(pack.method, wild))}." if wild else "",
        half=True,
        height=100,
    )


def _fan(fan: Fan, projection: Projection, row: int, formats: Formats) -> Plot:
    known = [
        (age, formats.scaled(value))
        for age, value in zip(projection.ages, projection.projected[row], strict=False)
        if age < fan.ages[0] and value is not None
    ]
    past_ages, past = [age for age, _ in known], [value for _, value in known]
    ages = [*past_ages[-1:], *fan.ages]
    paths = {
        level: [*past[-1:], *map(formats.scaled, values)] for level, values in fan.quantiles.items()
    }
    series = [
        Series("band", ages, paths["0.995"], MODEL_PALE, lower=paths["0.005"]),
        Series("band", ages, paths["0.75"], MODEL_LIGHT, lower=paths["0.25"]),
        Series("line", ages, paths["0.5"], MODEL, dash="5 2"),
        Series("line", past_ages, past, INK),
    ]
    low, high = (formats.money(fan.quantiles[level][-1]) for level in ("0.005", "0.995"))
    values = [*past, *paths["0.005"], *paths["0.995"]]
    return plot(
        f"Development of {fan.origin}",
        series,
        number_axis(ages, formats.number, "Months", zero=True, snug=True, ticks=6),
        number_axis(values, formats.number, formats.units, zero=True, ticks=4),
        alt=f"Development of {fan.origin}: 99% of outcomes end between {low} and {high}.",
        half=True,
        height=76,
    )


def _residuals(
    by: str,
    residuals: Sequence[Residual],
    positions: Sequence[int],
    groups: Sequence[ResidualGroup],
    formats: Formats,
) -> Plot:
    places = {group.position: place for place, group in enumerate(groups)}
    values = [residual.value for residual in residuals]
    weight = 1.3 if len(values) < 200 else 0.7
    series = [
        Series("dots", [places[at] for at in positions], values, MODEL, weight=weight),
        Series("line", range(len(groups)), [group.mean for group in groups], ADVERSE),
    ]
    far = sum(abs(value) > 2 for value in values)
    return plot(
        f"Residuals by {by}",
        series,
        category_axis([group.label for group in groups]),
        number_axis([-2, 2, *values], formats.number, "Standard deviations", ticks=6),
        alt=f"Residuals by {by}: {far} of {len(values)} lie beyond two standard deviations.",
        half=True,
        height=84,
    )
