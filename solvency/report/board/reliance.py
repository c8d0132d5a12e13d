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
from solvency.report.ledgers.listing import by_place
from solvency.report.limits import failed_checks, limitations, warnings
from solvency.report.pack import Pack
from solvency.report.wording import counted, joined

_WARNINGS_SHOWN = 12


def page(pack: Pack) -> Section:
    failed, limits = failed_checks(pack), limitations(pack)
    checks = f"{counted(len(failed), 'check')} failed" if failed else "No check failed"
    verb = "applies" if len(limits) == 1 else "apply"
    title = f"{checks} and {counted(len(limits), 'limitation')} {verb}" if limits else checks
    rows = []
    for name, group in (("Failed checks", failed), ("Limitations", limits)):
        if group:
            rows.append(Row([Cell(name, span=4)], "group"))
            rows += [Row([limit.what, limit.effect, limit.action, ""]) for limit in group]
    heads = [
        Head("What", "text", 37),
        Head("Likely effect on capital", "text", 30),
        Head("Action", "text", 24),
        Head("Owner", "text"),
    ]
    blocks: list[Item] = [Paragraph(joined(_scope(pack), _on_listing(pack)))]
    if rows:
        blocks.append(Table("", heads, rows, dense=len(rows) > 10))
    if found := warnings(pack):
        if (more := len(found) - _WARNINGS_SHOWN) > 1:
            rest = f"{more} more are in {_home(pack, found[_WARNINGS_SHOWN:])}."
            found = [*found[:_WARNINGS_SHOWN], rest]
        blocks += [Heading("Warnings on the data and the headline"), Bullets(found, small=True)]
    page = pack.section("reliance", "Reliance", title, blocks)
    return replace(page, blocks=[*page.blocks, _sign_off()])


def _scope(pack: Pack) -> str:
    scope = pack.results.regulation.scope
    # It is about capital, and would read as denying the page of provisions.
    return scope.replace("These figures", "The capital figures") if pack.provisions else scope


def _on_listing(pack: Pack) -> str:
    if (listing := pack.results.listing) is None:
        return ""
    number = pack.formats.number
    places = (f"{number(one.rows)} {name.lower()}" for name, one in by_place(listing).items())
    return (
        f"The claims listing has {number(listing.total.rows)} rows: {'; '.join(places)}. It is not "
        "checked against the ledger here. The run folder holds no copy, so keep the export."
    )


def _home(pack: Pack, left_out: list[str]) -> str:
    """A warning on the listing or on the risk margin stands under no line."""
    shown = [text for line in pack.results.lines for text in line.warnings]
    shown += [t for line in pack.modelled for one in line.methods.values() for t in one.warnings]
    if all(text.endswith(tuple(shown)) for text in left_out):
        return "the technical appendix, under their lines"
    return "results.json; the technical appendix has those on a line's data and methods"


def _sign_off() -> Table:
    heads = [Head(text, "text") for text in ("", "Name", "Signature", "Date")]
    rows = [Row([role, "", "", ""], "blank") for role in ("Prepared", "Reviewed", "Approved")]
    note = "Only the signing actuary can say that the work meets professional standards."
    return Table("Sign-off", heads, rows, note=note)
