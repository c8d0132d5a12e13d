"""Wide and calendar tables: what surrounds them, and what must never be guessed."""

from datetime import date

import numpy as np
import pytest

from tests.readers.files import EXPECTED, ROWS, YEARS, same_amounts, text_of, wide, write_xlsx

HEADER, *BODY = wide()
FULL = [row + [""] * (5 - len(row)) for row in wide()]
OTHER = wide(amount=lambda value: 2 * value)
CALENDAR = [["AY", *YEARS], *([y, *[""] * i, *ROWS[i]] for i, y in enumerate(YEARS))]
ACROSS = [list(column) for column in zip(*CALENDAR, strict=True)]


def padded(filler):
    return [HEADER, *(row + [filler] * (5 - len(row)) for row in BODY)]


def changed(row, column, value):
    rows = [list(each) for each in FULL]
    rows[row][column] = value
    return rows


SAME = {
    "titles and offset": [
        ["Motor 2024"],
        ["As at", "31/12/2024"],
        [],
        *(["", "", *r] for r in FULL),
    ],
    "blank rows": [each for row in FULL for each in (row, [])],
    "blank columns": [[each for cell in row for each in (cell, "")] for row in FULL],
    "shuffled rows": [HEADER, BODY[2], BODY[0], BODY[3], BODY[1]],
    "reversed columns": [[row[0], *row[:0:-1]] for row in FULL],
    "origins last": [[*row[1:], row[0]] for row in FULL],
    "mirrored": [row[::-1] for row in FULL],
    "dashes for units": [HEADER, ["", "-", "-", "-", "-"], *BODY],
    "row counter": [[i or "", *row] for i, row in enumerate(FULL)],
    "premium first": [
        [r[0], 9000 + 77 * i if i else "Premium", *r[1:]] for i, r in enumerate(FULL)
    ],
    "latest last": [[*row, 7 * i or "Latest"] for i, row in enumerate(FULL)],
    "unheaded totals": [[*row, 7 * i or ""] for i, row in enumerate(FULL)],
    "comments": [[*row, "checked" if i else "Comment"] for i, row in enumerate(FULL)],
    "dated footer": [*FULL, [], ["15/01/2025"]],
    "exponents": [[f"{c:E}" if isinstance(c, int) else c for c in row] for row in FULL],
    "nulls as padding": text_of(FULL).replace("origin", "origin\0\0"),
    "total row": [*FULL, ["Total", 5150, 6250, 4800, 2400]],
    "unlabelled total": [*FULL, ["", 5150, 6250, 4800, 2400]],
    "total first": [HEADER, ["Gesamt", 5150, 6250, 4800, 2400], *BODY],
    "factors row": [*FULL, [], ["LDF", 1.7, 1.2, 1.04]],
    "factors table": [*FULL, [], ["Link ratios"], HEADER, [2021, 1.7, 1.2], [2022, 1.8, 1.1]],
    "spans of factors": [*FULL, [], ["AY", "12-24", "24-36"], [2021, 1.7, 1.2], [2022, 1.8, 1.1]],
    "premium table below": [*FULL, [], ["Year", "Premium"], *([year, 9000] for year in YEARS)],
    "premium table above": [["Year", "Premium"], *([year, 9000] for year in YEARS), [], *FULL],
    "header on each page": [HEADER, *BODY[:2], HEADER, *BODY[2:]],
    "two header rows": [["Period", 1, 2, 3, 4], *wide(headings=(12, 24, 36, 48))],
    "years over ages": [["", *YEARS], *FULL],
    "banner": [["Accident year", "Development year", "", "", "", "Total"], *wide(corner="")],
    "no corner": [HEADER[1:], *BODY],
    "no header": BODY,
    "transposed": [list(column) for column in zip(*FULL, strict=True)],
    "zeros": padded(0),
    "dashes": padded("-"),
    "#N/A": padded("#N/A"),
    "spare template": [[*HEADER, 5, 6], *BODY, [2025], [2026]],
    "template of zeros": [[*HEADER, 5], *([*r, 0] for r in padded(0)[1:]), [2025, 0, 0, 0, 0, 0]],
    "errors": padded("#DIV/0!"),
    "German errors": padded("#WERT!"),
    "row names": [HEADER, *([i + 1, *row] for i, row in enumerate(padded("NA")[1:]))],
    "link ratios by bands": [*FULL, [], ["AY", "0-1", "1-2"], [2021, 1.7, 1.2], [2022, 1.8, 1.1]],
    "link ratios like years": [
        *FULL,
        [],
        ["AY", "1-2", "2-3"],
        [2021, "2.021", "2.022"],
        [2022, "2.023"],
    ],
    "calendar": CALENDAR,
    "calendar with separators": [[f"{c:,}" if c in YEARS else c for c in row] for row in CALENDAR],
    "calendar with errors": [[cell or "#VALUE!" for cell in row] for row in CALENDAR],
    "calendar, origins across": ACROSS,
    "origins across, zeros and totals": [
        ["Paid"],
        *([*(cell or 0 for cell in row), 7 * i or "Total"] for i, row in enumerate(ACROSS)),
        ["Total", 1, 2, 3, 4, 10],
    ],
    "origins across, dates down": [ACROSS[0], *([f"{y}-12-31", *r] for y, *r in ACROSS[:0:-1])],
    "bands down": [*zip(["AY", "0-1", "1-2", "2-3", "3-4"], *FULL[1:], strict=True)],
    "calendar with zeros": [[cell or 0 for cell in row] for row in CALENDAR],
    "calendar dates": [["AY", *(f"31.12.{year}" for year in YEARS)], *CALENDAR[1:]],
    "calendar months": [["AY", *(f"Dec-{year % 100}" for year in YEARS)], *CALENDAR[1:]],
    "printed": "Accident year   12   24   36   48\n" + text_of(BODY, " "),
    "declared separator": "sep=|\n" + text_of(FULL, "|"),
    "forced text": text_of([[f'="{cell}"' for cell in row] for row in wide()]),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_surroundings_do_not_change_the_triangle(read, content):
    triangle = read(content)

    assert triangle == EXPECTED
    assert triangle.warnings == ()


@pytest.mark.parametrize(
    "headings",
    [
        ("Dev 1", "Dev 2", "Dev 3", "Dev 4"),
        ("dev_0", "dev_1", "dev_2", "dev_3"),
        ("X12", "X24", "X36", "X48"),
        ("N", "N+1", "N+2", "N+3"),
        ("12 months", "24 months", "36 months", "48+"),
        ("1st year", "2nd year", "3rd year", "4th year"),
        ("0-12", "12-24", "24-36", "36-48"),
        ("1.0", "2.0", "3.0", "4.0"),
        (0, 12, 24, 36),
        ("0-1", "1-2", "2-3", "3-4"),
        ("0 to 1 years", "1 to 2 years", "2 to 3 years", "3+"),
        ("Dev 0–1", "Dev 1–2", "Dev 2–3", "Dev 3–4"),
        ("<1", "1-2", "2-3", "3-4"),
        ("0-11", "12-23", "24-35", "36-47"),
    ],
)
def test_development_headings(read, headings):
    assert read(wide(headings=headings)) == EXPECTED


REFUSED = {
    "mistyped origin": (changed(2, 0, "2O22"), ["A3", "2O22"]),
    "mistyped newest origin": (changed(4, 0, "2O24"), ["A5", "2O24"]),
    "mistyped oldest origin": (changed(1, 0, "2O21"), ["A2", "2O21"]),
    "unlabelled newest origin": (changed(4, 0, ""), ["A5", "blank"]),
    "missing origin": ([HEADER, BODY[0], *BODY[2:]], ["2022", "missing"]),
    "mistyped last heading": (changed(0, 4, "four"), ["E1", "four"]),
    "blank last heading": (changed(0, 4, ""), ["E1", "blank"]),
    "lost first heading": (changed(0, 1, "n/a"), ["B1", "n/a"]),
    "worded first heading": (changed(0, 1, "Current"), ["B1", "Current"]),
    "last heading like the first": (changed(0, 4, 1), ["twice", "E1"]),
    "total among the headings": (changed(0, 3, "Total"), ["E1"]),
    "mistyped heading over padding": ([[*HEADER[:4], "four"], *padded(0)[1:]], ["E1", "four"]),
    "mistyped origin, newest first": ([HEADER, *changed(1, 0, "2O21")[:0:-1]], ["A5", "2O21"]),
    "blank first heading": (changed(0, 1, ""), ["B1", "blank"]),
    "repeated heading": (changed(0, 3, 2), ["twice", "C1", "D1"]),
    "missing column": (wide(headings=(12, 24, 48, 60)), ["evenly"]),
    "heading out of step": (wide(headings=(12, 24, 38, 48)), ["D1", "38"]),
    "heading far out": (wide(headings=(12, 24, 360, 48)), ["D1", "360"]),
    "errors in the past too": ([*padded("#REF!")[:4], [2024, *["#REF!"] * 4]], ["B5", "#REF!"]),
    "errors for the latest diagonal": ([HEADER, *([*r[:-1], "#REF!"] for r in BODY)], ["#REF!"]),
    "errors in part of the future": (changed(4, 2, "#DIV/0!"), ["C5", "#DIV/0!"]),
    "hashes for the future": (padded("#####"), ["#####"]),
    "errors for a valuation": (
        [CALENDAR[0], *([*r[:-1], "#REF!"] for r in CALENDAR[1:4])],
        ["#REF!"],
    ),
    "mistyped valuation down": ([*ACROSS[:4], ["2O24", *ACROSS[4][1:]]], ["A5", "2O24"]),
    "link ratios alone": ([["AY", "0-1", "1-2"], [2021, 1.7, 1.2], [2022, 1.8]], ["no triangle"]),
    "premium and no labels": ([[3 * r[0] + r[-1], *r] for r in ROWS], ["no triangle"]),
    "years over no labels": ([YEARS, *ROWS], ["no triangle"]),
    "stray amount": (changed(3, 3, 2600), ["D4", "beyond"]),
    "short row": (changed(2, 3, ""), ["D3", "2022", "blank"]),
    "blank corner": (changed(1, 4, ""), ["E2", "blank"]),
    "blank newest origin": (changed(4, 1, ""), ["B5", "blank"]),
    "#N/A in the past": (changed(2, 2, "#N/A"), ["C3", "#N/A"]),
    "infinity": (changed(2, 2, "1e999"), ["C3", "limit"]),
    "percentage": (changed(2, 2, "12%"), ["C3", "12%"]),
    "footnote mark": (changed(2, 2, "2150¹"), ["C3"]),
    "unquoted thousands": (
        text_of(wide(amount=lambda v: f"{v:,}"), ";").replace(";", ","),
        ["quote"],
    ),
    "unclosed quote": (text_of(FULL).replace("1200", '"1200'), ["quote", "line 3"]),
    "numbered calendar": ([HEADER, *CALENDAR[1:]], ["layout: calendar"]),
    "stacked": ([["Paid"], *FULL, [], ["Incurred"], *OTHER], ["range", "A2 for 'Paid", "A9"]),
    "stacked tight": ([*FULL, *OTHER], ["range", "A1", "A6"]),
    "too many columns": ([["origin", *range(1300)], [2023, 1, 2], [2024, 1]], ["limit of 1,200"]),
    "one endless row": ("1," * 20_000, ["limit of 16,384"]),
    "empty": ("\n\n", ["empty"]),
    "prose": ("Dear all,\nthe triangle follows.\n", ["no triangle"]),
    "web page": ("<html><table><tr><td>1</td></tr></table></html>", ["Save it as"]),
}


@pytest.mark.parametrize(("content", "parts"), REFUSED.values(), ids=REFUSED)
def test_refusals_name_the_cell_or_the_option(refusal, content, parts):
    message = refusal(content)

    assert [part for part in parts if part not in message] == []


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([*OTHER, [], *FULL], "A7"),
        ([*OTHER, [], *FULL], "a7:$E$11"),
        ([[*a, *[""] * (6 - len(a)), *b] for a, b in zip(OTHER, FULL, strict=True)], "G1"),
        ([[*a, *[""] * (5 - len(a)), *b[1:]] for a, b in zip(OTHER, FULL, strict=True)], "F1"),
        ([HEADER, ["Incurred"], *OTHER[1:], ["Paid"], *BODY], "A8"),
    ],
)
def test_range_picks_one_of_several_tables(read, refusal, rows, cells):
    assert cells[:2].upper() in refusal(rows)
    assert read(rows, range=cells) == EXPECTED


