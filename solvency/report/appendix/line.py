"""One line of business, from its data to its results."""

from collections.abc import Iterator
from functools import partial

from solvency.report.appendix import LINES, grids, line_charts, models
from solvency.report.appendix.change import against_expected
from solvency.report.blocks import (
    Bullets,
    Facts,
    Head,
    Heading,
    Item,
    Row,
    Section,
    Table,
    paired,
)
from solvency.report.formats import Formats
from solvency.report.pack import AS_MODELLED, Pack, commentary
from solvency.report.rolled import as_fitted, says_rolled, year_end
from solvency.report.wording import counted, in_prose, joined, shortened, spelled
from solvency.results.data import Projection
from solvency.results.line import LineResult, RolledForward, selected_result


def page(pack: Pack, number: int, line: LineResult) -> Section:
    values = (v for one in line.triangles.values() for row in one.values for v in row if v)
    formats = pack.formats.as_entered(max(map(abs, values), default=abs(line.best_estimate)))
    blocks: list[Item] = [_facts(pack, line)]
    if line.commentary:
        blocks.append(commentary(line.commentary))
    in_facts = {one.text for one in pack.results.messages if says_rolled(one)}
    if warnings := [text for text in line.warnings if text not in in_facts]:
        blocks.append(Bullets(warnings, small=True))
    if line.projection:
        blocks += _workings(pack, line, line.projection, formats)
    name = shortened(line.name, 70)
    return Section(f"line-{number}", name, _title(pack, line), blocks, LINES, bool(line.projection))


def _money(pack: Pack, amount: float, error: float = 0.0) -> str:
    """Each amount on its own scale, since a reserve can be a hundred times the capital."""
    return pack.formats.scaled_for(amount).money(amount, error)


def _title(pack: Pack, line: LineResult) -> str:
    name, money = shortened(line.name), partial(_money, pack)
    if line.basis == "formula":
        return f"{name}: {money(line.standard_formula.capital)} on the formula alone"
    if line.selected is None:
        return f"{name}: the selected method gave no result"
    risk, reserve = line.selected.one_year, money(line.selected.opening_reserve)
    capital = money(risk.value_at_risk, risk.simulation_error)
    return f"{name}: {capital} at risk in one year, on a reserve of {reserve}"


def _facts(pack: Pack, line: LineResult) -> Facts:
    formats, formula = pack.formats, line.standard_formula
    sigma = formats.percent(formula.sigma)
    if formula.overridden:
        sigma += f", overriding the standard {formats.percent(formula.standard_sigma)}"
    term = pack.results.record.glossary.get(line.best_estimate_source)
    source = f"from the {term.title if term else spelled(line.best_estimate_source)}"
    source = "as booked" if line.best_estimate_source == "booked" else source
    facts = [
        *([("Line", line.name)] if line.name not in shortened(line.name) else []),
        ("Segment", line.segment_title),
        ("Best estimate", f"{_money(pack, line.best_estimate)}, {source}"),
        ("Standard formula", f"{_money(pack, formula.capital)}, at a volatility of {sigma}"),
    ]
    if line.selected_method:
        facts.append(
            ("Selected method", f"{pack.method(line.selected_method)}, on {line.basis} claims")
        )
    if line.rolled_forward:
        facts.append(("Rolled forward", _rolled(pack, line, line.rolled_forward)))
    adjusted = {
        "discounted": line.adjustments.discounted,
        "net of reinsurance": line.adjustments.reinsurance != "none",
        "scaled up to the booked reserve": bool(line.selected and line.selected.scale != 1),
    }
    if changes := in_prose(name for name, made in adjusted.items() if made):
        facts.append(
            ("Basis", f"The title's figures are {changes}; those below are not, unless marked")
        )
    return Facts(facts)


def _rolled(pack: Pack, line: LineResult, rolled: RolledForward) -> str:
    carried = "carried to today in money, unscaled"
    if rolled.risk_scale is not None:
        scale = pack.formats.number(rolled.risk_scale, 3)
        carried = f"multiplied by {scale}, which is today's reserve over that one"
    return (
        f"By {counted(rolled.months, 'month')}. Every method is fitted at "
        f"{year_end(line, pack.formats.date)}, when the reserve as modelled was "
        f"{_money(pack, rolled.reserve)}. The loss measured there is {carried}"
    )


def _workings(
    pack: Pack, line: LineResult, projection: Projection, formats: Formats
) -> Iterator[Item]:
    yield Heading("Results")
    yield models.side_by_side(pack, line, formats)
    yield _by_origin(pack, line, projection, formats)
    yield from paired(line_charts.results(pack, line, formats))
    yield from line_charts.fans(pack, line, projection, formats)
    yield from against_expected(pack, line, formats)
    yield Heading("Data and development")
    for role, triangle in line.triangles.items():
        yield from grids.triangle_tables(role, triangle, formats)
    yield from grids.link_ratio_tables(line, projection, formats)
    yield from _factors(line, projection, formats)
    yield from _future_years(line, formats)
    if checks := line_charts.checks(line, formats):
        yield Heading(f"Residuals and past results{as_fitted(line, formats.date)}")
        yield from paired(checks)
    yield from models.diagnostics(pack, line, formats)


