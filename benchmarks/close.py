"""Four closes from a claims listing, against the truth: python -m benchmarks.close

close.yaml closes each seed in December, and is rolled to March, June and September. Each time the
zloty's rate is typed in, and from March the storm's uplift is lowered. No risk is simulated.
It is done with yearly origins, and again with quarterly ones.
Exits 1 where a total misses the truth by over 10%.
"""

import sys
from datetime import date
from pathlib import Path

import pandas as pd

from benchmarks import insurer
from benchmarks.quarters import over_seeds
from solvency.portfolio.load import load_portfolio
from solvency.rolling.roll import roll_portfolio

PORTFOLIO = Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8")
STORM = "{event: STORM25}, uplift: "
TARGET = 0.1


def edited(text, old, new):
    if text.count(old) != 1:
        raise ValueError(f"close.yaml should hold {old!r} once.")
    return text.replace(old, new)


def next_close(path, before, day):
    """The roll, and the edits that move a reserve."""
    text = roll_portfolio(path, path.parent, date.fromisoformat(day)).content.decode()
    text = edited(text, *(f"PLN: {insurer.ZLOTY_PER_EURO[one]}" for one in (before, day)))
    # By March all of the storm's claims are in.
    return edited(text, f"{STORM}25%", f"{STORM}5%") if before == insurer.CLOSES[0] else text


def exports(claims, folder):
    """Each close's date, once its files are written, and its portfolio by length of origin."""
    paths = {period: folder / f"{period}.yaml" for period in ("year", "quarter")}
    for before, day in zip([None, *insurer.CLOSES], insurer.CLOSES, strict=False):
        for period, path in paths.items():  # while the old export is still there
            first = edited(PORTFOLIO, "origin_period: year", f"origin_period: {period}")
            path.write_text(next_close(path, before, day) if before else first, "utf-8")
        close = pd.Timestamp(day)
        claims[claims.transaction_date <= close].to_csv(folder / "transactions.csv", index=False)
        insurer.premium(claims, close).to_csv(folder / "premium.csv")
        yield day, paths


def closes(seed, folder):
    """A row for each length of origin, date, line and side of the treaty."""
    claims = insurer.book(seed)
    for day, paths in exports(claims, folder):
        truth = insurer.outstanding(claims, pd.Timestamp(day)).groupby("line").sum()
        truth.loc["Poland"] /= insurer.ZLOTY_PER_EURO[day]
        for period, path in paths.items():
            for line in load_portfolio(path).lines:
                row = {"origins": period, "seed": seed, "date": day, "line": line.name}
                sides = {"gross": line.reserve.total, "net": line.retained * line.net_reserve.total}
                for side, reserve in sides.items():
                    yield row | {"side": side, "reserve": reserve, "true": truth[side][line.name]}


def show(title, table, form):
    print(title, table.to_string(float_format=form.format), sep="\n", end="\n\n")


def main():
    found = over_seeds(closes, __doc__)
    totals = found.groupby(["origins", "seed", "date", "side"], sort=False)[["reserve", "true"]]
    found = pd.concat([found, totals.sum().reset_index().assign(line="Total")], ignore_index=True)
    found["error"] = found.reserve / found.true - 1
    found["miss"] = found.error.abs()

    def table(rows, values):
        return rows.pivot_table(values, ["line", "side"], "date", sort=False)

    for period, rows in found.groupby("origins", sort=False):
        first = table(rows[rows.seed == 1], ["reserve", "true"]) / 1e6
        first = first.swaplevel(axis=1).sort_index(axis=1)
        show(f"Origins of a {period}: the first seed, in millions", first, "{:.1f}")
        show(f"Origins of a {period}: mean error", table(rows, "error"), "{:+.1%}")
        show(f"Origins of a {period}: mean size of the error", table(rows, "miss"), "{:.1%}")
    total = found[found.line == "Total"]
    ends = total.groupby(["origins", "side"], sort=False).error.agg(["min", "max"])
    show("The total's error, over all seeds and dates", ends, "{:+.1%}")
    sys.exit(bool(total.miss.max() > TARGET))


if __name__ == "__main__":
    main()