def test_a_range_that_the_table_has_outgrown_gets_a_warning(read):
    assert "A5" in read(FULL, range="A1:E4").warnings[0]


def test_where_picks_a_line_whose_name_is_written_once(read, refusal):
    lines = (("Fire", OTHER[1:]), ("Motor", BODY))
    rows = [["Line", *HEADER]]
    rows += [[name * (i == 0), *row] for name, body in lines for i, row in enumerate(body)]

    assert "`where`" in refusal(rows)
    assert "'Fire'" in refusal(rows, where={"line": "Marine"})
    assert read(rows, where={"line": "motor"}) == EXPECTED


@pytest.mark.parametrize("prior", ["Prior", "2020 & prior"])
def test_a_total_left_out_is_noted_and_prior_years_left_out_draw_a_warning(read, prior):
    rows = [[*HEADER, "Total"], [prior, "", "", "", 7, 7], *([*r, 9] for r in FULL[1:])]

    triangle = read(rows)

    assert triangle == EXPECTED
    assert "'Total'" in " ".join(triangle.notes)
    assert repr(prior) in triangle.warnings[0]


def test_repeats_across_the_future_are_padding(read):
    triangle = read([HEADER, *(row + row[-1:] * (5 - len(row)) for row in BODY)])

    assert triangle == EXPECTED
    assert "padding" in triangle.warnings[0]


