"""S.17.01.02: technical provisions by line of business."""

from collections.abc import Iterator

from solvency.arrays import whole_sum
from solvency.report.wording import in_prose
from solvency.report.workbook.layout import Items
from solvency.report.workbook.templates.codes import segment_codes
from solvency.report.workbook.templates.form import (
    BEFORE_DEFAULT,
    NOT_A_FILING,
    NOT_STORED,
    Template,
    amounts_table,
    basis_notes,
    by_sentence,
    forms,
    on_provisions,
)
from solvency.results.portfolio import Results
from solvency.results.regulation import Provisions

# Each stored amount of a segment, and its path among a line's provisions.
_PATHS = {
    "premium_gross": "premium.gross",
    "premium_net": "premium.net",
    "claims_gross": "claims.gross",
    "claims_net": "claims.net",
    "risk_margin": "risk_margin",
}
_GROSS, _NET = ("premium_gross", "claims_gross"), ("premium_net", "claims_net")
# By row: its label, the amounts that it adds, and those that it takes off.
_ROWS: dict[str, tuple[str, tuple[str, ...], tuple[str, ...]]] = {
    "R0060": ("Premium provisions, gross", ("premium_gross",), ()),
    "R0140": ("Premium provisions, recoverables", ("premium_gross",), ("premium_net",)),
    "R0150": ("Premium provisions, net", ("premium_net",), ()),
    "R0160": ("Claims provisions, gross", ("claims_gross",), ()),
    "R0240": ("Claims provisions, recoverables", ("claims_gross",), ("claims_net",)),
    "R0250": ("Claims provisions, net", ("claims_net",), ()),
    "R0260": ("Total best estimate, gross", _GROSS, ()),
    "R0270": ("Total best estimate, net", _NET, ()),
    "R0280": ("Risk margin", ("risk_margin",), ()),
    "R0320": ("Technical provisions, total", (*_GROSS, "risk_margin"), ()),
    "R0330": ("Recoverables, total", _GROSS, _NET),
    "R0340": ("Technical provisions less recoverables", (*_NET, "risk_margin"), ()),
    "R0010": ("Provisions calculated as a whole", (), ()),
    "R0050": ("Recoverables on those", (), ()),
}
_METHOD = (
    "R0010 and R0050 are 0: every provision here is a best estimate and a risk margin. A line of "
    "business with no line is empty."
)


def template(results: Results) -> Template:
    known = {item.segment: item for item in results.regulation.provisions}
    heads = {codes.provisions_column: codes.name for codes in segment_codes().values()}
    rows: list[Items] = []
    for row, (label, plus, minus) in _ROWS.items():
        amounts = {key: _amount(item, plus, minus) for key, item in known.items()}
        total = whole_sum([*amounts.values()])
        rows.append((label, row, *map(amounts.get, segment_codes()), total))
    title = "Non-life technical provisions"
    table = amounts_table(title, heads | {"C0180": "Total"}, rows, BEFORE_DEFAULT)
    notes = [NOT_A_FILING, *basis_notes(results)]
    footnotes = [_METHOD, *by_sentence([*_reasons(results), *on_provisions(results)])]
    return Template("S.17.01", "S.17.01.02", forms(results, [table]), notes, footnotes)


def _amount(segment: Provisions, plus: tuple[str, ...], minus: tuple[str, ...]) -> float | None:
    added, taken = (whole_sum([getattr(segment, name) for name in one]) for one in (plus, minus))
    return None if added is None or taken is None else added - taken


def _reasons(results: Results) -> Iterator[tuple[str, str]]:
    segments = {item.segment: item for item in results.regulation.provisions}
    for line in results.lines:
        lacking: dict[str, set[str]] = {}
        for name, path in _PATHS.items():
            if line.provisions and (reason := line.provisions.unavailable.get(path)):
                lacking.setdefault(reason, set()).add(name)
            elif not line.provisions and getattr(segments.get(line.segment), name, None) is None:
                lacking.setdefault(NOT_STORED, set()).add(name)
        for reason, names in lacking.items():
            rows = in_prose(
                row for row, (_, plus, minus) in _ROWS.items() if names & {*plus, *minus}
            )
            yield line.name, f"{rows} are empty for the line of business and in total. {reason}"
