"""The technical provisions by line and in total, and what each line's best estimate holds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from solvency.arrays import whole_sum
from solvency.results.line import LineResult
from solvency.results.provisions import LineProvisions
from solvency.results.reserving import LineReserve

BEFORE_DEFAULT = "Recoverables are gross less net, before any allowance for default (Article 42)."
# The figures that are added up, by their paths in `LineProvisions.booked` and `unavailable`.
PARTS = (
    *(f"{part}.{key}" for part in ("claims", "premium") for key in ("gross", "recoverable", "net")),
    "risk_margin",
)
TOTALS = ("total.gross", "total.net")


@dataclass(frozen=True, slots=True)
class ProvisionsRow:
    name: str
    amounts: Mapping[str, float | None]  # by `PARTS` and `TOTALS`; None is unknown, not zero
    booked: Sequence[str] = ()


def by_line(lines: Iterable[LineResult]) -> list[ProvisionsRow]:
    """Empty for a run that stored no provisions."""
    return [_row(line.name, line.provisions) for line in lines if line.provisions]


def in_total(rows: Sequence[ProvisionsRow]) -> ProvisionsRow:
    sums = {path: whole_sum([row.amounts[path] for row in rows]) for path in (*PARTS, *TOTALS)}
    return ProvisionsRow("Total", sums)


def beyond_net_claims(rows: Iterable[ProvisionsRow]) -> bool:
    """Whether there is more to show than the best estimate, which other tables have."""
    others = [path for path in PARTS if path != "claims.net"]
    return any(row.amounts[path] is not None for row in rows for path in others)


def gaps(lines: Iterable[LineResult]) -> dict[str, list[str]]:
    """Each reason for a missing figure, with the names of the lines that it concerns."""
    found: dict[str, list[str]] = {}
    for name, provisions in _given(lines):
        for reason in dict.fromkeys(filter(None, map(provisions.unavailable.get, PARTS))):
            found.setdefault(reason, []).append(name)
    return found


def undiscounted(lines: Iterable[LineResult]) -> dict[str, list[str]]:
    """Likewise for the notes on discounting. The others are on cash flows, or on default."""
    found: dict[str, list[str]] = {}
    for name, provisions in _given(lines):
        for note in provisions.notes:
            if "not discounted" in note:
                found.setdefault(note, []).append(name)
    return found


def with_expenses(line: LineResult | LineReserve) -> bool:
    """Whether its like-for-like figures hold claims handling, as they do beside a booked amount."""
    return any(entry.key == "expenses" for entry in line.judgement)


def cedes_nothing(line: LineResult) -> bool:
    """`net: none`, which is stored as a quota share."""
    return line.adjustments.reinsurance == "quota_share" and line.adjustments.net_share == 1


def is_reinsured(line: LineResult) -> bool:
    return line.adjustments.reinsurance != "none" and not cedes_nothing(line)


def _given(lines: Iterable[LineResult]) -> Iterator[tuple[str, LineProvisions]]:
    return ((line.name, line.provisions) for line in lines if line.provisions)


def _row(name: str, provisions: LineProvisions) -> ProvisionsRow:
    parts = {"claims": provisions.claims, "premium": provisions.premium}
    amounts = {f"{part}.{key}": amount for part, one in parts.items() for key, amount in one}
    amounts["risk_margin"] = provisions.risk_margin
    for key in ("gross", "net"):
        added = [*(getattr(one, key) for one in parts.values()), provisions.risk_margin]
        amounts[f"total.{key}"] = whole_sum(added)
    return ProvisionsRow(name, amounts, provisions.booked)
