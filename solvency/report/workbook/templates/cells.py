"""templates.csv: a row for each filled cell, for a filing tool to import."""

import csv
import io
from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext

from solvency.report.workbook.layout import Percent, Value
from solvency.report.workbook.templates.form import CodedTable, Template

_KEYS = ("Z0010", "Z0020", "Z0030", "Z0040")
_HEADINGS = ("template", "row", "column", *_KEYS, "value", "unit", "date")
_UNITS = {"percent": "ratio", "factor": "ratio", "count": "code", "text": "code"}


def cells_bytes(templates: Sequence[Template], unit: float) -> bytes:
    """Amounts are filed in single units of currency, so the sheets' are multiplied by `unit`.

    No name of the user's is written, only codes, so nothing here can be taken for a formula.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_HEADINGS)
    for template in templates:
        for form in template.forms if template.code else ():
            writer.writerows((template.code, *cell) for cell in _cells(form, unit))
    return text.getvalue().encode()


def _cells(form: CodedTable, unit: float) -> Iterator[tuple[object, ...]]:
    area, keys = form.area, [form.keys.get(key) for key in _KEYS]
    for row in area.rows:
        for value, column, (_, kind) in zip(row, area.codes, area.columns, strict=False):
            if column is None or value is None:
                continue
            if isinstance(value, Percent):
                value, kind = value.value, "percent"
            scale, name = (unit, form.currency) if kind == "amount" else (1, _UNITS[kind])
            yield row[1], column, *keys, _written(value, scale), name, form.day


def _written(value: Value, scale: float) -> str:
    """Every digit, with no exponent. In decimals, as floats make 1.001 x 1000 a little less."""
    if isinstance(value, str):
        return value
    assert isinstance(value, int | float)
    with localcontext(prec=40):
        exact = Decimal(repr(float(value))) * Decimal(repr(float(scale)))
        return f"{exact.normalize():f}" if exact else "0"
