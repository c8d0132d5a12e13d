"""What holds for several lines, said once before their sections; and what is left to each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from solvency.report import movements
from solvency.report.appendix import LINES, grids
from solvency.report.appendix.change import own_change
from solvency.report.appendix.line_charts import exhibit_notes
from solvency.report.blocks import Bullets, Cell, Head, Item, Row, Section, Table
from solvency.report.board import reliance
from solvency.report.chosen import has_workings, weighted
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import Pack, names
from solvency.report.rolled import says_rolled
from solvency.report.wording import in_prose, joined
from solvency.results.line import LineResult

NAME = "Notes on the lines"
_NET = "Net of reinsurance: "


@dataclass(frozen=True, slots=True)
class Caveats:
    """The lines' warnings and notes, each in one place: Reliance, these notes, or its line."""

    on_reliance: dict[str, int]  # how many, by line
    lines: dict[str, list[LineResult]]  # of each of the others

    @classmethod
    def of(cls, pack: Pack) -> Self:
        board = _printed(reliance.page(pack))
        counts, lines = defaultdict[str, int](int), defaultdict(list)
        for line in pack.results.lines:
            for text, methods in _raised(pack, line).items():
                headline = not methods or line.selected_method in methods
                if headline and text in board:
                    counts[line.name] += 1
                else:
                    whose = in_prose(map(pack.method, methods))
                    lines[f"{whose}: {text}" if whose else text].append(line)
        return cls(dict(counts), dict(lines))

    def own(self, line: LineResult) -> list[str]:
        return [text for text, on in self.lines.items() if [one.name for one in on] == [line.name]]

    def elsewhere(self, line: LineResult) -> str:
        shared = sum(
            one.name == line.name for on in self.lines.values() if len(on) > 1 for one in on
        )
        places = {"Reliance": self.on_reliance.get(line.name), NAME: shared}
        return in_prose(f"{count} under “{place}”" for place, count in places.items() if count)


def page(pack: Pack, caveats: Caveats) -> Section | None:
    blocks: list[Item] = []
    if pack.modelled:
        rows = [Row(pair, "marked") for pair in _guide(pack) if pair[1]]
        heads = [Head("Exhibit", "text", 21), Head("How to read it", "text")]
        blocks.append(Table("", heads, rows, dense=True, unbroken_rows=0))
    shared = [
        Row([_named(pack, lines), text], "marked")
        for text, lines in caveats.lines.items()
        if len(lines) > 1
    ]
    if shared:
        heads = [Head("Lines", "text", 21), Head("Warning or note", "text")]
        blocks.append(Table("Warnings on more than one line", heads, shared, dense=True))
    title = "How to read each line's section"
    return Section("notes", NAME, title, blocks, LINES, False) if blocks else None


def _raised(pack: Pack, line: LineResult) -> dict[str, list[str]]:
    """Each sentence with the methods that said it: none, if it is on the data."""
    found: dict[str, list[str]] = {text: [] for text in line.warnings}
    for name, result in line.methods.items():
        for text in result.warnings if result.status == "ok" else ():
            if text not in line.warnings:
                found.setdefault(text, []).append(name)
    in_facts = {one.text for one in pack.results.messages if says_rolled(one)}
    echoes = {_NET + text for text in found}
    return {text: methods for text, methods in found.items() if text not in in_facts | echoes}


def _printed(section: Section) -> str:
    texts: list[str] = []
    for block in section.blocks:
        if isinstance(block, Bullets):
            texts += block.items
        elif isinstance(block, Table):
            cells = (cell for row in block.rows for cell in row.cells)
            texts += (f"{one.text} {one.detail}" if isinstance(one, Cell) else one for one in cells)
    return "\n".join(texts)


def _named(pack: Pack, lines: list[LineResult]) -> str:
    return "Every line" if len(lines) == len(pack.results.lines) else names(lines, None)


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
        "reserve is its own central estimate, which can differ from the line's.",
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
            "the latest 3 and 5 years." * any(line.reserving for line in lines),
            "Error is the chosen factor's standard error. Sigma is Mack's measure of the spread of "
            "the ratios, on amounts in the portfolio's own unit.",
        ),
    )
    yield (
        "Development of an origin",
        "The dark line is observed and the dashed one is the median. The bands hold 50% and 99% of "
        "outcomes." * any(result.fans for line in lines for result in line.methods.values()),
    )
    yield (
        "Residuals",
        "A dot is one link ratio, and the line joins their means. A trend, or a run of means on "
        "one side of zero, is a pattern that the chain ladder does not allow for."
        * any(line.assumptions and line.assumptions.residuals for line in lines),
    )
    yield from exhibit_notes(lines).items()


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
