"""One line of business, from its data to its results."""

from collections.abc import Iterator

from solvency.report.appendix import LINES, by_origin, grids, line_charts, methods, models, notes
from solvency.report.appendix.change import against_expected
from solvency.report.appendix.choice import choice_tables
from solvency.report.appendix.link_ratios import link_ratio_tables
from solvency.report.appendix.listing import set_aside_tables
from solvency.report.appendix.rounding import (
    SharedRounding,
    in_sentences,
    line_formats,
    line_rounding,
)
from solvency.report.blocks import Bullets, Facts, Heading, Item, Section, Table
from solvency.report.caveats.spread import on_line
from solvency.report.chosen import as_at_risk, has_workings, is_chosen, triangles_at_risk
from solvency.report.formats import Formats
from solvency.report.ledgers.provisions import cedes_nothing, is_reinsured, with_expenses
from solvency.report.pack import AS_MODELLED, Pack, commentary
from solvency.report.rolled import says_rolled, year_end
from solvency.report.scaled import scaled_lines, with_scaling
from solvency.report.wording import capitalised, counted, in_prose, joined, shortened, spelled
from solvency.results.data import Projection
from solvency.results.line import LineResult, RolledForward, selected_result
from solvency.results.method import FLAGS

_YEARS_SHOWN = 10


def pages(pack: Pack) -> list[Section | None]:
    """What the lines share stands once: its notes before them, and its methods after them."""
    own = (_page(pack, number, line) for number, line in enumerate(pack.results.lines, 1))
    return [notes.page(pack), *own, methods.page(pack)]


def _page(pack: Pack, number: int, line: LineResult) -> Section:
    formats, rounding = line_formats(pack, line), _headline_rounding(pack, line)
    blocks: list[Item] = [Facts([*_facts(pack, line, rounding), *_messages(pack, line)])]
    if line.commentary:
        blocks.append(commentary(line.commentary))
    if findings := _flags_explained(pack, line):
        blocks.append(Bullets(findings, small=True))
    if line.projection:
        blocks += _workings(pack, line, line.projection, formats)
    else:
        blocks += set_aside_tables(line, formats)
    name = shortened(line.name, 70)
    return Section(f"line-{number}", name, _title(line, rounding), blocks, LINES, False)


def _headline_rounding(pack: Pack, line: LineResult) -> SharedRounding:
    if line.selected is None or line.basis == "formula":
        return in_sentences(pack.formats, (line.best_estimate, line.standard_formula.capital), None)
    risk = line.selected.one_year
    return in_sentences(pack.formats, (line.selected.opening_reserve, risk.value_at_risk), risk)


def _title(line: LineResult, rounding: SharedRounding) -> str:
    name, money = shortened(line.name), rounding.money
    if line.basis == "formula":
        return f"{name}: {money(line.standard_formula.capital)} on the formula alone"
    if line.selected is None:
        return f"{name}: the selected method gave no result"
    risk, reserve = line.selected.one_year, money(line.selected.opening_reserve)
    capital = money(risk.value_at_risk, risk.simulation_error)
    return f"{name}: one-year risk {capital}, reserve {reserve}"


def _facts(pack: Pack, line: LineResult, rounding: SharedRounding) -> list[tuple[str, str]]:
    formats, formula, money = pack.formats, line.standard_formula, rounding.money
    sigma = formats.percent(formula.sigma)
    if formula.overridden:
        sigma += f", overriding the standard {formats.percent(formula.standard_sigma)}"
    estimate = f"{money(line.best_estimate)}, {_source(pack, line)}"
    if line.provisions and (expenses := line.provisions.expenses):
        estimate += f", with {money(expenses)} of claims expenses"
    facts = [
        *([("Line", line.name)] if line.name not in shortened(line.name) else []),
        *_terms(pack, line, formats.as_entered(0).units),
        ("Best estimate", estimate),
        *_capital(pack, line, rounding),
        (
            "Standard formula",
            f"{money(formula.capital)}, at a volatility of {sigma} (segment: {line.segment_title})",
        ),
    ]
    adjusted = {
        "discounted": line.adjustments.discounted,
        "net of reinsurance": is_reinsured(line),
        "loaded for claims expenses": with_expenses(line),
        "scaled up to the booked reserve": bool(line.selected and line.selected.scale != 1),
    }
    if changes := in_prose(name for name, made in adjusted.items() if made):
        facts.append(("Basis of these figures", capitalised(changes)))
    if line.rolled_forward:
        facts.append(("Rolled forward", _rolled(pack, line, line.rolled_forward, rounding)))
    return facts


