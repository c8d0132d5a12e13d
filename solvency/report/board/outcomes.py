"""How bad next year could be."""

from solvency.report.blocks import Head, Item, Paragraph, Row, Section, Table
from solvency.report.distributions import error_at, loss_at, loss_plot
from solvency.report.formats import MINUS, NOT_APPLICABLE
from solvency.report.pack import Pack
from solvency.report.wording import joined
from solvency.results.backtest import HORIZONS
from solvency.results.total import MethodTotal

_ODDS = (2, 4, 10, 20, 100, 200)


def page(pack: Pack) -> Section | None:
    model = pack.model
    if model is None:
        return pack.lacking("range", "Range", "There is no modelled range")
    risk, distribution = model.one_year, model.distributions["one_year"]
    tenth = loss_at(distribution, 0.9, model.opening_reserve)
    formats = pack.capitals
    chart = loss_plot(
        "Next year's result on existing claims: taller bars are more likely",
        distribution,
        risk,
        formats,
        basis=pack.basis("One year", amounts=False),
    )
    if chart is None:
        return pack.lacking("range", "Range", "The model shows no uncertainty")
    amount = formats.money(risk.value_at_risk)
    title = f"A 1-in-200 year costs {amount}"
    if risk.value_at_risk <= 0:
        title = "There is no loss even in a 1-in-200 year"
    elif tenth is not None and tenth > 0:
        title = f"A 1-in-10 year costs {formats.money(tenth)} and a 1-in-200 year {amount}"
    title += ", on the headline method"
    blocks: list[Item] = [Paragraph(_lead(pack, model), "lead"), chart, _table(pack, model)]
    return pack.section("range", "Range", title, blocks)


def _lead(pack: Pack, model: MethodTotal) -> str:
    money, tail = pack.formats.money, model.one_year.tail_value_at_risk
    return joined(
        f"The model starts from a reserve of {money(model.opening_reserve)}. A loss arises when "
        "the year's payments and the reserve needed at its end come to more than that.",
        "Losses beyond the 1-in-200 point have no finite average on this method."
        if tail is None
        else f"Losses beyond the 1-in-200 point average {pack.capitals.money(tail)}.",
    )


def _table(pack: Pack, model: MethodTotal) -> Table:
    formats, opening = pack.formats, model.opening_reserve
    rows = []
    for odds in _ODDS:
        cells = [f"1 in {odds}"]
        for horizon in HORIZONS:
            risk = getattr(model, horizon)
            loss = loss_at(model.distributions[horizon], 1 - 1 / odds, opening)
            loss = risk.value_at_risk if odds == 200 else loss
            cells += [
                pack.capitals.amount(loss),
                formats.share(loss, opening, error_at(loss, risk)),
            ]
        rows.append(Row(cells, "selected" if odds == 200 else ""))
    heads = [Head("Chance of a worse result", "text", 32), *[Head("Loss"), Head("Of reserve")] * 2]
    gain = any(str(cell).startswith(MINUS) for row in rows for cell in row.cells)
    note = joined(
        "A negative loss is a gain." * gain,
        f"{NOT_APPLICABLE}: the reserve is not positive." * (opening <= 0),
    )
    return Table(
        "Losses and their odds",
        heads,
        rows,
        pack.basis(pack.headline_method),
        note,
        groups=[("", 1), ("In one year", 2), ("Until all claims are paid", 2)],
    )
