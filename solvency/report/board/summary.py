"""The reserve and why it moved, then the capital and how far to trust it, on one page."""

from solvency.report.blocks import (
    Bullets,
    Cell,
    Head,
    Item,
    Notice,
    Row,
    Section,
    Table,
    Tile,
    Tiles,
)
from solvency.report.board import change, regulatory, reserves, walk
from solvency.report.board.methods import methods_table
from solvency.report.caveats.failed import failed_checks, verdict
from solvency.report.caveats.flags import wild_bases
from solvency.report.caveats.spread import in_total
from solvency.report.caveats.warnings import warnings
from solvency.report.ledgers.provisions import with_expenses
from solvency.report.pack import APPROVAL, Pack, direction
from solvency.report.records import words
from solvency.report.records.headline import headline_record
from solvency.report.records.stored import total_records
from solvency.report.rolled import rolled
from solvency.report.scaled import with_scaling
from solvency.report.wording import capitalised, counted, in_prose, joined
from solvency.results.change import Change

_CALIBRATED = "calibrated"
_CHECKS_SHOWN = 3
_SCOPE = "Reserve risk is one part of the Solvency Capital Requirement (SCR)."


def page(pack: Pack) -> Section:
    moved = pack.results.change
    findings = (
        _reserves(pack),
        _capital(pack),
        _choice(pack),
        _trust(pack),
        regulatory.finding(pack),
    )
    blocks: list[Item] = [
        _since(pack, moved) if moved else Tiles(list(_headlines(pack).values())),
        Bullets([finding for finding in findings if finding]),
    ]
    if pack.modelled:
        blocks.append(methods_table(pack))
    checks = _checks(pack)
    blocks.insert(0 if checks.tone == "adverse" else len(blocks), checks)  # a failed check leads
    if decision := pack.results.report.decision:
        blocks.append(Notice("Decision sought", [decision], "author"))
    return pack.section("summary", "Summary", _title(pack), blocks)


def _title(pack: Pack) -> str:
    total, since = pack.results.total, pack.results.change
    moved = since and walk.movement(since, pack.formats)
    title = (
        f"Reserves {f'{moved} to' if moved else 'are'} {pack.formats.money(total.best_estimate)}"
    )
    if spread := in_total(pack):
        if spread.high <= 0:
            return f"{title}; the model shows no loss even in a 1-in-200 year"
        return f"{title}; a 1-in-200 year would cost {spread.between(pack.capitals)}"
    formula = pack.capitals.money(total.standard_formula.capital)
    title = f"{title}; the standard formula puts their risk at {formula}"
    return f"{title}, and the model gave no total" if pack.modelled else title


def _headlines(pack: Pack) -> dict[str, Tile]:
    """The three headline figures, by their names in `Figures`."""
    money, total = pack.capitals.money, pack.results.total
    count = counted(len(pack.results.lines), "line") + " of business"
    if loaded := sum(map(with_expenses, pack.results.lines)):
        count += (
            f", {loaded} with expenses" if loaded < len(pack.results.lines) else ", with expenses"
        )
    capital = money(pack.model.one_year.value_at_risk) if pack.model else "No total"
    scope = "Reserve risk alone"
    if pack.overridden:
        scope += f"; volatility overridden on {counted(len(pack.overridden), 'line')}"
    method = with_scaling(pack.headline_method, pack.modelled if pack.model else ())
    tiles = {
        "best_estimate": Tile(
            "Best estimate of claims", pack.formats.money(total.best_estimate), count
        ),
        "capital": Tile("Model capital, one year", capital, method, "model"),
        "standard_formula": Tile(
            "Standard formula capital", money(total.standard_formula.capital), scope, "formula"
        ),
    }
    return {name: tile for name, tile in tiles.items() if pack.modelled or name != "capital"}


def _since(pack: Pack, moved: Change) -> Table:
    """The headline figures now, at the previous run, and the change."""
    formats, rows, capitals = pack.formats, [], pack.capitals
    risen = (moved.current.capital or 0.0) - (moved.previous.capital or 0.0)
    if direction(risen, moved.noise, moved.previous.capital or 0.0):
        capitals = formats.sparing(capitals.decimals, [(risen, moved.noise)])
    for name, tile in _headlines(pack).items():
        then, now = getattr(moved.previous, name), getattr(moved.current, name)
        own = formats.sparing(formats.decimals, ()) if name == "best_estimate" else capitals
        cells: list[str | Cell] = [
            Cell(tile.label, detail=tile.detail),
            own.amount(now),
            own.amount(then),
            *change.movement_cells(own, then, now, moved.noise * (name == "capital")),
        ]
        rows.append(Row(cells, "selected" if name == "capital" else ""))
    heads = [
        Head(formats.units, "text", 40),
        Head("Now", width=12),
        Head(capitalised(change.previous_date(moved, formats)), width=23),
        Head("Change", width=13),
        Head("Per cent"),
    ]
    return Table("", heads, rows, large=True)


