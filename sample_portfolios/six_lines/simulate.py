"""Write the sample's data again: python -m sample_portfolios.six_lines.simulate

The claims are those of benchmarks/insurer.py on its first seed. Four lines go into a workbook of
triangles. Two go into a claims export, for which Property is thinned to keep the file small.
"""

from datetime import datetime
from pathlib import Path

import pandas as pd
import xlsxwriter

from benchmarks import insurer

CLOSES = {"2025q4": "2025-12-31", "2026q1": "2026-03-31"}
EXPORTED = ["Property", "Cyber"]
BY_QUARTER = "Motor damage"  # its salvage turns within a year, which yearly triangles miss
THINNED_TO_ONE_IN = 4
COLUMNS = [
    "claim_id",
    "line",
    "event",
    "accident_date",
    "transaction_date",
    "paid",
    "change_in_reserve",
]


def book():
    rows = insurer.book(seed=1)
    return rows[(rows.line != "Property") | (rows.claim_id % THINNED_TO_ONE_IN == 0)]


def write_export(known, path):
    rows = known[known.line.isin(EXPORTED)].copy()
    # Running totals are rounded, not movements, so that a settled claim's reserve ends at nothing.
    for amount in ("paid", "change_in_reserve"):
        to_date = rows.groupby("claim_id")[amount].cumsum().round().astype(int)
        rows[amount] = to_date - to_date.groupby(rows.claim_id).shift(fill_value=0)
    rows[COLUMNS].to_csv(path, index=False, lineterminator="\n")


def quarterly_triangle(rows, amounts, close):
    origin, quarter = (rows[day].dt.to_period("Q") for day in ("accident_date", "transaction_date"))
    quarters = pd.period_range(origin.min(), close, freq="Q")
    to_date = amounts.groupby([origin, quarter]).sum().unstack().reindex(columns=quarters)
    to_date = to_date.fillna(0).cumsum(axis=1)
    table = pd.DataFrame({str(one): pd.Series(to_date.loc[one, one:].values) for one in quarters})
    return table.T.rename(columns=lambda step: 3 * (step + 1)).rename_axis("Accident quarter")


def yearly_triangle(rows, amounts, close):
    table = insurer.year_end_triangle(rows, amounts, close)
    return table.drop(index="Prior", errors="ignore").dropna(axis=1, how="all")


def spread(premium, close):
    """Each year's premium, evenly over those of its quarters that have passed."""
    premium = premium.dropna(how="all")
    quarters = pd.period_range(str(premium.index[0]), close, freq="Q")
    table = premium.loc[quarters.year].div(quarters.year.value_counts()[quarters.year], axis=0)
    return table.set_axis(quarters.astype(str).rename("Quarter"))


def write_sheet(workbook, name, title, table):
    sheet, bold = workbook.add_worksheet(name), workbook.add_format({"bold": True})
    amount = workbook.add_format({"num_format": "#,##0"})
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, len(table.columns), 16 if name.lower().endswith("premium") else 9)
    sheet.write("A1", title, bold)
    sheet.write("A2", "Simulated data, in thousands")
    sheet.write_row("A4", [table.index.name, *table.columns], bold)
    for row, (origin, amounts) in enumerate((table / 1000).round().iterrows(), 4):
        sheet.write(row, 0, origin, bold)
        for column, value in enumerate(amounts, 1):
            if pd.notna(value):
                sheet.write(row, column, value, amount)


def write_workbook(known, premium, close, path):
    with xlsxwriter.Workbook(path) as workbook:
        workbook.set_properties({"created": datetime(close.year, close.month, close.day)})
        for line in (name for name in insurer.LOSS_RATIOS if name not in EXPORTED):
            own = known[known.line == line]
            triangle = quarterly_triangle if line == BY_QUARTER else yearly_triangle
            amounts = {"paid": own.paid, "incurred": own.paid + own.change_in_reserve}
            for role, movements in amounts.items():
                title = f"{line}: cumulative {role} claims, {own.currency.iloc[0]}"
                write_sheet(workbook, f"{line} {role}", title, triangle(own, movements, close))
        by_quarter = [BY_QUARTER, *EXPORTED]
        yearly = premium.drop(columns=by_quarter).loc[insurer.FIRST_SHOWN :]
        title = "Gross earned premium: Poland in PLN, the others in EUR"
        write_sheet(workbook, "Premium", title, yearly.rename_axis("Year"))
        title = "Gross earned premium, EUR"
        write_sheet(workbook, "Quarterly premium", title, spread(premium[by_quarter], close))


def main(folder=Path(__file__).parent):
    rows = book()
    for quarter, day in CLOSES.items():
        close, place = pd.Timestamp(day), folder / quarter
        known = rows[rows.transaction_date <= close]
        place.mkdir(exist_ok=True)
        write_export(known, place / "claims.csv")
        write_workbook(known, insurer.premium(rows, close), close, place / "triangles.xlsx")


if __name__ == "__main__":
    main()
