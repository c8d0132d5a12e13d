"""The report of `solvency backtest`: all methods side by side, then each in detail."""

from collections.abc import Sequence
from typing import Literal

from solvency.report.backtest_method import BASIS, HORIZON_NAMES, method_section, rate_interval
from solvency.report.blocks import (
    Bullets,
    Cell,
    Document,
    Facts,
    Head,
    Heading,
    Item,
    Notice,
    Paragraph,
    Row,
    Section,
    Table,
)
from solvency.report.charts import tracks
from solvency.report.charts.axes import number_axis, percent_writer
from solvency.report.charts.palette import ADVERSE, FORMULA, MODEL
from solvency.report.formats import MISSING, Formats
from solvency.report.records.words import PROMISED
from solvency.results.backtest import (
    HORIZONS,
    STANDARD_FORMULA,
    Backtest,
    Horizon,
    MethodTest,
    Score,
    TestedBasis,
)

_FORMATS = Formats()
_LINES_ACROSS = 6
_OUTCOMES: dict[TestedBasis, tuple[str, str]] = {
    "paid": (
        "Next year's payments, plus the chain-ladder reserve with that diagonal added.",
        "All payments to the square's last development year.",
    ),
    "incurred": (
        "The incurred chain ladder's ultimate a year later, less what was paid at the valuation.",
        "Incurred claims at the square's last development year, less what was paid.",
    ),
    "blend": (
        "The mean of the paid and incurred ultimates a year later, less what was paid.",
        "The mean of paid and incurred claims at the last development year, less what was paid.",
    ),
}
_WINDOW = "One line at one past valuation. A method sees only the triangle that was known then."
_TERMS = (
    (
        "Total",
        "An insurer's windows at one valuation, joined by the standard formula's correlations.",
    ),
    ("Breach", "An outcome above the method's 99.5% point. One in 200 is promised."),
    (
        "Interval",
        "95%, from resampling whole companies (in your own data, lines), since windows overlap. "
        "It is never narrower than the exact binomial interval.",
    ),
    ("Capital", "The 99.5% point less the chain-ladder reserve, as a share of that reserve."),
    (
        "Pinball loss",
        "Charges 0.995 for each unit by which the outcome passes the 99.5% point, and 0.005 for "
        "each unit of idle capital, per 1,000 of reserve. Lower is better.",
    ),
    ("KS", "The largest gap between the PP plot and its diagonal. Lower is better."),
    (
        "Error of the mean",
        "The method's mean (its median, where the mean is infinite) less the outcome. Below zero, "
        "it reserved too little.",
    ),
    ("Error by amount", "The root of the summed squared errors, over the summed means."),
)


def backtest_document(backtest: Backtest) -> Document:
    methods = [method for method in backtest.methods if method.horizons]
    count = _FORMATS.number
    return Document(
        title="Back-test of reserve risk methods",
        entity="Solvency",
        subtitle=backtest.sample.removesuffix("."),
        facts=(
            ("Data", backtest.source),
            ("Basis", backtest.basis.title()),
            ("Windows", count(backtest.windows)),
            ("Simulations", f"{count(backtest.simulations)} a window, from seed {backtest.seed}"),
            ("Version", backtest.version),
        ),
        sections=(
            _summary(backtest),
            *_totals(backtest),
            *_accuracy(methods),
            _coverage(backtest),
            *(method_section(method, backtest.caveat) for method in methods),
            Section("terms", "Method", "How the test works", _method_blocks(backtest), "Appendix"),
        ),
    )


def _scores(
    backtest: Backtest, horizon: Horizon, of: Literal["horizons", "common", "totals"] = "horizons"
) -> list[tuple[MethodTest, Score]]:
    tests = ((method, getattr(method, of)) for method in backtest.methods)
    found = ((method, test[horizon].overall) for method, test in tests if horizon in test)
    return [(method, score) for method, score in found if isinstance(score, Score)]


