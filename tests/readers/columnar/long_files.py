"""Long files of many kinds, most with a blemish or two, and the options to read them with."""

import random
from datetime import date, timedelta

from tests.readers.files import text_of

AMOUNTS = [
    "{:.2f}".format,
    "{:.0f}".format,
    "{:,.0f}".format,
    lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda x: f"({-x:,.2f})" if x < 0 else f"€ {x:,.2f}" if x else "-",
    lambda x: f"{x / 1000:.3f}",
]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%Y-%m-%d {}:15:00", "%d %b %Y", "%Y", "%Y-%m"]
SLIPS = ["", "", "ten", "#REF!", "Total", "1,5", "2.5", "NA", "1e40", "31/31/2020", "2031", "5%"]


def long_file(seed):
    draw = random.Random(seed)
    cumulative = draw.random() < 0.4
    rows, columns = (_loss_run if cumulative else _payments)(draw)
    options = {"cumulative": cumulative, "valuation_date": draw.choice([None, "2023-12-31"])}
    if draw.random() < 0.6:
        options["columns"] = columns
    if draw.random() < 0.6:
        options["where"] = {"line": draw.choice(["motor", "MOTOR", ["Motor", "Home"], "Marine"])}
    for _ in range(draw.choice([0, 0, 1, 1, 2])):
        _blemish(rows, draw)
    return text_of(rows, draw.choice(",,;\t")), options


def _payments(draw):
    amount, form = draw.choice(AMOUNTS), draw.choice(DATES)
    rows = [["Claim", "Line", "Accident date", "Payment date", "Paid", "Status"]]
    for claim in range(60):
        day = date(2019, 1, 1) + timedelta(draw.randrange(1800))
        line, loss = draw.choice(["Motor", "Motor ", "Home"]), f"{day:{form}}".format(claim % 24)
        for _ in range(4):
            paid = min(day + timedelta(draw.randrange(900)), date(2023, 12, 31))
            cells = [f"{paid:{form}}".format(draw.randrange(24)), amount(draw.uniform(-500, 9000))]
            rows.append([f"C{claim}", line, loss, *cells, draw.choice(["Open", "Closed"])])
    return rows, {"origin": "accident date", "valuation": "payment date", "value": "paid"}


def _loss_run(draw):
    amount, dated, by_claim = draw.choice(AMOUNTS), draw.random() < 0.5, draw.random() < 0.6
    time = "Valuation" if dated else "Development"
    rows = [["Claim", "Line", "Origin", time, "Paid"]]
    for line in ("Motor", "Home"):
        for year in range(2019, 2024):
            for claim in range(3 if by_claim else 1):
                for age in range(claim % 2, 2024 - year):
                    when = f"{year + age}-12-31" if dated else age + 1
                    paid = amount(1000 * (age + 1) + draw.uniform(0, 900))
                    rows.append([f"{line[0]}{year}{claim}", line, year, when, paid])
    columns = {"origin": "origin", time.lower(): time, "value": "paid"}
    if by_claim:
        return rows, columns | {"claim": "claim"}
    return [row[1:] for row in rows], columns


def _blemish(rows, draw):
    at, width = draw.randrange(2, len(rows)), max(map(len, rows))
    kind, column = draw.randrange(12), draw.randrange(width)
    if kind < 3 and column < len(rows[at]):
        rows[at][column] = draw.choice(SLIPS)
    elif kind == 3:
        rows.insert(at, draw.choice([[], ["Source: ledger"], [*rows[0]], [*rows[at]]]))
    elif kind == 4:
        rows.insert(at, [draw.choice(["Total", ""]), *[""] * (width - 3), "123", ""])
    elif kind == 5:
        rows[:0] = [["Claims paid"], []]
    elif kind == 6:
        rows += [[*row] for row in rows[draw.choice([1, at]) :]]
    elif kind == 7:
        del rows[at]
    elif kind == 8:
        rows[at].append(draw.choice(["234", "see note"]))
    elif kind == 9:
        rows[at][:1] = [draw.choice(['"open', "c1", " M20190"])]
    else:  # written once for its block, as in a pivot table
        full = [row for row in rows if len(row) == width]
        for row, above in list(zip(full[1:], [row[column] for row in full], strict=False)):
            row[column] = "" if row[column] == above else row[column]