def test_a_zero_on_the_latest_diagonal_survives_padding(read):
    rows = padded(0)
    rows[4][1] = 0

    assert read(rows).latest_amounts.tolist() == [2400, 2500, 2200, 0]


def test_a_cumulative_amount_that_drops_to_zero_gets_a_warning(read):
    assert "'2022' drops to zero" in read(changed(2, 3, 0)).warnings[0]


def test_a_small_book_may_fall_to_zero_on_its_whole_latest_diagonal(read):
    rows = [HEADER, [2021, 9, 0, 2, 0], [2022, 4, 1, 0], [2023, 1, 0], [2024, 0]]

    assert read(rows).latest_amounts.tolist() == [0, 0, 0, 0]


def test_a_missing_first_cell_or_column_gets_a_warning(read):
    assert "B2" in read(changed(1, 1, "")).warnings[0]
    assert "no reserve" in read([[row[0], *row[2:]] for row in FULL]).warnings[0]


def test_the_provisions_table_of_the_public_template_is_passed_over(read):
    provisions = [["Gross undiscounted Best Estimate Claims Provisions"], ["(absolute amount)"]]

    assert read([["Gross Claims Paid"], *FULL, [], *provisions, *OTHER]) == EXPECTED


def test_a_full_square_gets_a_warning(read):
    assert "nothing to project" in read(padded(3000)).warnings[0]


