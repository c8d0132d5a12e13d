"""How a line's reserve is chosen: each method's ultimate, the weights, and the sum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solvency.report.appendix.listing import set_aside_tables
from solvency.report.appendix.origin_tables import OriginColumn, origin_tables
from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.chosen import compared, has_alternatives, is_chosen, spoken, weighted
from solvency.report.formats import NOT_APPLICABLE, Formats
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import AS_MODELLED
from solvency.report.reserve_words import weight_runs, with_total
from solvency.report.wording import capitalised, in_prose, joined
from solvency.results.line import LineResult
from solvency.results.reserving import METHOD_TITLES, STATED, Reserving

Amounts = Sequence[float | None]  # by origin; None where a method has no figure


def choice_tables(line: LineResult, reserving: Reserving, formats: Formats) -> Iterator[Table]:
    formats = formats.fitting(sum(abs(one.ultimate) for one in reserving.origins), 11)
    yield from _reserve(line, reserving, formats)
    yield from set_aside_tables(line, formats)
    if weighted(line) != [line.basis]:
        yield _weights(reserving, formats)
    yield from _by_method(line, reserving, formats)


def loss_ratios(reserving: Reserving, ultimates: Amounts, formats: Formats) -> list[str]:
    """By origin and in total. Empty for a line with no premium."""

    def ratio(ultimate: float | None, premium: float | None) -> str:
        if ultimate is None or premium is None:
            return formats.percent(None)
        return formats.percent(ultimate / premium) if premium > 0 else NOT_APPLICABLE

    premiums = [one.premium for one in reserving.origins]
    if all(one is None for one in premiums):
        return []
    return list(map(ratio, with_total(ultimates), with_total(premiums)))


def _by_method(line: LineResult, reserving: Reserving, formats: Formats) -> list[Table]:
    origins, blended = reserving.origins, weighted(line) != [line.basis]
    methods = {name: [one.ultimates.get(name) for one in origins] for name in compared(line)}
    amounts, ratios = [], []
    for name, ultimates in methods.items():
        bold = [*(blended and name in one.weights for one in origins), False]
        title = METHOD_TITLES[name]
        amounts.append(OriginColumn(title, _bold(_written(ultimates, formats), bold), "Ultimate"))
        if shares := loss_ratios(reserving, ultimates, formats):
            ratios.append(OriginColumn(title, _bold(shares, bold), "Loss ratio"))
    bold_note = "A figure in bold has weight in the chosen ultimate." * blended
    aside = "Claims that are set aside are left out." * sets_aside(line)
    note = joined(bold_note, aside, _prior(reserving, formats), _part_elapsed(reserving, formats))

    def tables(title: str, columns: list[OriginColumn], note: str) -> list[Table]:
        plain = [replace(one, group="") for one in columns]
        return origin_tables(f"{title} by method", _names(reserving), plain, _basis(formats), note)

    if not ratios:  # a single ultimate is in the table of the reserve already
        return tables("Ultimates", amounts, note) if blended or has_alternatives(line) else []
    if blended:
        shares = loss_ratios(reserving, [one.ultimate for one in origins], formats)
        ratios.append(OriginColumn("Chosen", shares, "Loss ratio"))
    ratios += _other_priors(reserving, formats)
    premium = OriginColumn("Earned premium", _written([one.premium for one in origins], formats))
    title, columns = "Ultimates and loss ratios by method", [premium, *amounts, *ratios]
    together = origin_tables(title, _names(reserving), columns, _basis(formats), note)
    if len(together) == 1:
        return together
    # The premium goes where there is room for it.
    return min(
        [*tables("Ultimates", amounts, note), *tables("Loss ratios", [premium, *ratios], "")],
        [*tables("Ultimates", [premium, *amounts], note), *tables("Loss ratios", ratios, "")],
        key=len,
    )


def _other_priors(reserving: Reserving, formats: Formats) -> Iterator[OriginColumn]:
    """Cape Cod finds a prior on each triangle, and the expected loss shows only the basis's."""
    for role, triangle in reserving.triangles.items():
        if role != reserving.basis and reserving.prior and reserving.prior.method == "cape_cod":
            shares = [formats.percent(one.loss_ratio) for one in triangle.by_origin]
            yield OriginColumn(f"{role.capitalize()} prior", [*shares, ""], "Loss ratio")


