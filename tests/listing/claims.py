"""Small listings for the tests, and what pandas alone makes of them."""

from functools import cache

import numpy as np
import pandas as pd

from benchmarks import insurer
from solvency.portfolio.load import load_portfolio
from tests.portfolio.files import write

COLUMNS = {
    "claim": "claim_id",
    "origin": "accident_date",
    "valuation": "transaction_date",
    "paid": "paid",
    "case_movement": "change_in_reserve",
}


@cache
def _everything():
    return insurer.book(seed=3, claims=0.12)


def rows_of(*lines, to="2200-01-01"):
    rows = _everything()
    return rows[(rows.line.isin(lines) | (not lines)) & (rows.transaction_date <= to)].copy()


def typed_rows(*rows):
    """Each is a claim, its accident date, a date, an amount paid and a change in its reserve."""
    frame = pd.DataFrame(rows, columns=list(COLUMNS.values()))
    dates = {key: pd.to_datetime(frame[key]) for key in ("accident_date", "transaction_date")}
    return frame.assign(**dates, line="Motor liability", currency="EUR", event="")


def listed(name="Motor liability", claims=None, **keys):
    own = {"where": {"line": name}, **(claims or {})}
    return {"name": name, "segment": "motor_liability", "claims": own, **keys}


def keys_for(folder, rows, day="2025-12-31", file="claims.csv", listing=None, **keys):
    """The portfolio's keys, once the rows are in their file."""
    folder.mkdir(parents=True, exist_ok=True)
    save = rows.to_parquet if file.endswith(".parquet") else rows.to_csv
    save(folder / file, index=False)
    claims = {"file": file, "columns": COLUMNS, **(listing or {})}
    return {"valuation_date": day, "currency": "EUR", "claims": claims, **keys}


def written(folder, rows, *lines, **keys):
    return write(folder, *(lines or [listed()]), **keys_for(folder, rows, **keys))


def loaded(folder, rows, *lines, **keys):
    return load_portfolio(written(folder, rows, *lines, **keys))


def codes(portfolio):
    said = [*portfolio.messages, *(one for line in portfolio.lines for one in line.messages)]
    return {one.code for one in said}


def balances(rows, day):
    """Each claim's origin, paid and incurred at a day's end."""
    known = rows[rows.transaction_date <= day]
    found = known.groupby("claim_id").agg(
        origin=("accident_date", "min"), paid=("paid", "sum"), case=("change_in_reserve", "sum")
    )
    return found.assign(incurred=found.paid + found.case)


def ever_over(rows, amount, day):
    known = rows[rows.transaction_date <= day]
    daily = known.assign(moved=known.paid + known.change_in_reserve)
    levels = (
        daily.groupby(["claim_id", "transaction_date"]).moved.sum().groupby("claim_id").cumsum()
    )
    return rows.claim_id.isin(levels[levels.round(2) > amount].index.get_level_values(0))


def ceded(claims, amounts, layers):
    """`layers` are a retention, a limit, and the first and last year that they cover."""
    years = claims.origin.dt.year
    parts = (
        (amounts - retention).clip(0, limit) * years.between(first, last)
        for retention, limit, first, last in layers
    )
    return sum(parts, 0 * amounts)


def by_pandas(rows, day, role, first, origin_months=12, step=12, layers=()):
    """A cumulative triangle, from each claim's balance at each date counted back from `day`."""
    day, start = pd.Timestamp(day), pd.Timestamp(first, 1, 1)
    span = 12 * (day.year - start.year) + day.month - 1
    values = np.full((span // origin_months + 1, span // step + 1), np.nan)
    for back in range(values.shape[1]):
        claims = balances(rows, day - pd.offsets.MonthEnd(back * step) if back else day)
        claims["count"] = 1.0
        amounts = claims[role] - ceded(claims, claims[role], layers)
        month = 12 * (claims.origin.dt.year - start.year) + claims.origin.dt.month - 1
        sums = amounts.groupby(month // origin_months).sum()
        for row in range(len(values)):
            if (age := span - back * step - row * origin_months) >= 0:
                values[row, age // step] = sums.get(row, 0.0)
    return values
