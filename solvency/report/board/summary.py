"""How much capital, how it compares, what moved and how far to trust it, on one page."""

from solvency.report.blocks import (
    Bullets,
    Cell,
    Head,
    Item,
    Notice,
    Paragraph,
    Row,
    Section,
    Table,
    Tile,
    Tiles,
)
from solvency.report.board import change, lines, provisions, regulatory
from solvency.report.board.records import NO_RECORD, rates_note
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import FORMULA, MODEL, MODEL_LIGHT
from solvency.report.formats import MISSING
from solvency.report.ledgers.provisions import with_expenses
from solvency.report.limits import doubts, failed_checks, warnings
from solvency.report.pack import APPROVAL, BY_LINE, Pack, direction
from solvency.report.records import words
from solvency.report.records.headline import headline_record, on_headline
from solvency.report.records.stored import total_records
from solvency.report.rolled import MEANING, rolled
from solvency.report.scaled import total_marks, totals_note, with_scaling
from solvency.report.wording import capitalised, counted, in_prose, joined
from solvency.results.backtest import STANDARD_FORMULA
from solvency.results.change import Change
from solvency.results.total import MethodTotal

_CALIBRATED = "calibrated"
_CHECKS_SHOWN = 3
_REACH = 5  # a bar this many times the headline and the formula would flatten all the others
_SCOPE = "Reserve risk is one part of the Solvency Capital Requirement (SCR)."


def page(pack: Pack) -> Section:
    moved = pack.results.change
    blocks: list[Item] = [
        Paragraph(_lead(pack)),
        _since(pack, moved) if moved else _tiles(pack),
        Bullets(_findings(pack)),
    ]
    if pack.modelled:
        blocks.append(_methods(pack))
    checks = _checks(pack)
    blocks.insert(0 if checks.tone == "adverse" else len(blocks), checks)  # a failed check leads
    if decision := pack.results.report.decision:
        blocks.append(Notice("Decision sought", [decision], "author"))
    return pack.section("summary", "Summary", _title(pack), blocks)


def _title(pack: Pack) -> str:
    formula = pack.results.total.standard_formula.capital
    if pack.model:
        risk = pack.model.one_year
        gap = pack.against_formula(risk, formula)
        return f"The model puts one-year reserve risk at {pack.money(risk)}, {gap}"
    title = f"The standard formula puts reserve risk at {pack.formats.money(formula)}"
    return f"{title}; the model gave no total" if pack.modelled else title


def _lead(pack: Pack) -> str:
    if pack.model is None:
        return joined(pack.no_model, _SCOPE)
    text = (
        "The figure in the title is how far claims reserves could deteriorate in the next twelve "
        f"months, with a 1-in-200 chance of worse (the {pack.formats.percent(0.995)} value at "
        f"risk). {_SCOPE}"
    )
    if count := len(rolled(pack.modelled)):
        return f"{text} On {counted(count, 'line')}, {MEANING}."
    return text


def _headlines(pack: Pack) -> dict[str, Tile]:
    """The three headline figures, by their names in `Figures`."""
    money, total = pack.formats.money, pack.results.total
    count = counted(len(pack.results.lines), "line") + " of business"
    if loaded := sum(map(with_expenses, pack.results.lines)):
        count += (
            f", {loaded} with expenses" if loaded < len(pack.results.lines) else ", with expenses"
        )
    capital = pack.money(pack.model.one_year) if pack.model else "No total"
    scope = "Reserve risk alone"
    if pack.overridden:
        scope += f"; volatility overridden on {counted(len(pack.overridden), 'line')}"
    method = with_scaling(pack.headline_method, pack.modelled if pack.model else ())
    tiles = {
        "best_estimate": Tile("Best estimate of claims", money(total.best_estimate), count),
        "capital": Tile("Model capital, one year", capital, method, "model"),
        "standard_formula": Tile(
            "Standard formula capital", money(total.standard_formula.capital), scope, "formula"
        ),
    }
    return {name: tile for name, tile in tiles.items() if pack.modelled or name != "capital"}


