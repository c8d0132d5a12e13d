"""One line's rows, summed inside the engine. No value of the user's is in a query's text."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from solvency.readers.columnar.scan import Scan
from solvency.readers.listing.cut import NEVER, Cut, Layer, Where
from solvency.readers.listing.sums import CutSums

CURRENCY_HEADINGS = ("currency", "ccy")
_LARGEST = 4 * 10**18  # above any claim's whole number, and within 64 bits
_MEASURES = (
    "rows",
    "opened",
    "paid",
    "case_movement",
    "ceded_paid",
    "ceded_incurred",
    "ceded_uplifted",
)


@dataclass(frozen=True)
class Query:
    """The pieces of a statement over `movements`, and the values that they bind."""

    scan: Scan
    day: date
    decimals: int
    typed_unit: float = 1.0  # a typed amount of 1, in the listing's own amounts
    bound: dict[str, Any] = field(default_factory=dict)

    def bind(self, value: object) -> str:
        self.bound[name := f"v{len(self.bound)}"] = value
        return f"${name}"

    def whole(self, column: str) -> str:
        return f"round({column} * {self.bind(10.0**self.decimals)}::DOUBLE)::BIGINT"

    def typed(self, amount: float) -> str:
        whole = min(round(amount * self.typed_unit * 10.0**self.decimals), _LARGEST)
        return f"{self.bind(whole)}::BIGINT"

    def passing(self, where: Where) -> str:
        return self.scan.matching(dict(where), self.bound)

    def to_date(self) -> str:
        return f"valuation <= {self.bind(self.day)}"

    def used(self, statement: str) -> dict[str, Any]:
        """The engine refuses a value that the statement does not name."""
        named = set(re.findall(r"\$(\w+)", statement))
        return {name: value for name, value in self.bound.items() if name in named}

    def rows(self, statement: str) -> list[Any]:
        return self.scan.db.execute(statement, self.used(statement)).fetchall()


def cut_sums(query: Query, cut: Cut, *, by_claim: bool) -> CutSums:
    own = _own_rows(query, cut, by_claim)
    since = [f"since_{at}" for at in range(len(cut.rules))]
    if by_claim:
        query.rows(f"CREATE OR REPLACE TEMP TABLE claims AS {_claims(query, cut, own)}")
    parts = _by_claim(query, cut, own) if by_claim else _by_row(cut, own)
    keys = ", ".join(["origin", "month", *since])
    sums = ", ".join(f"sum({name})::BIGINT" for name in _MEASURES)
    found = query.rows(f"SELECT {keys}, {sums} FROM ({parts}) GROUP BY {keys} ORDER BY {keys}")
    columns = list(zip(*found, strict=True)) or [()] * (2 + len(since) + len(_MEASURES))
    repeats = "SELECT count(*) - count(DISTINCT claim) FROM claims"
    return CutSums(
        cut=cut,
        origin=columns[0],
        month=columns[1],
        since=tuple(columns[2 : 2 + len(since)]),
        **dict(zip(_MEASURES, columns[2 + len(since) :], strict=True)),
        split_claims=query.rows(repeats)[0][0] if by_claim and cut.thresholds else 0,
        currencies=_currencies(query, cut),
    )


def _month(column: str) -> str:
    return f"(12 * year({column}) + month({column}) - 1)::INTEGER"


def _own_rows(query: Query, cut: Cut, by_claim: bool) -> str:
    met = "".join(f", {query.passing(rule.where)} AS met_{at}" for at, rule in enumerate(cut.rules))
    return f"""
        SELECT {"claim," * by_claim} valuation, {_month("valuation")} AS month,
            {_month("origin")} AS occurred,
            {_month("origin")} // {cut.origin_months} * {cut.origin_months} AS period,
            {query.whole("paid")} AS paid, {query.whole("case_movement")} AS case_movement {met}
        FROM movements WHERE {query.passing(cut.where)} AND {query.to_date()}"""


def _measures(**given: str) -> str:
    return ", ".join(f"{given.get(name, 0)} AS {name}" for name in _MEASURES)


def _origin(cut: Cut) -> str:
    taken = " OR ".join(f"since_{at} < {NEVER}" for at in range(len(cut.rules))) or "false"
    return f"CASE WHEN {taken} THEN occurred ELSE period END AS origin"


def _by_row(cut: Cut, own: str) -> str:
    """With no claim numbers, a rule takes just the rows that meet it."""
    since = "".join(
        f", CASE WHEN met_{at} THEN occurred ELSE {NEVER} END AS since_{at}"
        for at in range(len(cut.rules))
    )
    names = "".join(f"since_{at}, " for at in range(len(cut.rules)))
    measures = _measures(rows="1", paid="paid", case_movement="case_movement")
    return f"SELECT {_origin(cut)}, month, {names}{measures} FROM (SELECT * {since} FROM ({own}))"


def _claims(query: Query, cut: Cut, own: str) -> str:
    """A claim is followed day by day only if a rule or a treaty could touch it."""
    uplift = max([0.0, cut.first_uplift, *(rule.uplift for rule in cut.rules)])
    rises = "sum(greatest(paid, 0)) + sum(greatest(case_movement, 0)) * "
    rises += f"{query.bind(1.001 + uplift)}::DOUBLE"
    followed = [f"{rises} >= {query.typed(min(cut.thresholds))}"] if cut.thresholds else ["false"]
    followed += [f"bool_or(met_{at})" for at, rule in enumerate(cut.rules) if rule.above is None]
    return f"""
        SELECT claim, period, min(month) AS month, {" OR ".join(followed)} AS followed
        FROM ({own}) GROUP BY claim, period"""


def _by_claim(query: Query, cut: Cut, own: str) -> str:
    never = "".join(f"{NEVER} AS since_{at}, " for at in range(len(cut.rules)))
    followed = "(SELECT claim, period FROM claims WHERE followed) USING (claim, period)"
    moved = _measures(rows="count(*)", paid="sum(paid)", case_movement="sum(case_movement)")
    return f"""
        SELECT period AS origin, month, {never}{moved}
        FROM ({own}) ANTI JOIN {followed} GROUP BY period, month
        UNION ALL
        SELECT period, month, {never}{_measures(opened="count(*)")}
        FROM claims WHERE NOT followed GROUP BY period, month
        UNION ALL
        ({_day_by_day(query, cut, f"SELECT * FROM ({own}) SEMI JOIN {followed}")})"""


def _day_by_day(query: Query, cut: Cut, rows: str) -> str:
    """A day's rows are taken together, as a payment and its release may be in either order."""
    places = range(len(cut.rules))
    claim = "PARTITION BY claim, period"
    in_order = f"({claim} ORDER BY valuation ROWS UNBOUNDED PRECEDING)"

    def first(condition: str) -> str:
        return f"min(CASE WHEN {condition} THEN month ELSE {NEVER} END) OVER ({claim})"

    since, uplifts = "", "WHEN false THEN 0"
    if cut.first_month is not None:
        uplifts = f"WHEN period < {cut.first_month} THEN {query.bind(cut.first_uplift)}::DOUBLE"
    for at, rule in enumerate(cut.rules):
        over = "true" if rule.above is None else f"to_date + held > {query.typed(rule.above)}"
        since += f", greatest({first(f'met_{at}')}, {first(over)}) AS since_{at}"
        uplifts += f" WHEN since_{at} <= month THEN {query.bind(rule.uplift)}::DOUBLE"
    amounts = {
        "ceded_paid": "to_date",
        "ceded_incurred": "to_date + held",
        "ceded_uplifted": f"to_date + held + round(held * CASE {uplifts} ELSE 0 END)::BIGINT",
    }
    ceded = ", ".join(
        f"{' + '.join(_ceded(query, layer, amount) for layer in cut.layers) or 0} AS all_{name}"
        for name, amount in amounts.items()
    )
    moved = {name: f"all_{name} - lag(all_{name}, 1, 0) OVER {in_order}" for name in amounts}
    opened = f"(row_number() OVER {in_order} = 1)::INTEGER"
    measures = _measures(rows="n", opened=opened, paid="paid", case_movement="change", **moved)
    return f"""
        WITH days AS (
            SELECT claim, period, valuation, month, min(occurred) AS earliest, count(*) AS n,
                sum(paid)::BIGINT AS paid, sum(case_movement)::BIGINT AS change
                {"".join(f", bool_or(met_{at}) AS met_{at}" for at in places)}
            FROM ({rows}) GROUP BY claim, period, valuation, month),
        running AS (
            SELECT *, min(earliest) OVER ({claim}) AS occurred,
                (sum(paid) OVER {in_order})::BIGINT AS to_date,
                (sum(change) OVER {in_order})::BIGINT AS held
            FROM days),
        taken AS (SELECT * {since} FROM running)
        SELECT {_origin(cut)}, month, {"".join(f"since_{at}, " for at in places)}{measures}
        FROM (SELECT *, {ceded} FROM taken)"""


def _ceded(query: Query, layer: Layer, amount: str) -> str:
    covered = " OR ".join(f"(period >= {start} AND period < {end})" for start, end in layer.spans)
    excess = f"greatest({amount} - {query.typed(layer.retention)}, 0)"
    if layer.limit is not None:
        excess = f"least({excess}, {query.typed(layer.limit)})"
    return f"CASE WHEN {covered} THEN {excess} ELSE 0 END"


def _currencies(query: Query, cut: Cut) -> tuple[str, ...]:
    heading = next(filter(query.scan.has, CURRENCY_HEADINGS), None)
    if heading is None:
        return ()
    found = query.rows(
        f"""SELECT DISTINCT {query.scan.text(heading)} FROM movements
        WHERE {query.passing(cut.where)} AND {query.to_date()} ORDER BY 1 LIMIT 200"""
    )
    codes = (text.strip().upper() for (text,) in found)
    return tuple(sorted({code for code in codes if re.fullmatch("[A-Z]{3}", code)}))
