"""What the insurer owes: claims and premium provisions, gross and net, and the risk margin."""

from collections.abc import Iterator, Mapping

from solvency.report.blocks import (
    Bullets,
    Cell,
    Head,
    Heading,
    Item,
    Paragraph,
    Row,
    Section,
    Table,
)
from solvency.report.formats import MISSING
from solvency.report.ledgers import provisions as ledger
from solvency.report.pack import ROUNDING, Pack, names
from solvency.report.wording import in_prose, joined, sentence, shortened

_LEAD = (
    "The claims provision is for claims that have occurred: its net amount is the best estimate "
    "of the other pages. The premium provision is for cover that has still to run. The risk "
    "margin is what another insurer would ask, on top, to take both over."
)


def page(pack: Pack) -> Section | None:
    if (total := pack.provisions) is None:
        return None
    blocks: list[Item] = [Paragraph(_LEAD, "lead"), _table(pack, total)]
    if basis := [*_on_expenses(pack), *_on_discounting(pack), *_on_margin(pack)]:
        blocks.append(Bullets(basis, small=True))
    if reasons := _with_lines(pack, ledger.gaps(pack.results.lines)):
        blocks += [Heading("Why a figure is missing"), Bullets(reasons, small=True)]
    return pack.section("provisions", "Technical provisions", _title(pack, total), blocks)


def finding(pack: Pack) -> str:
    """For the summary, which has the net claims already."""
    total = pack.provisions
    return sentence(_title(pack, total)) if total and total.amounts["total.net"] is not None else ""


def _title(pack: Pack, total: ledger.ProvisionsRow) -> str:
    money = pack.formats.money
    amounts = {key: total.amounts[f"total.{key}"] for key in ("gross", "net")}
    if known := [f"{money(amount)} {key}" for key, amount in amounts.items() if amount is not None]:
        return f"Technical provisions are {in_prose(known)}"
    claims = money(pack.results.total.best_estimate)
    return f"Net claims provisions are {claims}; other provisions have gaps"


def _table(pack: Pack, total: ledger.ProvisionsRow) -> Table:
    def cells(row: ledger.ProvisionsRow) -> list[str | Cell]:
        figures = (
            Cell(pack.formats.amount(row.amounts[path]), detail="booked" * (path in row.booked))
            for path in (*ledger.PARTS, *ledger.TOTALS)
        )
        return [row.name, *figures]

    lines = ledger.by_line(pack.results.lines)
    rows = [Row(cells(row), "marked" if row.booked else "") for row in lines]
    if len(rows) > 1:
        rows.append(Row(cells(total), "total"))
    three = [Head("Gross"), Head("Recoverable", width=11), Head("Net")]
    heads = [Head("Line", "text", 18), *three, *three, *map(Head, ("Risk margin", "Gross", "Net"))]
    note = joined(
        ledger.BEFORE_DEFAULT,
        "Both totals hold the risk margin.",
        "A booked amount was supplied, not calculated here." * any(row.booked for row in lines),
        f"{MISSING} is unknown, not zero: a total that lacks a part is not given."
        * (None in total.amounts.values()),
        ROUNDING,
    )
    groups = [("", 1), ("Claims provision", 3), ("Premium provision", 3), ("", 1), ("Total", 2)]
    units = pack.formats.units
    return Table("Technical provisions by line", heads, rows, units, note, groups, dense=True)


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
