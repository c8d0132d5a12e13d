"""Write the stored run that uses every key: python -m tests.stored.source.make FOLDER

The two portfolio files beside this one are run on a small simulated book. A folder that has been
released is never written again: give a new one.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
import xlsxwriter

from benchmarks import insurer

FIRST_YEAR = 2019
LISTED = ["Poland", "Property"]
SHORT_DATE = "%d/%m/%Y"


def triangles(rows, close):
    """Paid and incurred, in thousands."""
    movements = (rows.paid, rows.paid + rows.change_in_reserve)
    return [(insurer.year_end_triangle(rows, one, close) / 1000).round() for one in movements]


def write_triangles(known, premium, close, folder):
    paid, incurred = triangles(known[known.line == "Motor liability"], close)
    with pd.ExcelWriter(folder / "motor.xlsx", engine="xlsxwriter") as workbook:
        paid.to_excel(workbook, sheet_name="Paid")
        (incurred - paid).to_excel(workbook, sheet_name="Case")
    paid, incurred = triangles(known[known.line == "General liability"], close)
    for side, share in (("liability", 1), ("liability_net", 0.9)):
        tables = {"paid": paid, "incurred": incurred, "case": incurred - paid}
        tables["paid_to_date"] = paid.ffill(axis=1).iloc[:, -1].rename("Paid")
        for name, table in tables.items():
            (share * table).to_csv(folder / f"{side}_{name}.csv", float_format="%.0f")
    paid, _ = triangles(known[known.line == "Motor damage"], close)
    cells = paid.rename_axis(index="Year", columns="Lag").stack().dropna()
    cells.rename("Paid").to_csv(folder / "damage.csv", float_format="%.0f")
    ratios = paid.div(premium["Motor damage"], axis=0).round(4)
    ratios.insert(0, "Premium", premium["Motor damage"])
    ratios.rename_axis("Year").to_csv(folder / "damage_ratios.csv")


def write_loss_runs(known, close, folder):
    """Some claims as each stood at this time of every year, written the German way."""
    rows = known[(known.line == "Motor damage") & (known.accident_date.dt.year >= 2023)]
    rows = rows[rows.claim_id % 4 == 0]
    rows = rows.assign(Jahr=rows.accident_date.dt.year, Stand=rows.paid + rows.change_in_reserve)
    days = pd.date_range(end=close, periods=4, freq="12ME")
    runs = {
        day: rows[rows.transaction_date <= day].groupby(["claim_id", "Jahr"]).Stand.sum() / 1000
        for day in days
    }
    pd.concat(runs, names=["Stichtag"]).round(1).reset_index().assign(Sparte="Flotte").to_csv(
        folder / "fleet.csv", sep=";", decimal=",", date_format=SHORT_DATE, index=False
    )


def write_listing(known, folder):
    """In three files, one of each format."""
    rows = known[known.line.isin(LISTED)].drop(columns="currency")
    year = rows.transaction_date.dt.year
    rows[year < 2024].to_parquet(folder / "old.parquet", index=False)
    rows[year == 2024].to_excel(folder / "2024.xlsx", sheet_name="Claims", index=False)
    rows[year > 2024].to_csv(folder / "new.csv", date_format=SHORT_DATE, index=False)


def write_curves(close, folder):
    """Invented rates, in the layout of EIOPA's monthly file."""
    book = folder / f"EIOPA_RFR_{close:%Y%m%d}_Term_Structures.xlsx"
    with xlsxwriter.Workbook(book) as workbook:
        for name, rate in (("RFR_spot_no_VA", 0.05), ("RFR_spot_with_VA", 0.051)):
            sheet = workbook.add_worksheet(name)
            sheet.write_row("B2", ["Main menu", "Poland"])
            sheet.write_column("B11", range(1, 151))
            sheet.write_column("C11", [rate] * 150)
    with zipfile.ZipFile(folder / f"EIOPA_RFR_{close:%Y%m%d}.zip", "w") as archive:
        archive.write(book, book.name)


def write_data(rows, close, folder):
    known = rows[rows.transaction_date <= close]
    premium = insurer.premium(rows, close) / 1000
    premium.to_csv(folder / "premium.csv", float_format="%.0f")
    write_triangles(known, premium, close, folder)
    write_loss_runs(known, close, folder)
    write_listing(known, folder)
    write_curves(close, folder)
    (folder / "patterns.csv").write_text(
        "Months,Liability\n12,2%\n24,8%\n36,18%\n48,30%\n60,45%\n72,58%\n84,70%\n120,90%\n180,100%\n"
    )


def solvency(*arguments):
    subprocess.run([sys.executable, "-m", "solvency", *map(str, arguments)], check=True)


def main(out):
    rows = insurer.book(seed=1, claims=0.2)
    rows = rows[rows.accident_date.dt.year >= FIRST_YEAR]
    with tempfile.TemporaryDirectory() as scratch:
        for name, day in (("december", "2025-12-31"), ("march", "2026-03-31")):
            (folder := Path(scratch, name)).mkdir()
            shutil.copyfile(Path(__file__).with_name(f"{name}.yaml"), folder / "portfolio.yaml")
            write_data(rows, pd.Timestamp(day), folder)
        december, march, previous = (Path(scratch, one) for one in ("december", "march", "run"))
        flags = ("--format", "json", "--force", "--out")
        solvency("run", december / "portfolio.yaml", *flags, previous)
        solvency("run", march / "portfolio.yaml", *flags, out, "--previous", previous)
    solvency("verify", out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    main(parser.parse_args().folder)