def _prior(reserving: Reserving, formats: Formats) -> str:
    if (prior := reserving.prior) is None:
        return ""
    note = "BF is Bornhuetter-Ferguson. It, Benktander and the expected loss rest on"
    if prior.method != "cape_cod":
        return f"{note} the loss ratio in the judgement log."
    return joined(
        f"{note} Cape Cod's loss ratio, with a trend of {formats.percent(prior.trend)} and a decay "
        f"of {formats.number(prior.decay, 3)} a year.",
        f"Each triangle has its own prior; the expected loss takes the {reserving.basis} one's."
        * (len(reserving.triangles) > 1),
    )


def _weights(reserving: Reserving, formats: Formats) -> Table:
    """Neighbours with the same weights share a row, so that the choice can be read aloud."""
    rows = []
    for span, weights in weight_runs(reserving):
        shares = [
            "an amount stated by the actuary"
            if name == STATED
            else f"{_weight(share, formats)} " * (len(weights) > 1) + spoken(name)
            for name, share in weights.items()
        ]
        rows.append(Row([span, capitalised(in_prose(shares))]))
    heads = [Head("Origins", "text", 22), Head("Chosen ultimate", "text")]
    return Table("Weights of the methods", heads, rows, dense=True)


def _weight(share: float, formats: Formats) -> str:
    return formats.portion(share, 0 if math.isclose(share, round(share, 2)) else 1)


def _reserve(line: LineResult, reserving: Reserving, formats: Formats) -> list[Table]:
    origins, additions = reserving.origins, reserving.additions
    aside = line.listing.set_aside if line.listing else ()  # the first of the additions
    paid = all(one.paid is not None for one in origins)
    amounts: dict[str, Amounts] = {"Ultimate": [one.ultimate for one in origins]}
    if not paid:
        amounts["Latest incurred"] = [one.ultimate - one.reserve for one in origins]
    else:
        amounts["Paid"] = [one.paid for one in origins]
        if all(one.case_reserves is not None for one in origins):
            amounts["Case reserves"] = [one.case_reserves for one in origins]
            amounts["IBNR"] = [one.ibnr for one in origins]
    amounts["Reserve"] = [one.reserve for one in origins]
    note = joined(
        f"Every origin is on the {line.basis} chain ladder." * (weighted(line) == [line.basis]),
        "The reserve is the ultimate less what is paid: case reserves and IBNR together."
        * ("IBNR" in amounts),
        "No payments are given, so the reserve is IBNR alone." * (not paid),
        "Additions are for claims in no triangle." * (len(additions) > len(aside)),
        _part_elapsed(reserving, formats),
    )
    *before, last = origin_tables(
        "The chosen reserve" if is_chosen(line) else "Reserve by origin",
        _names(reserving, "All origins" if additions else "Total"),
        [OriginColumn(head, _written(one, formats)) for head, one in amounts.items()],
        _basis(formats),
        note,
    )
    if additions:
        span = len(last.heads) - 1
        kinds = ["Set aside"] * len(aside) + ["Addition"] * (len(additions) - len(aside))
        added = (
            Row([Cell(f"{kind}: {one.name}", span=span), formats.amount(one.amount)])
            for kind, one in zip(kinds, additions, strict=True)
        )
        total = Row([Cell("Total", span=span), formats.amount(line.reserve)], "total")
        last = replace(last, rows=[*last.rows, *added, total])
    return [*before, last]


def _part_elapsed(reserving: Reserving, formats: Formats) -> str:
    shares = [formats.portion(one.elapsed, 0) for one in reserving.origins if one.elapsed < 1]
    return (
        f"*\u00a0Partly elapsed: its figures cover only the {in_prose(shares)} of its claims that "
        "are taken to have occurred."
    ) * bool(shares)


def _names(reserving: Reserving, total: str = "Total") -> list[str]:
    return [*(one.origin + "*" * (one.elapsed < 1) for one in reserving.origins), total]


def _basis(formats: Formats) -> str:
    return f"{AS_MODELLED} · {formats.units}"


def _written(amounts: Amounts, formats: Formats) -> list[str]:
    return [formats.amount(one) for one in with_total(amounts)]


def _bold(texts: Sequence[str], bold: Sequence[bool]) -> list[str | Cell]:
    return [Cell(text, "chosen") if on else text for text, on in zip(texts, bold, strict=True)]
