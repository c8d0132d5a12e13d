"""A December close and the March one after it, whose latest diagonal is partial."""

import numpy as np

from tests.portfolio import files

# Origins 2020 to 2025 at their year ends, and what each of them and 2026 stood at in March.
PAID = (
    (1000, 1800, 2200, 2400, 2480, 2500),
    (1100, 2050, 2450, 2700, 2780),
    (1150, 2000, 2500, 2710),
    (1300, 2400, 2880),
    (1250, 2200),
    (1400,),
)
MARCH = (2503, 2787, 2741, 2966, 2355, 1733, 111)


def write(folder, *, march, columns=None, **keys):
    """Motor, paid and incurred, beside a line with no triangle. `columns` makes a trapezoid."""
    rows = [[*a, b] for a, b in zip((*PAID, ()), MARCH, strict=True)] if march else PAID
    paid = np.array([[*row, *[np.nan] * (len(rows) - len(row))] for row in rows])[:, :columns]
    folder.mkdir(parents=True)
    files.write_triangle(folder / "paid.csv", paid, 2020)
    files.write_triangle(folder / "incurred.csv", paid + 5 * np.arange(len(rows))[:, None], 2020)
    sources = {
        role: files.source(role) | {"last_diagonal": "partial"} for role in ("paid", "incurred")
    }
    day = "2026-03-31" if march else "2025-12-31"
    lines = files.line(file=None, **sources), files.legal_line(900)
    usual = {"valuation_date": day, "currency": "EUR", "discount": 0.03, "methods": ["mack"]}
    return files.write(folder, *lines, **usual | keys)
