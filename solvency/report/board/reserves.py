"""What we owe on claims, and whether the estimate is holding."""

import math

from solvency.arrays import whole_sum
from solvency.report import movements
from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.board.change import previous_date
from solvency.report.charts import tracks
from solvency.report.charts.reserve_bars import ReserveBar, reserve_chart
from solvency.report.ledgers import reserves as ledger
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import Pack, names
from solvency.report.rolled import MARK, marked, rolled
from solvency.report.wording import in_prose, joined, shortened
from solvency.results.change import Change, Experience, LineChange
from solvency.results.line import LineResult

_YEARS_SHOWN = 10
_TERMS = (
    "Case reserves are the claims handlers' estimates for known claims. IBNR (incurred but not "
    "reported) is the rest: claims still to be reported, and growth in those that are known."
)


def page(pack: Pack) -> Section | None:
    if not pack.modelled:
        return pack.lacking("reserves", "Reserves", _title(pack))
    split = any(ledger.case_reserves(line) is not None for line in pack.results.lines)
    bare = [line for line in pack.modelled if ledger.lacks_case_reserves(line)]
    lead = joined(
        _TERMS * bool(split or bare),
        f"The reserve of {names(bare)} is IBNR alone, since no payments were given." * bool(bare),
        _to_best_estimate(pack),
    )
    blocks: list[Item] = [Paragraph(lead)] if lead else []
    blocks += [_by_line(pack, split=split), *_loss_ratios(pack)]
    if (change := pack.results.change) and change.experience:
        blocks.append(_against_expected(pack, change, change.experience))
    return pack.section("reserves", "Reserves", _title(pack), blocks)


def finding(pack: Pack) -> str:
    """For the summary: what the best estimate is, and where most of it lies."""
    lines, total = pack.results.lines, pack.results.total.best_estimate
    text = "The reserves are our best estimate of claims that have occurred and are not yet paid"
    modelled = (line for line in pack.modelled if line.best_estimate_source != "booked")
    if bare := [line for line in modelled if ledger.lacks_case_reserves(line)]:
        return f"{text}, but they lack the case reserves of {names(bare)}."
    largest = max(lines, key=lambda line: line.best_estimate)
    if len(lines) == 1 or not 0 < largest.best_estimate < total:
        return f"{text}."
    share = pack.formats.portion(largest.best_estimate / total, 0)
    return f"{text}; {shortened(largest.name)} holds {share}."


def _title(pack: Pack) -> str:
    money, whole = pack.formats.money, _total(pack.results.lines)
    if whole is None or whole.case_reserves is None:
        return f"The best estimate of claims is {money(pack.results.total.best_estimate)}"
    reserve, case = whole.reserve, whole.case_reserves
    if case > reserve:
        return f"Unpaid claims are put at {money(reserve)}, below case reserves of {money(case)}"
    parts = f"{money(case)} of case reserves and {money(reserve - case)} of IBNR"
    return f"Unpaid claims are put at {money(reserve)}: {parts}"


def _to_best_estimate(pack: Pack) -> str:
    """Why the best estimate is not the sum of the reserves."""
    lines = pack.results.lines
    if all(
        line.reserve is not None and math.isclose(line.reserve, line.best_estimate)
        for line in lines
    ):
        return ""
    booked = [line for line in lines if line.best_estimate_source == "booked"]
    other = [line for line in lines if line.best_estimate_source in pack.results.record.glossary]
    amount = pack.formats.money(pack.results.total.best_estimate)
    made = in_prose(part for part in pack.adjustments if part.startswith(("disc", "net", "with")))
    if (whole := _total(lines)) and whole.case_reserves is not None:
        which = f", which is {made}" * bool(made)
        first = f"The other pages use the best estimate of {amount}{which}."
    else:  # the title has given it
        first = f"The best estimate is {made}." * bool(made)
    subject = "It" if first else "The best estimate"
    return joined(
        first,
        f"{subject} is the booked amount on {names(booked)}." * bool(booked),
        f"{subject} rests on another method on {names(other)}." * bool(other),
    )


def _bar(line: LineResult) -> ReserveBar | None:
    if line.reserve is None:
        return None
    methods = ledger.by_method(line).values()
    return ReserveBar(
        line.reserve,
        ledger.case_reserves(line),
        (min(methods), max(methods)) if len(methods) > 1 else None,
        line.best_estimate if line.best_estimate_source == "booked" else None,
    )


