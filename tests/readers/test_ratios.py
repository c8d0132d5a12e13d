"""Loss ratios must not pass for money."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solvency import Triangle, read_triangle
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from tests.readers.files import EXPECTED, ROWS, YEARS, same_amounts, wide, write_xlsx

PREMIUMS = [4000, 5000, 2500, 6000]
STYLES = {
    "fractions": lambda ratio: round(ratio, 6),
    "points": lambda ratio: round(100 * ratio, 4),
    "signs": lambda ratio: f"{ratio:.2%}",
    "French": lambda ratio: f"{100 * ratio:.2f} %".replace(".", ","),
}


def ratios(style=STYLES["fractions"], heading="Premium"):
    rows = zip(YEARS, PREMIUMS, ROWS, strict=True)
    body = ([year, premium, *(style(v / premium) for v in row)] for year, premium, row in rows)
    return [["Year", heading, 12, 24, 36, 48], *body]


def listed(rows):
    body = ([row[0], j + 1, row[1], v] for row in rows[1:] for j, v in enumerate(row[2:]))
    return [["origin", "dev", "premium", "loss_ratio"], *body]


def alone(rows):
    return [[row[0], *row[2:]] for row in rows]


def is_expected(triangle):
    return np.allclose(triangle.values, EXPECTED.values, equal_nan=True) and not triangle.warnings


def test_a_reinsurers_workbook_is_multiplied_out():
    path = Path(__file__).parent / "cases/loss-ratios-as-amounts/triangle.xlsx"

    paid = read_triangle(path, cumulative=True, ratio_to="Earned premium")

    assert reserve_of(Book(paid=paid)).total == pytest.approx(1698.106781, rel=1e-8)


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
@pytest.mark.parametrize("layout", [list, listed], ids=["wide", "long"])
def test_ratios_are_refused_until_their_premium_is_named(read, refusal, style, layout):
    rows = [["Paid loss ratios"], *layout(ratios(style))]

    assert "`ratio_to` to 'premium'" in refusal(rows, separated_by=";").lower()
    assert is_expected(read(rows, separated_by=";", ratio_to="premium"))


def test_increments_and_frames(read):
    header, *body = ratios()
    increments = [header, *([*row[:2], *np.diff(row[2:], prepend=0).round(6)] for row in body)]
    frame = pd.DataFrame([dict(zip(header, row, strict=False)) for row in body])

    assert is_expected(read(increments, cumulative=False, ratio_to="Premium"))
    assert is_expected(Triangle.from_frame(frame, ratio_to="Premium"))


def test_each_sign_of_ratios_is_enough(read, refusal, tmp_path):
    def as_percentages(book):
        for row in book["Paid"]["B2:E5"]:
            for cell in row:
                cell.number_format = "0.0%"

    assert "loss ratios" in refusal(ratios())
    assert "loss ratios" in refusal([["Paid, as % of premium"], *alone(ratios(STYLES["points"]))])
    assert "percentages" in refusal(alone(ratios(STYLES["signs"])))
    assert "percentages" in refusal(write_xlsx(tmp_path, as_percentages, Paid=alone(ratios())))
    assert "loss ratios" in refusal(ratios(STYLES["points"]))
    assert "may be loss ratios" in read(write_xlsx(tmp_path, ULR=alone(ratios()))).warnings[0]


def test_money_is_still_money(read):
    millions = wide(amount=lambda value: value / 1000)
    beside = [[row[0], 4.5 if i else "Premium", *row[1:]] for i, row in enumerate(millions)]
    percentages = alone(ratios(STYLES["signs"]))

    assert read(millions).warnings == read(beside).warnings == ()
    assert read([["Paid, 100% of the risk"], *millions]).warnings == ()
    assert is_expected(read([["Paid claims and loss ratios"], *wide(), [], *percentages]))
    assert same_amounts(read(ratios(), ratio_to="none"), read(alone(ratios())).values)


def test_ratios_that_cannot_be_multiplied_out(refusal):
    blank, bare = ratios(), ratios(STYLES["signs"])
    blank[2][1], bare[2][3] = "", 43

    assert "B3 needs a premium" in refusal(blank, ratio_to="Premium")
    assert "D3" in refusal(bare, ratio_to="Premium")
    assert "headings are 'Year', 'Premium'" in refusal(ratios(), ratio_to="GWP")
    assert "% sign" in refusal(ratios(lambda ratio: 10 * ratio), ratio_to="Premium")
    assert "not ratios" in refusal(ratios(lambda ratio: 4000 * ratio), ratio_to="Premium")


@pytest.mark.parametrize(("title", "unit", "premium"), [("EUR m", 1000, 90), ("Paid", 20, 180_000)])
def test_small_amounts_beside_premium_in_another_unit_are_read(read, title, unit, premium):
    small = wide(amount=lambda value: value / unit)
    beside = [[row[0], premium if i else "Premium", *row[1:]] for i, row in enumerate(small)]

    paid = read([[title], *beside])

    assert same_amounts(paid, EXPECTED.values / unit) and "may be loss ratios" in paid.warnings[0]