def _reserves(pack: Pack) -> str:
    if (moved := pack.results.change) is None:
        return f"{reserves.finding(pack)} No previous run was given, so no movement is shown."
    rough = bool(moved.experience and moved.experience.approximate)
    causes = walk.causes(moved, pack.formats, rough=rough)
    return joined(reserves.finding(pack), causes or change.result(moved, pack.formats))


def _capital(pack: Pack) -> str:
    if pack.model is None:
        return joined(pack.no_model, _SCOPE)
    count = len(rolled(pack.modelled))
    return joined(
        "Capital is how far reserves could deteriorate in the next twelve months, with a 1-in-200 "
        f"chance of worse (the {pack.formats.percent(0.995)} value at risk).",
        f"On {counted(count, 'line')} the risk is rolled forward from the year end." * bool(count),
        _SCOPE,
    )


def _choice(pack: Pack) -> str:
    """How far the headline is a matter of choice."""
    if pack.model is None or (spread := in_total(pack)) is None:
        return ""
    headline, mixed = pack.model.one_year.value_at_risk, len(pack.selected_methods) > 1
    end = {spread.high: "highest", spread.low: "lowest"}.get(headline) if spread.count > 1 else None
    ultimate = pack.capitals.money(pack.model.ultimate.value_at_risk)
    whose = "on each line's selected method" if mixed else "the selected method's figure"
    return joined(
        f"The headline of {pack.capitals.money(headline)} is {whose}"
        + (f", and the {end} in the range." if end else "."),
        _on_bases(pack, "Those methods give" if mixed else "That method gives"),
        "The title leaves out other figures that are unstable or implausible." * bool(spread.wild),
        "The run gives no other figure to set beside it." * (spread.count + spread.wild == 1),
        APPROVAL * pack.below_formula,
        f"Measured until all claims are paid, the headline would be {ultimate}.",
    )


def _on_bases(pack: Pack, subject: str) -> str:
    wild = wild_bases(pack, pack.modelled)
    on = [
        f"{pack.capitals.money(one.value_at_risk)} on {role} claims alone"
        + (f" ({wild[role]})" if role in wild else "")
        for role, one in pack.results.total.by_basis.items()
        if one.value_at_risk is not None
    ]
    whole = all(
        line.by_basis and not any(one.reason for one in line.by_basis.values())
        for line in pack.modelled
    )
    scope = "" if whole else ", with lines that cannot switch left as chosen"
    return f"{subject} {in_prose(on)}{scope}." if len(on) > 1 else ""


def _trust(pack: Pack) -> str:
    if pack.model is None:
        return ""
    record, calibrated = headline_record(pack), pack.results.total.methods.get(_CALIBRATED)
    text = "The headline has no back-test record of its own."
    if record:
        often = (
            "more often than it should be"
            if words.too_often(record)
            else "no more often than chance allows"
        )
        text = f"In back-tests on other insurers, the headline's 1-in-200 was exceeded {often}."
    if calibrated is None or pack.selected_methods == [_CALIBRATED]:
        return text
    view = pack.capitals.money(calibrated.one_year.value_at_risk)
    # Or the reader would take it that the back-tests favour the calibrated figure.
    records = record, total_records(pack.results).get(_CALIBRATED)
    if all(one and not words.too_often(one) for one in records):
        view += "; the back-tests show neither figure to be too low"
    return f"{text} The calibrated method, which allows for model error, gives {view}."


def _checks(pack: Pack) -> Notice:
    failed, count = [limit.what for limit in failed_checks(pack)], len(warnings(pack))
    more = len(failed) - _CHECKS_SHOWN
    rest = [counted(more, "more failed check")] if more > 0 else []
    rest += [counted(count, "warning")] if count else []
    see = f"See Reliance for {in_prose(rest)}." if rest else ""
    if not failed:
        return Notice(verdict(pack), [see or "See Reliance for what the figures leave out."])
    title, shown = verdict(pack), failed[:_CHECKS_SHOWN]
    # A check's own sentence quotes the files, whose unit is seldom that of this page.
    sentences = (one.own_text for one in pack.results.messages)
    if pack.results.unit != 1 and any(text in what for text in sentences for what in shown):
        see = joined(f"Amounts here are as entered: {pack.formats.as_entered(0).units}.", see)
    return Notice(title, [*shown, *filter(None, [see])], "adverse")
