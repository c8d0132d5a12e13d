"""A book with no noise: the same claims in every month, each paid after an exponential delay."""

import numpy as np

from tests.change.runs import stored

FIRST_YEAR, YEARLY = 2006, 1200.0
MONTHS = {"2025-12-31": 240, "2026-03-31": 243, "2026-06-30": 246, "2026-09-30": 249}
MONTHS["2026-12-31"] = 252
LAYOUTS = ("partial", "same_age", "annual_by_quarter", "quarterly")
REPORTED = 3  # claims are reported this many times as fast as they are paid


def developed(age, length, delay):
    """Of an origin period of `length` months, by this age. `delay` is the mean, in months."""
    running = np.minimum(age, length)
    left = delay * (np.exp(-(age - running) / delay) - np.exp(-age / delay))
    return YEARLY / 12 * (running - left)


def outstanding(delay):
    return YEARLY / 12 * delay


def table(now, layout, delay):
    """Headed by the columns' numbers, as a spreadsheet is."""
    length = 3 if layout == "quarterly" else 12
    step = 12 if layout in ("partial", "same_age") else 3
    rows = []
    for start in range(0, now, length):
        first = (now - 1) % step + 1 if layout == "same_age" else step
        ages = np.minimum(np.arange(first, now - start + step, step), now - start)
        year = FIRST_YEAR + start // 12
        label = f"{year}Q{start % 12 // 3 + 1}" if length == 3 else str(year)
        rows.append([label, *map(repr, developed(ages, length, delay).tolist())])
    width = len(rows[0])
    lines = [["origin", *map(str, range(1, width))], *(r + [""] * (width - len(r)) for r in rows)]
    return "".join(",".join(line) + "\n" for line in lines)


def line(folder, day, layout, delay=18, **keys):
    now = MONTHS[day]
    options = {
        "partial": {"last_diagonal": "partial"},
        "same_age": {"first_age": (now - 1) % 12 + 1},
        "annual_by_quarter": {"development_period": "quarter"},
        "quarterly": {},
    }[layout]
    files = {}
    for role, mean in (("paid", delay), ("incurred", delay / REPORTED)):
        (folder / f"{role}-{day}.csv").write_text(table(now, layout, mean))
        files[role] = {"file": f"{role}-{day}.csv", "cumulative": True, **options}
    length = 3 if layout == "quarterly" else 12
    earned = [min(now - start, length) * YEARLY / 12 / 0.75 for start in range(0, now, length)]
    return {"name": "Steady", "segment": "motor_liability", "earned_premium": earned} | files | keys


def closed(folder, day, layout, delay=18, portfolio=None, **keys):
    own = line(folder, day, layout, delay, **keys)
    return stored(folder, own, valuation_date=day, methods=["mack"], **portfolio or {})