def _tiles(pack: Pack) -> Tiles:
    return Tiles(list(_headlines(pack).values()))


def _since(pack: Pack, moved: Change) -> Table:
    """The headline figures now, at the previous run, and the change."""
    formats, rows = pack.formats, []
    error = pack.model.one_year.simulation_error if pack.model else 0.0
    for name, tile in _headlines(pack).items():
        then, now = getattr(moved.previous, name), getattr(moved.current, name)
        own, noise = (error, moved.noise) if name == "capital" else (0.0, 0.0)
        cells: list[str | Cell] = [
            Cell(tile.label, detail=tile.detail),
            formats.amount(now, own),
            formats.amount(then, own),
            *change.movement_cells(formats, then, now, noise),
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


def _findings(pack: Pack) -> list[str]:
    moved = change.finding(pack) or "No previous run was given, so no movement is shown."
    if pack.results.change:
        moved = joined(moved, change.result(pack.results.change, pack.formats))
    position = joined(provisions.finding(pack), _position(pack))
    findings = [_trust(pack), moved, lines.finding(pack), _ultimate(pack), position]
    return [finding for finding in findings if finding]


def _trust(pack: Pack) -> str:
    if pack.model is None:
        return ""
    text = joined(on_headline(pack), APPROVAL * _below(pack))
    calibrated = pack.results.total.methods.get(_CALIBRATED)
    if calibrated and pack.selected_methods != [_CALIBRATED]:
        view = pack.money(calibrated.one_year)
        marks = ", ".join(total_marks(pack.results, _CALIBRATED))
        if doubt := "; ".join(filter(None, (marks, doubts(pack, _CALIBRATED)))):
            view += f" ({doubt})"
        # Or the reader would take it that the back-tests favour the calibrated figure.
        records = headline_record(pack), total_records(pack.results).get(_CALIBRATED)
        if all(record and not words.too_often(record) for record in records):
            view += "; the back-tests show neither figure to be too low"
        return f"{text} The calibrated view, which allows for model error, gives {view}."
    return text


def _below(pack: Pack) -> bool:
    if pack.model is None:
        return False
    risk, formula = pack.model.one_year, pack.results.total.standard_formula.capital
    return direction(risk.value_at_risk - formula, risk.simulation_error) < 0


def _ultimate(pack: Pack) -> str:
    if pack.model is None:
        return ""
    return f"Until all claims are paid, the 1-in-200 loss is {pack.money(pack.model.ultimate)}."


def _position(pack: Pack) -> str:
    for position in pack.results.regulation.positions:
        if position.last_scr is not None and position.mcr:
            mcr = pack.formats.money(position.mcr.total)
            text = f"No SCR was calculated. On the last one, the MCR is {mcr}"
            if position.mcr_cover and position.mcr_cover.ratio is not None:
                cover = regulatory.cover_ratio(pack, position.mcr_cover)
                return f"{text}; eligible own funds are {cover} of it."
            return text + "."
        if position.basis == "standard_formula" and position.scr:
            scr = pack.formats.money(position.scr.total)
            lawful = all(line.standard_formula.as_prescribed for line in pack.results.lines)
            own = "" if lawful else ", with parameters overridden,"
            text = f"The whole SCR on the standard formula{own} is {scr}"
            if position.scr_cover and position.scr_cover.ratio is not None:
                cover = regulatory.cover_ratio(pack, position.scr_cover)
                return f"{text}; eligible own funds are {cover} of it."
            return text + "."
    return ""


def _methods(pack: Pack) -> Table:
    formats, total = pack.formats, pack.results.total
    formula = total.standard_formula
    totals = {name: one for name, one in total.methods.items() if one or _has_risk(pack, name)}
    if pack.model and len(pack.selected_methods) > 1:
        totals = {"": pack.model, **totals}
    values = [0.0, formula.capital, *(one.one_year.value_at_risk for one in totals.values() if one)]
    reach = _REACH * max(formula.capital, pack.model.one_year.value_at_risk if pack.model else 0)
    axis = Axis(min(values), max(value for value in values if value <= reach or not reach) or 1.0)
    rows = [_method_row(pack, name, one, axis) for name, one in totals.items()]
    capital = formats.amount(formula.capital)
    cells = [
        "Standard formula",
        tracks.track(f"Standard formula: {capital}", tracks.bar(axis, 0, formula.capital, FORMULA)),
        capital,
        formats.share(formula.capital, formula.volume),
        *_breaches(pack, STANDARD_FORMULA),
    ]
    heads = [
        Head("Method", "text", 26),
        Head("", "track"),
        Head("Capital", width=9),
        Head("Of its own reserve", width=10),
        Head("1-in-200 exceeded in back-tests", width=20),
        Head("95% interval", width=15),
    ]
    scaling = totals_note(pack.results, (name for name, one in totals.items() if one))
    return Table(
        "Capital by method, and each method's record",
        heads,
        [*rows, Row(cells)],
        pack.basis("One year"),
        joined(rates_note(pack), "" if _below(pack) else APPROVAL, scaling),
        dense=len(rows) > 6,
    )


def _has_risk(pack: Pack, name: str) -> bool:
    """False for a method that gives a reserve and no distribution."""
    results = [line.methods[name] for line in pack.modelled if name in line.methods]
    return not any(result.status == "ok" and result.one_year is None for result in results)


def _method_row(pack: Pack, name: str, total: MethodTotal | None, axis: Axis) -> Row:
    headline = not name or pack.selected_methods == [name]
    title = pack.method(name) if name else BY_LINE
    marks = ", ".join(["headline"] * headline + (total_marks(pack.results, name) if total else []))
    label = Cell(f"{title} ({marks})" if marks else title, detail=doubts(pack, name))
    if total is None:
        return Row([label, Cell(_why_no_total(pack, name), "aside", span=5)])
    risk = total.one_year
    bar = tracks.bar(axis, 0, risk.value_at_risk, MODEL if headline else MODEL_LIGHT)
    formula = tracks.rule(axis, pack.results.total.standard_formula.capital, FORMULA, 1.5)
    cells: list[str | Cell] = [
        label,
        tracks.track(f"{title}: {pack.money(risk)}", bar, formula)
        if risk.value_at_risk <= axis.high
        else Cell("Off the scale", "aside"),
        pack.capital(risk),
        pack.formats.share(risk.value_at_risk, total.opening_reserve, risk.simulation_error),
        *_breaches(pack, name),
    ]
    return Row(cells, "selected" if headline else "")


def _why_no_total(pack: Pack, name: str) -> str:
    states = [line.methods[name].status for line in pack.modelled if name in line.methods]
    if failed := states.count("failed"):
        return f"Failed on {counted(failed, 'line')}"
    if unsuited := states.count("not_applicable"):
        return f"Does not apply to {counted(unsuited, 'line')}"
    return "No total"


def _breaches(pack: Pack, name: str) -> list[str | Cell]:
    if record := total_records(pack.results).get(name):
        return [words.rate(record, pack.formats), words.interval(record, pack.formats)]
    return [NO_RECORD, MISSING]


def _checks(pack: Pack) -> Notice:
    failed, count = [limit.what for limit in failed_checks(pack)], len(warnings(pack))
    more = len(failed) - _CHECKS_SHOWN
    rest = [counted(more, "more failed check")] if more > 0 else []
    rest += [counted(count, "warning")] if count else []
    see = f"See Reliance for {in_prose(rest)}." if rest else ""
    if not failed:
        return Notice("No check failed", [see or "See Reliance for what the figures leave out."])
    title, shown = f"{counted(len(failed), 'check')} failed", failed[:_CHECKS_SHOWN]
    # A check's own sentence quotes the files, whose unit is seldom that of this page.
    sentences = (one.text.removeprefix(f"{one.line}: ") for one in pack.results.messages)
    if pack.results.unit != 1 and any(text in what for text in sentences for what in shown):
        see = joined(f"Amounts here are as entered: {pack.formats.as_entered(0).units}.", see)
    return Notice(title, [*shown, *filter(None, [see])], "adverse")
