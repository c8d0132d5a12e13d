"""How to read the exhibits that every line has, said once before their sections."""

from collections.abc import Iterator

from solvency.report import movements
from solvency.report.appendix import LINES, grids
from solvency.report.appendix.change import own_change
from solvency.report.appendix.line_charts import exhibit_notes
from solvency.report.blocks import Head, Row, Section, Table
from solvency.report.chosen import has_workings, leaves_projection, weighted
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import Pack
from solvency.report.scaled import scaled_lines
from solvency.report.wording import joined
from solvency.results.line import LineResult

_ODP_SCALE = (
    "The scale is the variance of a period's claims over their mean, in the portfolio's own unit."
)


def page(pack: Pack) -> Section | None:
    if not pack.modelled:
        return None
    rows = [Row(pair, "marked") for pair in _guide(pack) if pair[1]]
    heads = [Head("Exhibit", "text", 21), Head("How to read it", "text")]
    table = Table("", heads, rows, dense=True, unbroken_rows=0)
    title = "How to read each line's section"
    return Section("notes", "Notes on the lines", title, [table], LINES, False)


def _guide(pack: Pack) -> Iterator[tuple[str, str]]:
    lines = pack.modelled
    changes = [one for line in lines if (one := own_change(pack, line))]
    yield (
        "Amounts",
        "A line's title and opening facts are like for like: on the standard formula's basis, as "
        "they are added up. Its tables and charts are as modelled: undiscounted, and before any "
        "adjustment for reinsurance, unless marked. Figures of risk stop at the simulation error "
        "of the selected method. The workbook, results.xlsx, has them all unrounded.",
    )
    yield "Reserve", _on_reserve([line for line in lines if has_workings(line)])
    yield (
        "Claims set aside",
        "These claims are out of the triangles, their ultimates and their loss ratios, with all "
        "their history. Their reserve is their case reserves and the uplift on those. Net is after "
        "any excess of loss." * any(map(sets_aside, lines)),
    )
    yield (
        "Actual against expected",
        joined(
            movements.BOTH_RUNS,
            "Ultimates are of whole periods, each on its own run's judgement.",
            "They include the claims of these origins that are set aside."
            * any(map(sets_aside, lines)),
            movements.APPROXIMATE
            * any(one.experience and one.experience.approximate for one in changes),
        )
        * bool(changes),
    )
    yield (
        "Methods side by side",
        "The selected method is shaded, and the columns are those of the totals. Each method's "
        "reserve is its own central estimate, which can differ from the line's."
        + " A method marked as scaled is run on the paid triangle, as Reliance explains."
        * any(scaled_lines(lines, name) for name in pack.results.method_titles),
    )
    yield (
        "Risk by origin",
        joined(
            "Value at risk is by the selected method. Errors and values at risk do not add up.",
            "Process and parameter error add in squares to the ultimate one."
            * any(line.reserve_errors for line in lines),
        )
        * any(not line.rolled_forward for line in lines),
    )
    yield (
        "Rolled forward",
        "Such a line has its risk in total only. Its link ratios, factors, residuals and "
        "diagnostics are those of the last year end. In its triangles, “Partial” is the amount to "
        "date." * any(line.rolled_forward for line in lines),
    )
    yield (
        "Future years",
        "The cascade is each future year's result in turn, on the selected method. Its variances "
        "should add up to about the ultimate variance. Only present values are discounted.",
    )
    yield "Triangles", joined(*grids.common_notes(lines))
    yield (
        "Link ratios",
        "A ratio's residual is how many standard deviations it lies from its column's factor. "
        "Shading shows it, in bold beyond 2. A ratio struck out, in round brackets, is excluded. "
        "One in square brackets is dropped from the chosen factor, but not from the averages.",
    )
    yield (
        "Factors",
        joined(
            "The last three averages are by volume: without the highest and lowest ratio, and of "
            "the latest 3 and 5 years. The chosen factor is the average by volume, unless a note "
            "says otherwise." * any(line.reserving for line in lines),
            "Error is the chosen factor's standard error. Sigma is Mack's measure of the spread of "
            "the ratios, on amounts in the portfolio's own unit.",
        ),
    )
    yield (
        "Development of an origin",
        joined(
            "The dark line is observed and the dashed one is the median. The bands hold 50% and "
            "99% of outcomes.",
            "They show one triangle alone, so they need not end at the chosen ultimates."
            * any(map(leaves_projection, lines)),
        )
        * any(result.fans for line in lines for result in line.methods.values()),
    )
    yield (
        "Residuals",
        "A dot is one link ratio, and the line joins their means. A trend, or a run of means on "
        "one side of zero, is a pattern that the chain ladder does not allow for."
        * any(line.assumptions and line.assumptions.residuals for line in lines),
    )
    for title, note in exhibit_notes(lines).items():
        yield title, note or _ODP_SCALE * ("ODP scale" in title)


def _on_reserve(lines: list[LineResult]) -> str:
    workings = [line.reserving for line in lines if line.reserving]
    split = any(one.case_reserves is not None for own in workings for one in own.origins)
    return joined(
        "The reserve is the ultimate less what is paid: case reserves and IBNR together." * split,
        "Among the ultimates by method, a figure in bold has weight in the chosen one."
        * any(weighted(line) != [line.basis] for line in lines),
        "BF is Bornhuetter-Ferguson. It, Benktander and the expected loss rest on a prior loss "
        "ratio. The workbook's sheet Chosen reserve has every method's loss ratios."
        * any(own.prior for own in workings),
    )
