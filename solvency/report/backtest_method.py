"""One method's pages in the back-test report: where its outcomes fell, and its scores by slice."""

from itertools import pairwise

from solvency.report.blocks import Head, Item, Pair, Paragraph, Plot, Row, Section, Table
from solvency.report.charts.axes import number_axis, percent_writer
from solvency.report.charts.palette import INK, PRIOR
from solvency.report.charts.plots import Series, plot
from solvency.report.formats import MISSING, Formats
from solvency.results.backtest import Accuracy, HorizonTest, MethodTest, Score

HORIZON_NAMES = {"one_year": "One year", "ultimate": "Ultimate"}
BASIS = "Undiscounted. Capital is a share of the chain-ladder reserve; pinball loss is per 1,000"

_FORMATS = Formats()
_SHARES = percent_writer(_FORMATS.percent)
_BIN = 5  # percentiles to a bar
_SCORE_HEADS = ("Breaches", "Interval", "Median capital", "Pinball loss", "KS")


def rate_interval(score: Score) -> str:
    if score.breach_interval is None:
        return ""
    low, high = score.breach_interval
    return f"{_FORMATS.number(100 * low, 1)}–{_FORMATS.percent(high)}"


def method_section(method: MethodTest, caveat: str) -> Section:
    blocks: list[Item] = []
    if method.settings:
        chosen = ", ".join(f"{key}: {value}" for key, value in method.settings.items())
        blocks.append(Paragraph(f"Settings: {chosen}."))
    for horizon, test in method.horizons.items():
        name = HORIZON_NAMES[horizon]
        if test.calibration_curve:
            blocks.append(Pair([_pp_plot(name, test), _histogram(name, test)]))
        blocks.append(_slices(name, test, caveat))
    if totals := method.totals.get("one_year"):
        blocks.append(_slices("Totals, one year", totals, caveat))
    first = next(iter(method.horizons.values())).overall
    if isinstance(first, Score):
        count = _FORMATS.number
        title = f"{count(first.breaches)} of {count(first.windows)} one-year outcomes breached"
    else:
        title = "a reserve, with no range to test"
    return Section(method.name, method.title, f"{method.title}: {title}", blocks, "Each method")


def _pp_plot(horizon: str, test: HorizonTest) -> Plot:
    levels = [level / 100 for level in range(101)]
    return plot(
        f"{horizon}: PP plot",
        [
            Series("line", (0, 1), (0, 1), PRIOR, dash="4 3", weight=1),
            Series("line", levels, (0.0, *test.calibration_curve)),
        ],
        number_axis((0, 1), _SHARES, "Predicted percentile"),
        number_axis((0, 1), _SHARES, "Outcomes at or below it"),
        alt="The share of outcomes at or below each predicted percentile",
        note="A sound method follows the dashed line.",
        half=True,
    )


def _histogram(horizon: str, test: HorizonTest) -> Plot:
    reached = (0.0, *test.calibration_curve)[::_BIN]
    shares = [after - before for before, after in pairwise(reached)]
    width = _BIN / 100
    middles = [(place + 0.5) * width for place in range(len(shares))]
    return plot(
        f"{horizon}: where outcomes fell",
        [
            Series("bars", middles, shares, width=0.85 * width),
            Series("line", (0, 1), (width, width), INK, dash="4 3", weight=1),
        ],
        number_axis((0, 1), _SHARES, "Predicted percentile"),
        number_axis(shares, _SHARES, "Share of outcomes", zero=True),
        alt="A histogram of the outcomes' predicted percentiles",
        note="Tall bars at the ends mean too narrow a range.",
        half=True,
    )


def _slices(horizon: str, test: HorizonTest, caveat: str) -> Table:
    scored = _SCORE_HEADS if isinstance(test.overall, Score) else ()
    heads = (
        Head("", "text", 23),
        *map(Head, ("Windows", *scored, "Median error", "Error by amount")),
    )
    rows = []
    groups = {"Line": test.by_line, "Reserve": test.by_size, "Valuation year": test.by_year}
    for group, parts in groups.items():
        if len(parts) > 1:
            rows.append(Row([group, *[""] * (len(heads) - 1)], "group"))
            rows += [Row([part.label, *_figures(part.score)]) for part in parts]
    rows.append(Row(["All", *_figures(test.overall)], "total"))
    return Table(f"{horizon}: scores", heads, rows, BASIS if scored else "", caveat, dense=True)


def _figures(score: Accuracy) -> list[str]:
    percent, number = _FORMATS.percent, _FORMATS.number
    risk = []
    if isinstance(score, Score):
        risk = [
            percent(score.breach_rate),
            rate_interval(score) or MISSING,
            percent(score.median_capital, 0),
            number(1000 * score.pinball_loss, 1),
            number(score.ks_distance, 3),
        ]
    return [number(score.windows), *risk, percent(score.median_error), percent(score.error_cv)]
