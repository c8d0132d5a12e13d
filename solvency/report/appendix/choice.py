"""How a line's reserve is chosen: each method's ultimate, the weights, and the sum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solvency.report.appendix.listing import set_aside_tables
from solvency.report.appendix.origin_tables import OriginColumn, oldest_together, origin_tables
from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.chosen import compared, has_alternatives, is_chosen, spoken, weighted
from solvency.report.formats import NOT_APPLICABLE, Formats
from solvency.report.pack import AS_MODELLED
from solvency.report.reserve_words import weight_runs, with_total
from solvency.report.wording import capitalised, in_prose, joined
from solvency.results.line import LineResult
from solvency.results.reserving import METHOD_TITLES, STATED, Reserving

Amounts = Sequence[float | None]  # by origin; None where a method has no figure


def choice_tables(line: LineResult, reserving: Reserving, formats: Formats) -> Iterator[Table]:
    formats = formats.fitting(sum(abs(one.ultimate) for one in reserving.origins), 11)
    whole, reserving = reserving, _settled_together(reserving)
    blended, columns = weighted(line) != [line.basis], _by_method(line, reserving, formats)
    if not is_chosen(line) and not reserving.prior:
        # The one other chain ladder, if there is one, needs no table of its own.
        others = (one for one in columns if one.head != METHOD_TITLES[line.basis])
        beside = [replace(one, head=f"Ultimate by {_lower(one.head)}") for one in others]
        if len(tables := _reserve(line, reserving, formats, beside)) == 1:
            yield from (*tables, *set_aside_tables(line, formats))
            return
    yield from _reserve(line, reserving, formats, [])
    yield from set_aside_tables(line, formats)
    if blended:
        yield _weights(whole, formats)
    if blended or has_alternatives(line):
        columns += _priors(whole, len(reserving.origins), formats)
        note = _prior(reserving, formats)
        yield from origin_tables(
            "Ultimates by method", _names(reserving), columns, _basis(formats), note
        )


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


def _settled_together(reserving: Reserving) -> Reserving:
    """Its origins as the tables show them, with the oldest added up where nothing is left."""
    origins = reserving.origins
    settled = [
        not one.reserve and not one.case_reserves and one.weights == origins[0].weights
        for one in origins
    ]
    (name, span), *_ = oldest_together([one.origin for one in origins], settled)
    if len(oldest := origins[span]) == 1:
        return reserving
    sums = {
        key: with_total([getattr(one, key) for one in oldest])[-1]
        for key in ("premium", "paid", "ultimate")
    }
    ultimates = {
        method: with_total([one.ultimates.get(method) for one in oldest])[-1]
        for method in oldest[0].ultimates
    }
    first = oldest[0].model_copy(update={"origin": name, "ultimates": ultimates, **sums})
    return reserving.model_copy(update={"origins": (first, *origins[span.stop :])})


def _lower(title: str) -> str:
    return title[:1].lower() + title[1:]


def _by_method(line: LineResult, reserving: Reserving, formats: Formats) -> list[OriginColumn]:
    """Incurred to date is paid and case reserves over again, so it is shown only with weight."""
    origins, used, columns = reserving.origins, weighted(line), []
    for name in compared(line):
        if name != "case_reserves" or name in used:
            bold = [*(used != [line.basis] and name in one.weights for one in origins), False]
            ultimates = _written([one.ultimates.get(name) for one in origins], formats)
            columns.append(OriginColumn(METHOD_TITLES[name], _bold(ultimates, bold)))
    return columns


def _priors(reserving: Reserving, rows: int, formats: Formats) -> Iterator[OriginColumn]:
    """A loss ratio that differs by origin. Cape Cod finds one on each triangle."""
    ratios = _prior_ratios(reserving, formats)
    for name, shares in ratios.items():
        if len({*shares}) > 1:
            cells = shares if rows == len(shares) else ["", *shares[len(shares) - rows + 1 :]]
            yield OriginColumn(capitalised(f"{name}prior"), [*cells, ""])


def _prior_ratios(reserving: Reserving, formats: Formats) -> dict[str, list[str]]:
    """By the words that say whose it is: none, unless the triangles have one each."""
    if reserving.prior is None:
        return {}
    each = reserving.prior.method == "cape_cod" and len(reserving.triangles) > 1
    return {
        f"{role} " * each: [formats.percent(one.loss_ratio) for one in triangle.by_origin]
        for role, triangle in reserving.triangles.items()
        if each or role == reserving.basis
    }


def _prior(reserving: Reserving, formats: Formats) -> str:
    if (prior := reserving.prior) is None:
        return ""
    ratios = _prior_ratios(reserving, formats)
    level = in_prose(
        shares[0] + f" on {name}claims" * bool(name)
        for name, shares in ratios.items()
        if len({*shares}) == 1
    )
    if prior.method != "cape_cod":
        return f"The prior loss ratio is {level}." * bool(level)
    return joined(
        f"The prior loss ratio is Cape Cod's{f': {level}' * bool(level)}.",
        f"The expected loss takes the {reserving.basis} prior." * (len(ratios) > 1),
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


def _reserve(
    line: LineResult, reserving: Reserving, formats: Formats, beside: list[OriginColumn]
) -> list[Table]:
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
        "No payments are given, so the reserve is IBNR alone." * (not paid),
        "Additions are for claims in no triangle." * (len(additions) > len(aside)),
        _part_elapsed(reserving, formats),
    )
    columns = []
    if shares := loss_ratios(reserving, amounts["Ultimate"], formats):
        premiums = _written([one.premium for one in origins], formats)
        columns += [OriginColumn("Earned premium", premiums), OriginColumn("Loss ratio", shares)]
    columns += [OriginColumn(head, _written(one, formats)) for head, one in amounts.items()]
    *before, last = origin_tables(
        "The chosen reserve" if is_chosen(line) else "Reserve by origin",
        _names(reserving, "All origins" if additions else "Total"),
        [*columns, *beside],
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