def test_numbered_calendar_columns_are_read_when_declared(read):
    rows = [HEADER, *([i + 1, *row[1:]] for i, row in enumerate(CALENDAR[1:]))]

    assert same_amounts(read(rows, layout="calendar"))


def test_blank_increments_in_the_past_are_refused(refusal):
    assert "or 0" in refusal(changed(1, 2, ""), cumulative=False)
    assert "B2" in refusal(changed(1, 1, ""), cumulative=False)


def test_data_that_contradict_cumulative_get_a_warning(read):
    increments = [[y, *np.diff(row, prepend=0)] for y, row in zip(YEARS, ROWS, strict=True)]

    assert "look cumulative" in read(FULL, cumulative=False).warnings[0]
    assert "look incremental" in read([HEADER, *increments]).warnings[0]
    assert read([HEADER, *increments], cumulative=False).warnings == ()


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Motor, paid"], [], *(["", *row] for row in ROWS)],
        [row + [0] * (4 - len(row)) for row in ROWS],
        [[i + 1, *row] for i, row in enumerate(ROWS)],
        [[0, 1, 2, 3], *ROWS],
        [[12, 24, 36, 48], *ROWS],
        [["V1", "V2", "V3", "V4"], *(row + ["NA"] * (4 - len(row)) for row in ROWS)],
    ],
)
def test_amounts_with_no_origins_are_numbered(read, rows):
    triangle = read(rows)

    assert same_amounts(triangle) and triangle.origins == ("1", "2", "3", "4")


def test_a_sheet_of_bare_numbers_does_not_compete_with_a_labelled_one(read, tmp_path):
    assert read(write_xlsx(tmp_path, Workings=ROWS, Paid=wide())) == EXPECTED


def test_prior_years_across_draw_the_same_warning(read):
    rows = [[row[0], 50 * i or "Prior", *row[1:]] for i, row in enumerate(ACROSS)]

    assert "'Prior'" in read(rows).warnings[0]


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize("empty", [1, 2])
def test_a_square_whose_newest_origins_are_zeros_is_still_a_square(read, cumulative, empty):
    rows = [["AY", 1, 2, 3], [2022, 100, 150, 170], [2023, 110, 160, 185]]
    rows += [[2024 + i, 0, 0, 0] for i in range(empty)]
    codes = {message.code for message in read(rows, cumulative=cumulative).messages}

    assert codes & {"full_square", "zero_newest_origin"}
    assert "nothing to project" not in " ".join(read(rows, date(2024, 12, 31)).warnings)


def test_bare_amounts_that_look_like_years_are_not_origins(read):
    assert read([[2010, 2900, 3300], [1950, 2750], [2100]]).values[:, 0].tolist() == [
        2010,
        1950,
        2100,
    ]


@pytest.mark.parametrize("down", [False, True])
@pytest.mark.parametrize("size", [12, 25])
def test_many_bands_of_years_are_not_fiscal_years(read, size, down):
    rows = [["Year", *(f"{j}-{j + 1}" for j in range(size))]]
    rows += [[2000 + i, *[7000 + 31 * i] * (size - i), *[""] * i] for i in range(size)]

    paid = read(list(zip(*rows, strict=True)) if down else rows, cumulative=False)

    assert paid.ages[-1] == 12 * size
    assert list(paid.latest_amounts) == [(7000 + 31 * i) * (size - i) for i in range(size)]


def test_may_after_its_year_is_a_month(read):
    paid = read(wide(["2024 Mar", "2024 Apr", "2024 May", "2024 Jun"]))

    assert paid.origins == ("2024-03", "2024-04", "2024-05", "2024-06")