def _capital(pack: Pack, line: LineResult, rounding: SharedRounding) -> Iterator[tuple[str, str]]:
    """The selected method's figure never stands alone where there are others to set beside it."""
    if not line.selected_method:
        return
    method = with_scaling(pack.method(line.selected_method), [line])
    roles = ["paid"] if scaled_lines([line]) else triangles_at_risk(line)
    how = f"{method}, on {in_prose(roles)} claims"
    if line.selected is None:
        yield "Selected method", how
    else:
        risk = line.selected.one_year
        capital = rounding.money(risk.value_at_risk, risk.simulation_error)
        yield "One-year value at risk", f"{capital} by {how}"
    if line.by_basis:
        bases = (
            f"no figure on {role}"
            if one.value_at_risk is None
            else f"{rounding.money(one.value_at_risk, one.simulation_error)} on {role}"
            for role, one in line.by_basis.items()
        )
        yield "On one triangle alone", capitalised(in_prose(bases))
    if (spread := on_line(pack, line)) and (spread.count > 1 or spread.wild):
        ends = " to ".join(dict.fromkeys(map(rounding.money, (spread.low, spread.high))))
        ends += ", over the methods and both triangles" if line.by_basis else ", over the methods"
        left_out = f". It leaves out {counted(spread.wild, 'unstable or implausible figure')}"
        yield "Range", ends + left_out * bool(spread.wild)


def _messages(pack: Pack, line: LineResult) -> Iterator[tuple[str, str]]:
    """Their words stand once, with every line that they concern. Here is only the way to them."""
    own = [one for one in pack.results.messages if one.line == line.name and not says_rolled(one)]
    kinds = {
        "failed checks": any(one.failed for one in own),
        "warnings": any(one.severity == "warning" for one in own),
        "notes": any(one.severity == "note" for one in own),
    }
    if found := in_prose(kind for kind, raised in kinds.items() if raised):
        yield "See also", f"Reliance and Validation tests, for its {found}"


def _flags_explained(pack: Pack, line: LineResult) -> list[str]:
    """Reliance names a flag that is a failed check, but has no room for what was measured."""
    return [
        f"{in_prose(map(pack.method, one.methods))}: {one.text}"
        for one in pack.results.messages
        if one.line == line.name and one.failed and one.code in FLAGS and one.methods
        if one.text != f"The method {FLAGS[one.code]}."  # all that release 0.1.0 stored
    ]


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


def _rolled(pack: Pack, line: LineResult, rolled: RolledForward, rounding: SharedRounding) -> str:
    carried = "carried to today in money, unscaled"
    if rolled.risk_scale is not None:
        scale = pack.formats.number(rolled.risk_scale, 3)
        carried = f"multiplied by {scale}, which is today's reserve over that one"
    apart = as_at_risk(line)
    return (
        f"By {counted(rolled.months, 'month')}. Every method is fitted at "
        f"{year_end(line, pack.formats.date)}, when the reserve as modelled was "
        f"{rounding.money(rolled.reserve)}. The loss measured there is {carried}"
    ) + f". For that ratio, the reserve is taken {apart}" * bool(apart)


def _workings(
    pack: Pack, line: LineResult, projection: Projection, formats: Formats
) -> Iterator[Item]:
    reserving = line.reserving if has_workings(line) else None
    yield models.side_by_side(pack, line, formats, by_origin.in_total(line, projection, formats))
    if reserving:
        yield from choice_tables(line, reserving, formats)
        yield from by_origin.risk_by_origin(line, projection, reserving, formats)
    else:
        yield from by_origin.results_by_origin(line, projection, formats)
    yield from against_expected(pack, line, formats)
    yield from _future_years(line, formats)
    yield Heading("Data and development")
    yield from grids.triangle_blocks(line, formats, grids.common_notes(pack.modelled))
    yield from link_ratio_tables(line, projection, formats)
    if charts := line_charts.charts(pack, line, projection, formats):
        yield Heading("Charts")
        yield from charts


def _future_years(line: LineResult, formats: Formats) -> list[Table]:
    result, flows = selected_result(line), line.cash_flows
    paid = {
        "Expected payments": [flow.amount for flow in flows],
        "Present value": [flow.discounted for flow in flows if flow.discounted is not None],
    }
    risks = {
        "Standard deviation": result.cdr_sd_by_year if result else (),
        "1-in-200 loss": result.cdr_value_at_risk_by_year if result else (),
    }
    every = (*paid.values(), *risks.values())
    years = max((year for row in every for year, one in enumerate(row, 1) if one != 0), default=0)
    shown = years if years <= _YEARS_SHOWN + 1 else _YEARS_SHOWN
    write = line_rounding(line, formats).amount
    rows = {name: list(map(formats.amount, row[:shown])) for name, row in paid.items()}
    rows |= {name: list(map(write, row[:shown])) for name, row in risks.items()}
    heads, note = [str(year + 1) for year in range(shown)], ""
    if shown < years:
        heads.append(f"{shown + 1} to {years}")
        note = "The workbook's sheets Cash flows and Cascade have every year."
        for name, row in paid.items():
            rows[name] += [formats.amount(sum(row[shown:]))] * (len(row) > shown)
    if result and result.cascade_variance_ratio is not None:
        ratio = formats.percent(result.cascade_variance_ratio, 0)
        note = joined(f"The yearly variances add up to {ratio} of the ultimate variance.", note)
    return grids.grid_tables(
        "Future years: cash flows, and the cascade of yearly results",
        "Years ahead",
        list(rows),
        heads,
        list(rows.values()),
        basis=f"{AS_MODELLED} · {formats.units}",
        note=note,
    )
