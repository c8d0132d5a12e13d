"""A chosen reserve against the truth: python -m benchmarks.booked

booked.yaml was written on the first seed's December data. It is applied unchanged to each seed and
close, beside the plain paid chain ladder. Exits 1 where a total misses the truth by over 10%.
"""

import sys
from pathlib import Path

import pandas as pd

import solvency
from benchmarks import insurer
from benchmarks.quarters import over_seeds

PORTFOLIO = Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8")
TARGET = 0.1


def closes(seed, folder):
    """A row for each date and line."""
    claims = insurer.book(seed)
    in_zloty = claims.currency == "PLN"
    claims.loc[in_zloty, ["paid", "change_in_reserve"]] /= insurer.ZLOTY_PER_EURO[insurer.CLOSES[0]]
    for day in insurer.CLOSES:
        insurer.export(claims, pd.Timestamp(day), folder)
        (folder / "portfolio.yaml").write_text(PORTFOLIO.replace(insurer.CLOSES[0], day), "utf-8")
        truth = insurer.outstanding(claims, pd.Timestamp(day)).gross
        for line in solvency.reserve(folder / "portfolio.yaml").lines:
            row = {"seed": seed, "date": day, "line": line.name, "true": truth[line.name].sum()}
            yield row | {"booked": line.reserve, "plain": paid_chain_ladder(folder, line.name, day)}


def paid_chain_ladder(folder, name, day):
    paid = solvency.read_triangle(
        folder / "triangles.xlsx",
        sheet=f"{name} paid",
        cumulative=True,
        last_diagonal="partial",
        valuation_date=day,
    )
    return solvency.assess(paid, "mack").opening_reserve


def main():
    found, amounts = over_seeds(closes, __doc__), ["true", "booked", "plain"]
    first = found[(found.seed == 1) & (found.date == insurer.CLOSES[0])].set_index("line")[amounts]
    first.loc["Total"] = first.sum()
    print("The first seed in December, in millions", (first / 1e6).round(1), sep="\n", end="\n\n")
    totals = found.groupby(["seed", "date"])[amounts].sum()
    errors = {key: (totals[key] / totals.true - 1).unstack() for key in amounts[1:]}
    for key, table in errors.items():
        text = table.to_string(float_format="{:+.1%}".format)
        print(f"Error of the {key} total", text, sep="\n", end="\n\n")
    sys.exit(bool(errors["booked"].abs().max(axis=None) > TARGET))


if __name__ == "__main__":
    main()
