"""The templates as another program reads them: from the CSV file, and from the sheets."""

import csv
import io
import re

from solvency.report.workbook import templates
from solvency.report.workbook.templates.cells import cells_bytes


def csv_rows(results):
    text = cells_bytes(templates.filled(results), results.unit).decode()
    return list(csv.DictReader(io.StringIO(text)))


def cells(results, template, business="", currency="Total"):
    """By row and column code, in units of currency."""
    keys = (template, str(business), currency if business else "")
    return {
        (row["row"], row["column"]): float(row["value"])
        for row in csv_rows(results)
        if (row["template"][:7], row["Z0010"], row["Z0030"]) == keys and row["unit"] != "code"
    }


def between(found, first, last):
    return {key: value for key, value in found.items() if first <= key[1] <= last}


def notes(results, name):
    sheet = next(one for one in templates.sheets(results) if one.name == name)
    return "\n".join([*sheet.notes, *sheet.footnotes])


def on_sheet(sheet):
    """Each filled cell, with the Z0010 and Z0030 of its table's title."""
    keys, codes = ("", ""), ()
    for row in sheet.iter_rows(values_only=True):
        if title := re.search(r"\(Z0010: (\d+)(?:, Z0030: (\w+))?\)", str(row[0])):
            keys = title[1], title[2] or "Total"
        elif re.fullmatch(r"C\d{4}", str(row[2])):
            codes = row
        elif re.fullmatch(r"R\d{4}", str(row[1])):
            for code, value in zip(codes[2:], row[2:], strict=True):
                if value is not None:
                    yield (sheet.title[:7], row[1], code, *keys), value
