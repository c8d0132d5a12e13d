"""A column has one precision where it can, and one decimal point where it cannot."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvency.report.blocks import Cell, Row
from solvency.report.columns import lined_up
from solvency.report.formats import Formats

MILLIONS = Formats(currency="EUR", unit=1e6).scaled_for(116)


def column(figures):
    rows = lined_up([Row([figure]) for figure in figures])
    return [row.cells[0].replace("\u2007", "_").replace("\u202f", "_") for row in rows]


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ([(115.9, 1.3), (144.2, 0)], ["116", "144"]),
        ([(30.4, 0.5), (5.6, 0.07)], ["30", "6"]),
        ([(30.4, 0.5), (1.4, 0.02), (0, 0)], ["30__", "1.4", "0__"]),
        ([(30.4, 0.5), (0.02, 0)], ["30__", "<0.1"]),
        ([(44.1, 0), (144.2, 0)], ["44.1", "144.2"]),
        ([(1234, 40), (44.1, 0)], ["1,200", "44"]),
    ],
)
def test_amounts(amounts, expected):
    assert column(MILLIONS.amount(*amount) for amount in amounts) == expected


def test_shares():
    shares = [MILLIONS.share(22.4, 100, 0.2), MILLIONS.share(27.2, 100, 0.4)]
    assert column(shares) == ["22%", "27%"]
    assert column([*shares, MILLIONS.share(-0.3, 100)]) == ["22%__", "27%__", "−0.3%"]


def test_a_wild_figure_leaves_the_headline_two_digits():
    formats = MILLIONS.scaled_for(8.3)
    assert column([formats.amount(8.31, 0.09), formats.amount(250, 30)]) == ["8.3", "250__"]


def test_an_exact_figure_in_the_files_unit_keeps_its_digits():
    formats = MILLIONS.as_entered(190.7)
    assert column([formats.amount(46.5), formats.amount(42.4, 1.3)]) == ["46.5", "42__"]


def test_a_cell_keeps_its_style_and_words_are_left_alone():
    rows = [Row([Cell(MILLIONS.amount(144.2), "chosen")], "total"), Row(["2.50"])]
    assert lined_up([*rows, Row([MILLIONS.amount(115.9, 1.3)])])[:2] == [
        Row([Cell("144", "chosen")], "total"),
        Row(["2.50"]),
    ]


@given(st.lists(st.tuples(st.floats(0.1, 900), st.floats(0, 20)), min_size=1, max_size=6))
def test_lining_up_adds_no_digit_and_moves_no_figure_far(amounts):
    alone = [MILLIONS.amount(*amount) for amount in amounts]
    for (value, error), before, after in zip(amounts, alone, column(alone), strict=True):
        shown = after.rstrip("_")
        assert len(shown.partition(".")[2]) <= before.decimals
        if shown != before:
            read = 0 if shown.startswith("<") else float(shown.replace(",", ""))
            assert abs(read - value) <= max(value / 10, error) * 1.001


def test_a_share_stops_at_its_error_and_is_not_rounded_to_nothing():
    assert MILLIONS.share(4691, 100, 1000) == "5,000%"
    assert MILLIONS.share(-0.04, 100) == "≈0"
    portions = [MILLIONS.portion(share) for share in (0, 1e-4, 0.5, 0.9999, 1)]
    assert portions == ["0.0%", "<0.1%", "50.0%", ">99.9%", "100.0%"]
