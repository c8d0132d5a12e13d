"""Rows that share a cell: claims, covers and kinds that must not be mixed."""

import numpy as np
import pytest

from tests.readers.files import EXPECTED, ROWS, YEARS, long, same_amounts, wide

HEADER, *BODY = long()
NAN = np.nan
RUNS = [
    ["Claim No", "Date of loss", "As at", "Paid"],
    [7, "2021-03-14", "2021-12-31", 10],
    [7, "2021-03-14", "2022-12-31", 30],
    [8, "2021-11-20", "2022-12-31", 5],
    [7, "2021-03-14", "2023-12-31", 30],
    [8, "2021-11-20", "2023-12-31", 9],
    [9, "2022-06-02", "2023-12-31", 4],
    [7, "2021-03-14", "2024-12-31", 31],
    [8, "2021-11-20", "2024-12-31", 9],
    [9, "2022-06-02", "2024-12-31", 6],
    [12, "2024-01-17", "2024-12-31", 2],
]
OF_RUNS = [[10, 35, 39, 40], [0, 4, 6, NAN], [0, 0, NAN, NAN], [2, NAN, NAN, NAN]]
BOTH = {"cover": ["Injury", "damage"]}


def covers(names=("Injury", "Damage", "Glass"), heading="cover"):
    return [[heading, *HEADER], *([name, *row] for name in names for row in BODY)]


def payments(heading, name):
    """Three payments in each cell."""
    body = ([name(o, k), o, j, 10 * k + 99 // j**3] for o, j, _ in BODY for k in range(3))
    return [[heading, *HEADER], *body]


def test_a_loss_run_adds_up_and_is_zero_before_a_claim_is_reported(read):
    assert same_amounts(read(RUNS), OF_RUNS)


def test_claims_under_an_unknown_heading_are_named_by_the_user(read, refusal):
    rows = payments("Szkoda", lambda origin, k: f"{origin}/{k}")

    assert "columns: {claim" in refusal(rows) and "where" not in refusal(rows)
    assert read(rows, columns={"claim": "Szkoda"}).values[0, 0] == 327


def test_a_claim_that_is_repeated_dropped_or_blank_is_refused(refusal):
    assert "repeats" in refusal([*RUNS, RUNS[3]])
    assert "'7' has no amount for origin 2021 at 48" in refusal(RUNS[:7] + RUNS[8:])
    assert "'7' has no amount for origin 2021 at 36" in refusal(RUNS[:4] + RUNS[7:])
    assert "D4" in refusal([*RUNS[:3], [*RUNS[3][:3], ""], *RUNS[4:]])


def test_gross_and_net_rows_of_a_claim_are_not_added(read, refusal):
    rows = [["Basis", *RUNS[0]], *([basis, *r] for r in RUNS[1:] for basis in ("Gross", "Net"))]

    assert "`where` to choose a 'Basis'" in refusal(rows)
    assert same_amounts(read(rows, where={"Basis": "Net"}), OF_RUNS)


def test_a_count_of_claims_is_no_claim_number(refusal):
    rows = [[*row, i or "Claim number"] for i, row in enumerate(covers())]

    assert "several triangles" in refusal(rows, columns={"value": "value"})


def test_listed_covers_add_up_in_any_layout(read):
    names = ("Injury", "Damage", "Glass")
    rows = [["cover", *wide()[0]]]
    rows += [[name * (i == 0), *row] for name in names for i, row in enumerate(wide()[1:])]

    assert same_amounts(read(covers(), where=BOTH), 2 * EXPECTED.values)
    assert same_amounts(read(rows, where=BOTH), 2 * EXPECTED.values)
    assert same_amounts(read(rows, where=BOTH, cumulative=False), 2 * EXPECTED.values.cumsum(1))


def test_covers_must_be_whole(read, refusal):
    rows = covers()
    late = [row for row in rows if row[:2] != ["Damage", 2021]]

    assert "'Injury' has no amount for origin 2021 at 48" in refusal(
        rows[:4] + rows[5:], where=BOTH
    )
    assert "for 'cover' 'Injury'" in refusal([*rows, rows[1]], where=BOTH)
    assert "'Damage' for origin '2021'" in read(late, where=BOTH).warnings[0]


def test_open_and_closed_amounts_to_date_add_up(read):
    assert same_amounts(read(covers(("Open", "Closed"), "status")), 2 * EXPECTED.values)


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("claim", lambda origin, k: f"C{origin}{k}"),
        ("Claim number", lambda origin, k: k + 1),
        ("N° sinistre", lambda origin, k: 10 * origin + k),
        ("Szkoda", lambda origin, k: f"S-{origin}-{k}"),
        ("policy_no", lambda origin, k: f"P{k}"),
        ("status", lambda origin, k: ["Open", "Closed", "Re-opened"][k]),
        ("state", lambda origin, k: "OCC"[k]),
        ("Statut", lambda origin, k: ["Ouvert", "Clos", "Clos"][k]),
        ("is_closed", lambda origin, k: "YNN"[k]),
    ],
)
def test_payments_of_different_claims_draw_no_advice_to_drop_some(read, heading, name):
    triangle = read(payments(heading, name), cumulative=False)

    assert triangle.warnings == ()
    assert triangle.values[0, 0] == 327


@pytest.mark.parametrize("kinds", [("Paid", "Incurred", "Case"), ("Approved", "Void", "Open")])
def test_payments_of_different_measures_still_draw_a_warning(read, kinds):
    rows = payments("status", lambda _, k: kinds[k])

    assert "different kinds" in read(rows, cumulative=False).warnings[0]


@pytest.mark.parametrize("cell", [(2021, 2), (2021, 4), (2024, 1)])
def test_a_payment_with_no_amount_is_named(refusal, cell):
    assert "cell C12" in refusal([*long(), [*cell, ""]], cumulative=False)


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize("origin", [lambda year: year - 2020, lambda year: f"2024Q{year - 2020}"])
def test_books_with_unlike_origins_need_where(read, refusal, origin, cumulative):
    rows = [[*HEADER, "book"], *([*row, "Motor"] for row in BODY)]
    rows += [[origin(year), *rest, "Marine"] for year, *rest in BODY]

    assert "`where` to choose a 'book'" in refusal(rows, cumulative=cumulative)
    assert read(rows, where={"book": "Motor"}) == EXPECTED


@pytest.mark.parametrize("cumulative", [True, False])
def test_the_latest_position_alone_is_refused(refusal, cumulative):
    latest = list(zip(YEARS, ROWS, strict=True))
    by_age = [HEADER, *([year, len(row), row[-1]] for year, row in latest)]
    by_date = [["AY", "As at", "Paid"], *([year, "2024-12-31", row[-1]] for year, row in latest)]
    across = [wide()[0], *([year, *[""] * (len(row) - 1), row[-1]] for year, row in latest)]

    for rows in (by_age, by_date, across):
        assert "one diagonal" in refusal(rows, cumulative=cumulative)