def _summary(backtest: Backtest) -> Section:
    blocks: list[Item] = [Notice("What these figures rest on", [backtest.caveat])]
    for horizon in HORIZONS:
        if scores := _scores(backtest, horizon):
            blocks.append(_breach_table(HORIZON_NAMES[horizon], scores))
    if any(method.name == "calibrated" for method in backtest.methods):
        text = (
            "The calibrated method was fitted on CAS valuations to 2002. Only other data, or its "
            "later years, test it fairly."
        )
        blocks.append(Paragraph(text, "note"))
    return Section("summary", "Summary", _finding(_scores(backtest, "one_year")), blocks)


def _totals(backtest: Backtest) -> list[Section]:
    if not (scores := _scores(backtest, "one_year", "totals")):
        return []
    lead = (
        f"At {_FORMATS.number(backtest.totals)} valuations an insurer has two or more lines. They "
        "are joined by the standard formula's correlations, as a run joins them. A method is "
        "scored on a total where it gave a result on every line."
    )
    blocks: list[Item] = [Paragraph(lead, "lead")]
    for horizon in HORIZONS:
        if found := _scores(backtest, horizon, "totals"):
            blocks.append(_breach_table(f"{HORIZON_NAMES[horizon]}: totals", found))
    if any(method.dependence for method in backtest.methods):
        blocks.append(_dependence(backtest.methods))
    return [Section("totals", "Totals", f"{_finding(scores)} on totals", blocks)]


def _dependence(methods: Sequence[MethodTest]) -> Table:
    rows = []
    for method in (one for one in methods if one.dependence):
        cells = {
            one.within_segment: Cell(
                _FORMATS.number(one.correlation, 2), detail=f"{_FORMATS.number(one.pairs)} pairs"
            )
            for one in method.dependence
        }
        rows.append(Row([method.title, cells.get(True, MISSING), cells.get(False, MISSING)]))
    heads = (Head("Method", "text"), Head("Within a segment"), Head("Between segments"))
    note = (
        "The law takes lines of one segment to move as one. Where real lines move together less "
        "than it assumes, totals are breached less often than lines."
    )
    basis = "Of the predicted percentiles at which two lines' one-year outcomes fell"
    return Table("Rank correlation between an insurer's lines", heads, rows, basis, note)


def _finding(scores: Sequence[tuple[MethodTest, Score]]) -> str:
    if not scores:
        return "No method gave a 1-in-200 to test"
    intervals = [score.breach_interval for _, score in scores if score.breach_interval]
    if not intervals:
        return "One line's outcomes cannot confirm or reject a 1-in-200"
    broken = sum(low > PROMISED for low, _ in intervals)
    who = "The method" if len(scores) == 1 else f"{broken} of the {len(scores)} methods"
    if broken:
        return f"{who} failed the one-year test of a 1-in-200"
    return "No method had measurably too many one-year breaches"


def _breach_table(title: str, scores: Sequence[tuple[MethodTest, Score]]) -> Table:
    percent = _FORMATS.percent
    ends = [max(score.breach_interval or (score.breach_rate,)) for _, score in scores]
    axis = tracks.padded(
        number_axis([*ends, PROMISED], percent_writer(percent), zero=True, ticks=3)
    )
    rows = []
    for method, score in scores:
        shapes = [tracks.grid(axis), tracks.rule(axis, PROMISED, ADVERSE, 1.5)]
        if score.breach_interval:
            shapes.append(tracks.link(axis, *score.breach_interval))
        colour = FORMULA if method.name == STANDARD_FORMULA else MODEL
        shapes.append(tracks.dot(axis, score.breach_rate, colour))
        cells: list[str | Cell] = [
            method.title,
            _FORMATS.number(score.windows),
            Cell(percent(score.breach_rate), detail=rate_interval(score)),
            tracks.track(f"{percent(score.breach_rate)} breached", *shapes),
            percent(score.median_capital, 0),
            _FORMATS.number(1000 * score.pinball_loss, 1),
            _FORMATS.number(score.ks_distance, 3),
        ]
        rows.append(Row(cells))
    heads = (
        Head("Method", "text", 24),
        Head("Windows"),
        Head("Breaches", width=16),
        Head("", "track", 22),
        *map(Head, ("Median capital", "Pinball loss", "KS")),
    )
    legend = (
        tracks.key("Breach rate and 95% interval", MODEL, "circle"),
        tracks.key("Promised: 0.5%", ADVERSE, "rule"),
    )
    return Table(title, heads, [*rows, tracks.axis_row(axis, 3, 3)], BASIS, legend=legend)


