"""Columns that hold amounts to date, where movements were wanted."""

from collections.abc import Iterator

from solvency.messages import Message, failed_check
from solvency.readers.columnar.scan import Scan

_ENOUGH = 30  # claims or rows, for a pattern to be no chance
_RARE = 0.02
_SAMPLE_ROWS = 200_000


def on_balances(scan: Scan, *, by_claim: bool) -> Iterator[Message]:
    ((rows, payments, rises, falls),) = scan.db.execute(
        """SELECT count(*), count(*) FILTER (paid > 0), count(*) FILTER (case_movement > 0),
            count(*) FILTER (case_movement < 0) FROM movements"""
    ).fetchall()
    if min(payments, rises) >= _ENOUGH and falls < _RARE * min(payments, rises):
        yield failed_check(
            "listing_holds_balances",
            "The column under `case_movement` is hardly ever negative, though claims are paid. It "
            "may hold the balance or the change in incurred, and the reserve is then far too high. "
            "Export the change in the case reserve, which falls as a claim is paid.",
        )
    if by_claim and _paid_never_falls(scan, one_in=rows // _SAMPLE_ROWS + 1):
        yield failed_check(
            "listing_holds_balances",
            "The column under `paid` climbs from row to row of nearly every claim. It may hold the "
            "amount paid to date, and the reserve is then far too high. Export each payment by "
            "itself.",
        )


def _paid_never_falls(scan: Scan, one_in: int) -> bool:
    """Of claims with three days of payments or more. Level instalments tell nothing."""
    ((claims, falling),) = scan.db.execute(
        f"""WITH days AS (
            SELECT claim, valuation, max(paid) AS paid FROM movements
            WHERE paid <> 0 AND hash(claim) % {one_in} = 0 GROUP BY ALL),
        steps AS (
            SELECT claim, paid - lag(paid) OVER (PARTITION BY claim ORDER BY valuation) AS step
            FROM days),
        claims AS (
            SELECT min(step) < 0 AS falls FROM steps GROUP BY claim
            HAVING count(step) >= 2 AND bool_or(step <> 0))
        SELECT count(*), count(*) FILTER (falls) FROM claims"""
    ).fetchall()
    return bool(claims >= _ENOUGH and falling < 5 * _RARE * claims)  # recoveries make some fall
