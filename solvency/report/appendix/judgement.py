"""Every judgement with its reason."""

from solvency.report.appendix import APPENDIX
from solvency.report.blocks import Cell, Head, Row, Section, Table
from solvency.report.pack import Pack
from solvency.report.wording import counted
from solvency.results.data import JudgementEntry

# These state facts, or have no place for a reason in the portfolio file: none is missing.
_BARE = {
    *("basis", "best_estimate", "claims", "currency", "last_sigma", "net", "net.excess_of_loss"),
    *("scale_other_methods", "scale_to_booked", "settings", "sigma"),
}


def judgement_page(pack: Pack) -> Section | None:
    lines = pack.results.lines
    if not (count := sum(len(line.judgement) for line in lines)):
        return None
    logs = [line.judgement for line in lines]
    shared = [one for one in logs[0] if len(logs) > 1 and all(one in log for log in logs)]
    groups = [("Every line", shared)]
    groups += [(line.name, [one for one in line.judgement if one not in shared]) for line in lines]
    rows = []
    for name, entries in groups:
        if entries:
            rows += [Row([Cell(name, span=2)], "group"), *map(_row, entries)]
    heads = [Head("Judgement", "text", 56), Head("Reason", "text")]
    count -= len(shared) * (len(lines) - 1)
    title = f"{counted(count, 'judgement')} {'was' if count == 1 else 'were'} applied"
    table = Table("", heads, rows, dense=True)
    return Section("judgement", "Judgement log", title, [table], APPENDIX, False)


def _row(entry: JudgementEntry) -> Row:
    lacking = "" if entry.key in _BARE else Cell("No reason given", "quiet")
    return Row([entry.description, entry.reason or lacking])