def _accuracy(methods: Sequence[MethodTest]) -> list[Section]:
    """On the same windows, since the error by amount shrinks as windows are added."""
    tests = {each.title: each.common["ultimate"] for each in methods if "ultimate" in each.common}
    if not tests:
        return []
    percent, first = _FORMATS.percent, next(iter(tests.values()))
    basis = (
        f"Ultimate, on the {_FORMATS.number(first.overall.windows)} windows common to all methods"
    )
    rows = []
    for name, test in tests.items():
        errors = (
            test.overall.median_error,
            test.overall.mean_absolute_error,
            test.overall.error_cv,
        )
        rows.append(Row([name, *map(percent, errors)]))
    heads = (Head("Method", "text"), *map(Head, ("Median", "Mean absolute", "By amount")))
    note = (
        "The first two are shares of each window's reserve. The last is the root of the summed "
        "squared errors over the summed means, as in Table 9 of Gremillet et al. (2013): the "
        "largest reserves dominate it."
    )
    blocks = [Table("Error of the mean", heads, rows, basis, note)]
    for start in range(0, len(first.by_line), _LINES_ACROSS):
        shown = slice(start, start + _LINES_ACROSS)
        heads = (Head("Method", "text", 22), *(Head(part.label) for part in first.by_line[shown]))
        rows = [
            Row([name, *(percent(part.score.error_cv) for part in test.by_line[shown])])
            for name, test in tests.items()
        ]
        blocks.append(Table("Error by amount, for each line", heads, rows, basis, dense=True))
    return [Section("accuracy", "Best estimate", "How close each method's reserve came", blocks)]


def _coverage(backtest: Backtest) -> Section:
    count, rows, reasons = _FORMATS.number, [], []
    for method in backtest.methods:
        scored = method.windows - method.not_applicable - method.failed
        flags = "; ".join(
            f"{count(n)} {flag.replace('_', ' ')}" for flag, n in method.flagged.items()
        )
        counts = map(count, (scored, method.not_applicable, method.failed))
        rows.append(Row([method.title, *counts, flags or MISSING]))
        reasons += [f"{method.title}, {count(n)}: {why}" for why, n in method.reasons.items()]
    heads = (
        Head("Method", "text", 28),
        *map(Head, ("Scored", "Not applicable", "Failed")),
        Head("Scored with a flag", "text", 34),
    )
    blocks: list[Item] = [Table("Windows by result", heads, rows)]
    if reasons:
        blocks += [
            Heading("The commonest reasons, with their counts"),
            Bullets(reasons, small=True),
        ]
        for horizon in HORIZONS:
            scores = _scores(backtest, horizon, "common")
            if len(scores) > 1 and scores != _scores(backtest, horizon):
                title = f"{HORIZON_NAMES[horizon]}, on the windows common to all methods"
                blocks.append(_breach_table(title, scores))
    partial = sum(bool(method.not_applicable or method.failed) for method in backtest.methods)
    title = (
        f"{partial} of {len(backtest.methods)} methods gave no result on some windows"
        if partial
        else "Every method gave a result on every window"
    )
    return Section("coverage", "Coverage", title, blocks, new_page=False)


def _method_blocks(backtest: Backtest) -> list[Item]:
    one_year, ultimate = _OUTCOMES[backtest.basis]
    terms = Facts((("Window", _WINDOW), ("One year", one_year), ("Ultimate", ultimate), *_TERMS))
    return [terms, Heading("The data"), Bullets(backtest.notes)] if backtest.notes else [terms]