def _by_line(pack: Pack, *, split: bool) -> Table:
    formats, lines = pack.formats, pack.results.lines
    bars = {line.name: bar for line in lines if (bar := _bar(line))}
    ranged = any(bar.methods for bar in bars.values())

    def figures(bar: ReserveBar | None, best_estimate: float) -> list[str]:
        reserve, case = (bar.reserve, bar.case_reserves) if bar else (None, None)
        parts = (case, None if reserve is None or case is None else reserve - case)
        ends = [*map(formats.amount, bar.methods)] if bar and bar.methods else ["", ""]
        own = map(formats.amount, (*parts * split, reserve))
        return [*own, *ends * ranged, formats.amount(best_estimate)]

    chart = reserve_chart(list(bars.values()) or [ReserveBar(0.0)], formats)
    drawn = dict(zip(bars, chart.cells, strict=False))
    rows = [
        Row(
            [
                line.name,
                drawn.get(line.name) or _no_bar(line),
                *figures(bars.get(line.name), line.best_estimate),
            ]
        )
        for line in lines
    ]
    if len(lines) > 1:
        rows.append(
            Row(["Total", "", *figures(_total(lines), pack.results.total.best_estimate)], "total")
        )
    columns = [
        *["Case", "IBNR"] * split,
        "Reserve",
        *["Lowest", "Highest"] * ranged,
        "Best estimate",
    ]
    note = joined(
        "Each method is applied to every year, whereas the reserve may mix them." * ranged,
        "Claims set aside are included." * any(map(sets_aside, lines)),
        "Additions count as IBNR." * any(_has_typed_additions(line) and split for line in lines),
        "A booked amount is on the best estimate's basis."
        * any(b.booked is not None for b in bars.values()),
    )
    return Table(
        "Reserves by line",
        [Head("Line", "text", 18), Head("", "track"), *(Head(text, width=8.5) for text in columns)],
        [*rows, *[tracks.axis_row(chart.axis, 1, len(columns))] * bool(bars)],
        f"Reserves are undiscounted, before any adjustment for reinsurance · {formats.units}",
        note,
        [("", 3 + 2 * split), ("By method", 2), ("", 1)] if ranged else (),
        chart.legend if bars else (),
        dense=len(lines) > 4,
        tall=len(lines) <= (4 if pack.results.change else 10),
    )


def _no_bar(line: LineResult) -> Cell:
    return Cell("No triangle" if line.basis == "formula" else "No chain ladder", "aside")


def _has_typed_additions(line: LineResult) -> bool:
    aside = line.listing.set_aside if line.listing else ()
    return bool(line.reserving and line.reserving.additions[len(aside) :])


def _total(lines: tuple[LineResult, ...]) -> ReserveBar | None:
    """No range: the lines' lowest methods are not one method."""
    reserve = whole_sum([line.reserve for line in lines])
    case = whole_sum([ledger.case_reserves(line) for line in lines])
    return None if reserve is None else ReserveBar(reserve, case)


def _loss_ratios(pack: Pack) -> list[Table]:
    found = [(line, own) for line in pack.results.lines if (own := ledger.loss_ratios(line))]
    lines, ratios = [line for line, _ in found], {marked(line): own for line, own in found}
    years = sorted({year for own in ratios.values() for year in own}, key=lambda y: (len(y), y))
    if not (years := years[-_YEARS_SHOWN:]):
        return []
    rows = [
        Row([name, *(pack.formats.percent(own.get(year), 0) for year in years)])
        for name, own in ratios.items()
    ]
    running = any(line.reserving and line.reserving.origins[-1].elapsed < 1 for line in lines)
    table = Table(
        "Ultimate loss ratio by year of origin",
        [Head("Line", "text", 18), *map(Head, years)],
        rows,
        "What each year's claims are expected to cost in all, as a share of its earned premium",
        joined(
            "The latest year is for the part that has elapsed." * running,
            f"{MARK}\u00a0Its split from the year before is approximate." * bool(rolled(lines)),
        ),
        dense=True,
    )
    return [table]


def _against_expected(pack: Pack, change: Change, total: Experience) -> Table:
    formats = pack.formats
    lines = [line for line in change.lines if line.experience]
    incurred = {line.name: _incurred(line) for line in lines}
    both = any(None not in pair for pair in incurred.values())

    def cells(name: str, seen: Experience, reported: list[float | None]) -> list[str]:
        amounts = (seen.expected_payments, seen.actual_payments, *reported * both)
        result = formats.amount(seen.actual_result, signed=True)
        return [name + "\u00a0*" * seen.approximate, *map(formats.amount, amounts), result]

    rows = [
        Row(cells(one.name, one.experience, incurred[one.name])) for one in lines if one.experience
    ]
    if len(rows) > 1:
        sums = [whole_sum(column) for column in zip(*incurred.values(), strict=True)]
        rows.append(Row(cells("Total", total, sums), "total"))
    converted = any(walk.exchange for _, walk in movements.walks(change))
    terms = (
        "judgement, reinsurance and exchange rates" if converted else "judgement and reinsurance"
    )
    salvaged = [
        line for line in pack.modelled if line.name in incurred and ledger.recovers_late(line)
    ]
    pair = [Head("Expected"), Head("Actual")]
    return Table(
        f"Actual against expected since {previous_date(change, formats)}",
        [Head("Line", "text", 28), *pair * (1 + both), Head("Loss (+) or gain (−)", width=18)],
        rows,
        f"Years in both runs · undiscounted · on the previous run's {terms} · {formats.units}",
        joined(
            "Incurred is paid plus case reserves." * both,
            "A loss is a rise in expected cost, before new judgement.",
            f"On {names(salvaged)}, later salvage makes expected payments too low."
            * bool(salvaged),
            f"*\u00a0{movements.APPROXIMATE}" * total.approximate,
        ),
        [("", 1), ("Paid", 2), *[("Incurred", 2)] * both, ("", 1)],
        dense=True,
    )


def _incurred(line: LineChange) -> list[float | None]:
    """Expected and actual."""
    if not line.origins:
        return [None, None]
    expected = whole_sum([origin.expected_incurred for origin in line.origins])
    return [expected, whole_sum([origin.actual_incurred for origin in line.origins])]
