"""Where the risk is, and what diversification takes off."""

from dataclasses import dataclass, replace
from statistics import fmean

from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.board.bases import bases_table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import FORMULA, MODEL, MODEL_LIGHT, PRIOR
from solvency.report.pack import Pack, direction
from solvency.report.rolled import footnote, marked
from solvency.report.wording import in_prose, joined, shortened
from solvency.results.line import LineResult

_LEAD = "Lines seldom all have their worst year at once."


@dataclass(frozen=True, slots=True)
class _Share:
    line: LineResult
    alone: float
    contribution: float


@dataclass(frozen=True, slots=True)
class _Split:
    """Total capital by line, largest contribution first: the model's, or else the formula's."""

    what: str
    shares: list[_Share]
    undiversified: float
    total: float
    error: float = 0.0


def page(pack: Pack) -> Section | None:
    split, bases = _split(pack), bases_table(pack)
    if len(split.shares) == 1:
        title = f"All of the risk is in {shortened(split.shares[0].line.name)}"
        if not bases:
            return pack.lacking("lines", "Lines", title)
        return replace(pack.section("lines", "Lines", title, bases), new_page=False)
    blocks: list[Item] = [
        Paragraph(joined(_LEAD, _diversification(pack, split), _dependence(pack)), "lead"),
        _table(pack, split),
    ]
    return pack.section("lines", "Lines", _leader(pack, split), [*blocks, *bases])


def label(pack: Pack, line: LineResult) -> Cell:
    """A line's name in a table of model figures, saying so where the formula stands in."""
    stands_in = line.basis == "formula" and pack.modelled
    return Cell(marked(line), detail="no triangle: on the formula" if stands_in else "")


def _split(pack: Pack) -> _Split:
    results = pack.results
    if pack.model:
        parts, risk = pack.model.diversification["one_year"], pack.model.one_year
        shares = [
            _Share(results.line(one.line), one.stand_alone, one.contribution) for one in parts.lines
        ]
        what, totals = "model", (parts.undiversified, risk.value_at_risk, risk.simulation_error)
    else:
        formula = results.total.standard_formula
        shares = [
            _Share(line, line.standard_formula.capital, formula.contributions[line.name])
            for line in results.lines
        ]
        what, totals = "standard formula", (formula.undiversified, formula.capital, 0.0)
    return _Split(what, sorted(shares, key=lambda share: -share.contribution), *totals)


def _leader(pack: Pack, split: _Split) -> str:
    first = split.shares[0]
    if split.total <= 0:
        return f"No line calls for {split.what} capital"
    tied = [
        share
        for share in split.shares
        if not direction(first.contribution - share.contribution, split.error, split.total)
    ]
    level = [shortened(share.line.name) for share in tied]
    share = pack.formats.portion(fmean(share.contribution for share in tied) / split.total, 0)
    if len(level) > 1:
        return f"{in_prose(level, 2)} each carry about {share} of {split.what} capital"
    return f"{level[0]} carries {share} of {split.what} capital"


def _diversification(pack: Pack, split: _Split) -> str:
    benefit = split.undiversified - split.total
    money = pack.capitals.money
    side = direction(benefit, split.error, split.total)
    if side > 0:
        return f"Diversification between lines takes off {money(benefit)}."
    if side < 0:
        return f"Together the lines need {money(-benefit)} more than they do apart."
    return "There is no measurable diversification between lines."


def _dependence(pack: Pack) -> str:
    if pack.model is None:
        return ""
    standard = pack.results.total.dependence.source == "standard_formula"
    source = "the standard formula's" if standard else "our own"
    shared = " and shared bootstrap draws" * pack.model.synchronous
    return f"That rests on {source} correlations{shared}."


def _table(pack: Pack, split: _Split) -> Table:
    formats = pack.formats
    values = [0.0, *(v for share in split.shares for v in (share.alone, share.contribution))]
    axis = Axis(min(values), max(values) or 1.0)
    light, dark = (MODEL_LIGHT, MODEL) if pack.model else (PRIOR, FORMULA)
    rows = []
    for share in split.shares:
        shared = pack.on_line(share.line, share.contribution)
        alone, part = shared.amount(share.alone), shared.amount(share.contribution)
        bars = tracks.track(
            f"{share.line.name}: {alone} alone, contributing {part}",
            tracks.bar(axis, 0, share.alone, light, 0, 2),
            tracks.bar(axis, 0, share.contribution, dark, 1, 2),
        )
        figures = [formats.amount(share.line.best_estimate), alone, part]
        fraction = _fraction(pack, share.contribution, split)
        rows.append(Row([label(pack, share.line), bars, *figures, fraction]))
    benefit = pack.capitals.amount(split.total - split.undiversified)
    total = pack.capitals.amount(split.total)
    best_estimate = formats.amount(pack.results.total.best_estimate)
    rows += [
        Row(["Diversification", "", "", benefit, "", ""]),
        Row(
            ["Total", "", best_estimate, total, total, _fraction(pack, split.total, split)], "total"
        ),
    ]
    heads = [
        Head("Line", "text", 28),
        Head("", "track"),
        Head("Best estimate", width=11),
        Head("Capital alone", width=10),
        Head("Contribution", width=13),
        Head("Share", width=8),
    ]
    return Table(
        f"{split.what.capitalize()} capital by line",
        heads,
        rows,
        pack.basis("One year"),
        joined(
            "A contribution is the line's part of the total after diversification.",
            footnote(pack.modelled),
        ),
        legend=[tracks.key("Alone (upper bar)", light), tracks.key("Contribution", dark)],
        dense=len(rows) > 16,
        tall=len(rows) <= 10,
    )


def _fraction(pack: Pack, amount: float, split: _Split) -> str:
    return pack.formats.portion(amount / split.total if split.total > 0 else None, 0)