def _by_origin(pack: Pack, line: LineResult, projection: Projection, formats: Formats) -> Table:
    latest = sum(origin.latest for origin in projection.by_origin)
    ultimate = sum(origin.ultimate for origin in projection.by_origin)
    formats = formats.fitting(ultimate, 10)
    amount = formats.amount
    rows = [
        [
            one.origin + "*" * (one.elapsed < 1),
            *map(amount, (one.latest, one.ultimate, one.reserve)),
        ]
        for one in projection.by_origin
    ]
    rows.append(["Total", *map(amount, (latest, ultimate, line.reserve))])
    heads = [
        Head("Origin", "text", 10),
        *map(Head, (f"Latest {line.basis}", "Ultimate", "Reserve")),
    ]
    groups = [("", 1), ("Chain ladder", 3)]
    if line.rolled_forward:
        note = _risk_in_total(projection, formats)
    else:
        rows = [a + b for a, b in zip(rows, _risks(line, projection, formats), strict=True)]
        heads += map(Head, ("One year", "Ultimate") * 2)
        groups += [("Mack's standard error", 2), ("Value at risk", 2)]
        method = pack.method(line.selected_method or "")
        note = f"Value at risk is by {method}. Errors and values at risk do not add up."
    # Where no payments are given, the incurred amounts stand in for them.
    if line.basis == "incurred" and any(one.paid != one.latest for one in projection.by_origin):
        note += " The reserve includes case reserves."
    if shares := [formats.portion(o.elapsed, 0) for o in projection.by_origin if o.elapsed < 1]:
        note += (
            " *\u00a0Partly elapsed: the ultimate is the whole period's, but the reserve covers "
            f"only the {in_prose(shares)} of its claims that are taken to have occurred."
        )
    body = [*map(Row, rows[:-1]), Row(rows[-1], "total")]
    basis = f"{AS_MODELLED} · {formats.units}"
    return Table("Results by origin", heads, body, basis, note, groups, dense=True)


def _risks(line: LineResult, projection: Projection, formats: Formats) -> Iterator[list[str]]:
    """Standard errors and values at risk, for each origin and then in total."""
    result = selected_result(line)
    risks = {one.origin: one for one in (result.by_origin if result else ())}
    for origin in projection.by_origin:
        errors = map(formats.amount, (origin.one_year_se, origin.mack_se))
        yield [*errors, *models.values_at_risk(risks.get(origin.origin), formats)]
    errors = map(formats.amount, (projection.one_year_se, projection.mack_se))
    yield [*errors, *models.values_at_risk(result, formats)]


def _risk_in_total(projection: Projection, formats: Formats) -> str:
    note = "A line that is rolled forward has its risk in total only."
    if projection.mack_se is None:
        return note
    one_year, ultimate = map(formats.amount, (projection.one_year_se, projection.mack_se))
    return f"{note} Mack's standard error is {one_year} over one year and {ultimate} to ultimate."


def _factors(line: LineResult, projection: Projection, formats: Formats) -> list[Table]:
    inside = [step for step in projection.steps if step.kind != "tail"]
    steps = projection.steps[: len(inside) + 1]  # the tail's first step carries its whole factor
    marks = {"estimated": "", "selected": "selected", "tail": "tail"}
    rows = {
        "Factor": [formats.factor(step.factor) for step in steps],
        "To ultimate": [formats.factor(step.to_ultimate) for step in steps],
        "Standard error": [formats.factor(step.standard_error) for step in steps],
        "Sigma": [formats.general(step.sigma) for step in steps],
        "Judgement": [marks[step.kind] for step in steps],
    }
    tail = projection.tail_factor
    return grids.grid_tables(
        f"Development factors{as_fitted(line, formats.date)}",
        "Months",
        list(rows),
        [f"{step.from_age}–{step.to_age}" for step in steps],
        list(rows.values()),
        note="There is no tail."
        if tail == 1
        else f"The tail factor is {formats.factor(tail)}, to {projection.ages[-1]} months.",
    )


def _future_years(line: LineResult, formats: Formats) -> list[Table]:
    result = selected_result(line)
    flows, rows = line.cash_flows, {}
    rows["Expected payments"] = [formats.amount(flow.amount) for flow in flows]
    rows["Present value"] = [
        formats.amount(f.discounted) for f in flows if f.discounted is not None
    ]
    if result:
        write = partial(models.simulated, risk=result.one_year, formats=formats)
        rows["Standard deviation"] = list(map(write, result.cdr_sd_by_year))
        rows["1-in-200 loss"] = list(map(write, result.cdr_value_at_risk_by_year))
    years = max(map(len, rows.values()))
    note = "Only the present values are discounted." if rows["Present value"] else ""
    if result and result.cascade_variance_ratio is not None:
        ratio = formats.percent(result.cascade_variance_ratio, 0)
        note = joined(note, f"The yearly variances add up to {ratio} of the ultimate variance.")
    return grids.grid_tables(
        "Cash flows, and the cascade of yearly results on the selected method",
        "Years ahead",
        list(rows),
        [str(year + 1) for year in range(years)],
        list(rows.values()),
        basis=f"{AS_MODELLED} · {formats.units}",
        note=note,
    )
