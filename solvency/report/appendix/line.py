"""One line of business, from its data to its results."""

from collections.abc import Iterator
from functools import partial

from solvency.report.appendix import LINES, by_origin, grids, line_charts, models
from solvency.report.appendix.change import against_expected
from solvency.report.appendix.choice import choice_tables
from solvency.report.appendix.link_ratios import link_ratio_tables
from solvency.report.appendix.listing import set_aside_tables
from solvency.report.blocks import Bullets, Facts, Heading, Item, Paragraph, Section, Table, paired
from solvency.report.board.records import line_table
from solvency.report.chosen import (
    as_at_risk,
    has_workings,
    is_chosen,
    triangles_at_risk,
    triangles_in_use,
)
from solvency.report.formats import Formats
from solvency.report.ledgers.provisions import cedes_nothing, is_reinsured, with_expenses
from solvency.report.pack import AS_MODELLED, Pack, commentary
from solvency.report.rolled import as_fitted, says_rolled, year_end
from solvency.report.scaled import scaled_lines, with_scaling
from solvency.report.wording import counted, in_prose, joined, shortened, spelled
from solvency.results.data import Projection
from solvency.results.line import LineResult, RolledForward, selected_result


def page(pack: Pack, number: int, line: LineResult) -> Section:
    money = (one for role, one in line.triangles.items() if role != grids.COUNT)
    values = (v for one in money for row in one.values for v in row if v)
    formats = pack.formats.as_entered(max(map(abs, values), default=abs(line.best_estimate)))
    blocks: list[Item] = [_facts(pack, line, formats.units)]
    if line.commentary:
        blocks.append(commentary(line.commentary))
    in_facts = {one.text for one in pack.results.messages if says_rolled(one)}
    if warnings := [text for text in line.warnings if text not in in_facts]:
        blocks.append(Bullets(warnings, small=True))
    if line.projection:
        blocks += _workings(pack, line, line.projection, formats)
    else:
        blocks += [*set_aside_tables(line, formats), line_table(pack, line)]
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


def _facts(pack: Pack, line: LineResult, units: str) -> Facts:
    formats, formula = pack.formats, line.standard_formula
    sigma = formats.percent(formula.sigma)
    if formula.overridden:
        sigma += f", overriding the standard {formats.percent(formula.standard_sigma)}"
    estimate = f"{_money(pack, line.best_estimate)}, {_source(pack, line)}"
    if line.provisions and (expenses := line.provisions.expenses):
        estimate += f", with {_money(pack, expenses)} of claims expenses"
    facts = [
        *([("Line", line.name)] if line.name not in shortened(line.name) else []),
        ("Segment", line.segment_title),
        *_terms(pack, line, units),
        ("Best estimate", estimate),
        ("Standard formula", f"{_money(pack, formula.capital)}, at a volatility of {sigma}"),
    ]
    if line.selected_method:
        method = with_scaling(pack.method(line.selected_method), [line])
        roles = ["paid"] if scaled_lines([line]) else triangles_at_risk(line)
        facts.append(("Selected method", f"{method}, on {in_prose(roles)} claims"))
    if line.rolled_forward:
        facts.append(("Rolled forward", _rolled(pack, line, line.rolled_forward)))
    adjusted = {
        "discounted": line.adjustments.discounted,
        "net of reinsurance": is_reinsured(line),
        "loaded for claims expenses": with_expenses(line),
        "scaled up to the booked reserve": bool(line.selected and line.selected.scale != 1),
    }
    if changes := in_prose(name for name, made in adjusted.items() if made):
        facts.append(
            ("Basis", f"The title's figures are {changes}; those below are not, unless marked")
        )
    return Facts(facts)


def _terms(pack: Pack, line: LineResult, units: str) -> Iterator[tuple[str, str]]:
    """The currency, curve and treaty that are the line's own."""
    if line.currency and (rate := line.exchange_rate):
        written = pack.formats.number(rate, len(f"{rate:.10f}".rstrip("0").partition(".")[2]))
        rate_in_words = f"{written} to the {pack.results.currency}"
        yield "Currency", f"{line.currency}. All its history is converted at {rate_in_words}"
    if line.discount:
        yield "Its own rate curve", line.discount
    if layers := [one.description for one in line.judgement if one.key == "net.excess_of_loss"]:
        yield "Excess of loss", joined(*layers, f"Amounts are in {units}")
    elif cedes_nothing(line):
        yield "Reinsurance", "None"


def _source(pack: Pack, line: LineResult) -> str:
    source = line.best_estimate_source
    if source == "booked":
        return "as booked"
    if source in ("chain_ladder", "chosen"):
        return "from the chosen reserve" if is_chosen(line) else "from the chain ladder"
    term = pack.results.record.glossary.get(source)
    return f"from the {term.title if term else spelled(source)}"


def _rolled(pack: Pack, line: LineResult, rolled: RolledForward) -> str:
    carried = "carried to today in money, unscaled"
    if rolled.risk_scale is not None:
        scale = pack.formats.number(rolled.risk_scale, 3)
        carried = f"multiplied by {scale}, which is today's reserve over that one"
    apart = as_at_risk(line)
    return (
        f"By {counted(rolled.months, 'month')}. Every method is fitted at "
        f"{year_end(line, pack.formats.date)}, when the reserve as modelled was "
        f"{_money(pack, rolled.reserve)}. The loss measured there is {carried}"
    ) + f". For that ratio, the reserve is taken {apart}" * bool(apart)


def _workings(
    pack: Pack, line: LineResult, projection: Projection, formats: Formats
) -> Iterator[Item]:
    reserving = line.reserving if has_workings(line) else None
    if reserving:
        yield Heading("Reserve")
        yield from choice_tables(line, reserving, formats)
    yield Heading("Results")
    yield models.side_by_side(pack, line, formats)
    if reserving:
        yield from by_origin.risk_by_origin(pack, line, projection, reserving, formats)
    else:
        yield from by_origin.results_by_origin(pack, line, projection, formats)
    yield line_table(pack, line)
    yield from paired(line_charts.results(pack, line, formats))
    yield from line_charts.fans(pack, line, projection, formats)
    yield from against_expected(pack, line, formats)
    yield Heading("Data and development")
    for role in line.triangles:
        yield from grids.triangle_tables(line, role, formats)
    yield from link_ratio_tables(line, projection, formats)
    yield from _future_years(line, formats)
    if checks := line_charts.checks(line, formats):
        yield Heading(f"Residuals and past results{as_fitted(line, formats.date)}")
        if len(triangles_in_use(line)) > 1:
            yield Paragraph(f"The residuals are those of the {line.basis} triangle.", "preface")
        yield from paired(checks)
    yield from models.diagnostics(pack, line, formats)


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
