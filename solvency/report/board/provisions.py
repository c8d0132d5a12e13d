"""What the insurer owes: claims and premium provisions, gross and net, and the risk margin."""

from collections.abc import Iterator, Mapping

from solvency.report.blocks import (
    Bullets,
    Cell,
    Head,
    Item,
    Paragraph,
    Row,
    Table,
)
from solvency.report.formats import MISSING
from solvency.report.ledgers import provisions as ledger
from solvency.report.pack import Pack, names
from solvency.report.wording import in_prose, joined, sentence, shortened

_LEAD = (
    "Technical provisions are the claims provision (net, it is the best estimate), the premium "
    "provision for cover that has still to run, and the risk margin that another insurer would "
    "ask to take both over."
)
_GROUPS = {
    "Claims provision": {
        "claims.gross": "Gross",
        "claims.recoverable": "Recoverable",
        "claims.net": "Net",
    },
    "Premium provision": {
        "premium.gross": "Gross",
        "premium.recoverable": "Recoverable",
        "premium.net": "Net",
    },
    "": {"risk_margin": "Risk margin"},
    "Total": {"total.gross": "Gross", "total.net": "Net"},
}


def blocks(pack: Pack) -> list[Item]:
    """The first part of the regulatory page."""
    if (total := pack.provisions) is None:
        text = (
            "Technical provisions are the claims provision, which is the best estimate, with a "
            "premium provision and a risk margin. This run has the first alone."
        )
        return [Paragraph(text, "lead")]
    notes = [*_on_expenses(pack), *_on_discounting(pack), *_on_margin(pack)]
    reasons = _with_lines(pack, ledger.gaps(pack.results.lines))
    found: list[Item] = [Paragraph(_LEAD), _table(pack, total, notes)]
    return [*found, Bullets(reasons, small=True)] if reasons else found


def finding(pack: Pack) -> str:
    """Empty where neither total is known."""
    amounts = pack.provisions.amounts if pack.provisions else {}
    totals = ((key, amounts.get(f"total.{key}")) for key in ("gross", "net"))
    known = [f"{pack.formats.money(amount)} {key}" for key, amount in totals if amount is not None]
    return f"Technical provisions are {in_prose(known)}" if known else ""


def _table(pack: Pack, total: ledger.ProvisionsRow, notes: list[str]) -> Table:
    lines = ledger.by_line(pack.results.lines)
    groups = {
        name: columns
        for name, columns in _GROUPS.items()
        if any(row.amounts[path] is not None for row in lines for path in columns)
    }
    columns = {path: head for group in groups.values() for path, head in group.items()}

    def cells(row: ledger.ProvisionsRow) -> list[str | Cell]:
        figures = (
            Cell(pack.formats.amount(row.amounts[path]), detail="booked" * (path in row.booked))
            for path in columns
        )
        return [row.name, *figures]

    rows = [Row(cells(row), "marked" if row.booked else "") for row in lines]
    if len(rows) > 1:
        rows.append(Row(cells(total), "total"))
    heads = (Head(text, width=11 if text == "Recoverable" else None) for text in columns.values())
    note = joined(
        ledger.BEFORE_DEFAULT,
        "Both totals hold the risk margin." * ("Total" in groups),
        "A booked amount was supplied, not calculated here." * any(row.booked for row in lines),
        f"{MISSING} is unknown, not zero: a total that lacks a part is not given."
        * any(total.amounts[path] is None for path in columns),
        *notes,
    )
    return Table(
        "Technical provisions by line",
        [Head("Line", "text", 18), *heads],
        rows,
        pack.formats.units,
        note,
        [("", 1), *((name, len(group)) for name, group in groups.items())],
        dense=True,
    )


def _on_expenses(pack: Pack) -> Iterator[str]:
    lines = pack.results.lines
    held = {line.name: line.provisions.expenses for line in lines if line.provisions}
    if loaded := [line for line in lines if held[line.name]]:
        amount = pack.formats.money(sum(filter(None, held.values())))
        yield f"Gross and net claims both hold {amount} of claims expenses, on {names(loaded)}."
    if bare := [line for line in lines if held[line.name] == 0 and not ledger.with_expenses(line)]:
        yield f"No claims expenses are added on {names(bare)}."


def _on_discounting(pack: Pack) -> Iterator[str]:
    if curves := pack.results.regulation.discount:
        yield f"Discounting: {sentence(curves)}"
    yield from _with_lines(pack, ledger.undiscounted(pack.results.lines))


def _on_margin(pack: Pack) -> Iterator[str]:
    if (margin := pack.results.regulation.provisions_margin) is None:
        return
    money = pack.formats.money
    booked = any("risk_margin" in row.booked for row in ledger.by_line(pack.results.lines))
    lawful = all(line.standard_formula.as_prescribed for line in pack.results.lines)
    yield joined(
        f"The risk margin is calculated at {money(margin.amount)}"
        f"{', before any booked amount replaces its share' * booked}.",
        f"It is the cost of holding the other insurer's SCR, {money(margin.scr.total)} at first, "
        "until the claims are paid.",
        "That SCR has parameters overridden." * (not lawful),
    )


def _with_lines(pack: Pack, found: Mapping[str, list[str]]) -> list[str]:
    """No name is cut from a list, since each line has a figure to explain."""
    count = len(pack.results.lines)
    return [
        f"{'Every line' if len(lines) == count > 1 else in_prose(map(shortened, lines))}: {text}"
        for text, lines in found.items()
    ]
