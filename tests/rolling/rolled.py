"""Portfolio files typed by hand, and what a roll makes of them."""

from datetime import date

from solvency.rolling.roll import roll_portfolio
from tests.portfolio.files import write_text

HEAD = "name: Test\nvaluation_date: 2025-12-31\nlines:\n"
PAID = "{file: motor_paid.csv, cumulative: true}"  # 2016 to 2025, at 12 to 120 months
MARCH = date(2026, 3, 31)


def line(*keys, name="Motor", paid=PAID):
    typed = (f"name: {name}", "segment: motor_liability", f"paid: {paid}", *keys)
    return "  - " + "\n".join(typed).replace("\n", "\n    ") + "\n"


def roll(folder, text, day=MARCH):
    return roll_portfolio(write_text(folder / "old", text), folder / "new", day)


def rolled_text(folder, text, day=MARCH):
    return roll(folder, text, day).content.decode().replace("\r\n", "\n")


def write_data(folder, name, text):
    (folder / "old").mkdir(exist_ok=True)
    (folder / "old" / name).write_text(text)


def staircase(headings, origins=range(2021, 2026)):
    """A cumulative triangle with five origins."""
    rows = [["origin", *headings]]
    for age, origin in enumerate(origins):
        rows.append([origin, *(100 + age + 60 * k - 5 * k * k for k in range(5 - age))])
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
