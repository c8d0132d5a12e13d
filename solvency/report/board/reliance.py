"""What not to rely on, and the sign-off."""

from dataclasses import replace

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
from solvency.report.caveats.failed import failed_checks, verdict
from solvency.report.caveats.limitations import limitations
from solvency.report.caveats.warnings import warnings
from solvency.report.ledgers.listing import by_place
from solvency.report.pack import Pack
from solvency.report.wording import counted, in_prose

WARNINGS_SHOWN = 12


def page(pack: Pack) -> Section:
    failed, limits, title = failed_checks(pack), limitations(pack), verdict(pack)
    if limits:
        verb = "applies" if len(limits) == 1 else "apply"
        title += f" and {counted(len(limits), 'limitation')} {verb}"
    rows = []
    for name, group in (("Failed checks", failed), ("Limitations", limits)):
        if group:
            rows.append(Row([Cell(name, span=4)], "group"))
            rows += [Row([limit.what, limit.effect, limit.action, ""]) for limit in group]
    heads = [
        Head("What", "text", 41),
        Head("Likely effect on capital", "text", 30),
        Head("Action", "text", 20.5),
        Head("Owner", "text"),
    ]
    blocks: list[Item] = [Paragraph(text)] if (text := _on_listing(pack)) else []
    if rows:
        blocks.append(Table("", heads, rows, dense=len(rows) > 10))
    if found := warnings(pack):
        if more := len(found[WARNINGS_SHOWN:]):
            found = [*found[:WARNINGS_SHOWN], f"The appendix and results.json have {more} more."]
        blocks += [Heading("Warnings on the data and the headline"), Bullets(found, small=True)]
    page = pack.section("reliance", "Reliance", title, blocks)
    return replace(page, blocks=[*page.blocks, _sign_off()])


def _on_listing(pack: Pack) -> str:
    if (listing := pack.results.listing) is None:
        return ""
    number = pack.formats.number
    places = (
        f"{number(one.rows)} {name.lower()}" for name, one in by_place(listing).items() if one.rows
    )
    return (
        f"The claims listing has {number(listing.total.rows)} rows: {in_prose(places)}. It is not "
        "checked against the ledger."
    )


def _sign_off() -> Table:
    heads = [Head(text, "text") for text in ("", "Name", "Signature", "Date")]
    rows = [Row([role, "", "", ""], "blank") for role in ("Prepared", "Reviewed", "Approved")]
    note = "Only the signing actuary can say that the work meets professional standards."
    return Table("Sign-off", heads, rows, note=note)
