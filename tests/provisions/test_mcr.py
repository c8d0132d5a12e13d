"""The MCR on calculated premium provisions, and in a quarter with no new SCR."""

import openpyxl
import pytest
from pytest import approx

import solvency
from tests.provisions.small import GROSS, PREMIUM, UNEARNED, D, codes, line, loaded, written
from tests.provisions.test_margin import MODULES

MOTOR = line(unearned=UNEARNED | {"ceded": "10%"}, written_premium=1200)
LINEAR = 0.085 * (GROSS + PREMIUM - 45 * D) + 0.094 * 1200
FLOOR = {"mcr": {"absolute_floor": 100}}


def regulation(folder, own=MOTOR, **position):
    path = written(folder, own, solvency_position=FLOOR | position)
    return solvency.run(path, workers=1).regulation


def test_the_calculated_premium_provision_enters_the_mcr(tmp_path):
    found = regulation(tmp_path, MOTOR | {"premium_volume": 1200}, **MODULES)

    assert found.positions[0].mcr.linear == approx(LINEAR)


@pytest.mark.parametrize(("scr", "mcr"), [(600, LINEAR), (1000, 250), (400, 180), (200, 100)])
def test_the_last_scr_sets_the_corridor(tmp_path, scr, mcr):
    (position,) = regulation(tmp_path, last_scr=scr).positions

    assert position.mcr.total == approx(mcr)
    assert (position.scr, position.last_scr) == (None, scr)


def test_own_funds_cover_the_mcr_alone_but_a_shortfall_is_told(tmp_path):
    position = {"last_scr": 1000, "own_funds": {"tier_1": 400, "tier_2": 300}}

    (found,) = regulation(tmp_path, **position).positions

    assert (found.scr_cover, found.mcr_cover.ratio) == (None, approx((400 + 50) / 250))
    assert "own_funds_short" in codes(tmp_path, MOTOR, solvency_position=FLOOR | position)


@pytest.mark.parametrize(
    ("own", "position", "words"),
    [
        (MOTOR, FLOOR | MODULES | {"last_scr": 600}, "Remove market, default, non_life, oper"),
        (MOTOR, FLOOR | {"last_scr": 600, "capital_add_on": 5}, "with any add-on.*capital_add_on"),
        (MOTOR, {"last_scr": 600}, "last_scr: it serves only the MCR"),
        (MOTOR, FLOOR | {"last_scr": 0}, "last_scr: give a value greater than 0"),
        (MOTOR, FLOOR | {"last_src": 600}, "Did you mean 'last_scr'"),
        (MOTOR, FLOOR, "market: this key is required"),
        (line(unearned=UNEARNED), FLOOR | {"last_scr": 600}, "written_premium: the MCR needs"),
        (
            line(written_premium=5, gross_premium_provision=5),
            FLOOR | {"last_scr": 600},
            "premium_provision: the MCR needs it.*`unearned`",
        ),
    ],
)
def test_refusals(tmp_path, own, position, words):
    with pytest.raises(solvency.InputError, match=words):
        loaded(tmp_path, own, solvency_position=position)


@pytest.mark.parametrize(
    ("scr", "rules", "code"),
    [
        (600_000, "eu2020", "amount_out_of_scale"),
        (0.6, "eu2020", "amount_out_of_scale"),
        (600, "qis5", "no_mcr"),
    ],
)
def test_a_last_scr_that_cannot_serve_is_told(tmp_path, scr, rules, code):
    assert code in codes(tmp_path, MOTOR, solvency_position=FLOOR | {"last_scr": scr}, rules=rules)


def test_a_quarter_is_checked_run_rendered_and_verified(command, tmp_path):
    position = FLOOR | {"last_scr": 612, "own_funds": {"tier_1": 900}}
    path = written(tmp_path, MOTOR | {"net": {"quota_share": 0}}, solvency_position=position)

    assert "no reinsurance, yet" in command("check", path)[1]
    assert command("run", path, "--out", "out", "--format", "json,html,xlsx")[0] == 0
    assert command("verify", "out")[0] == 0

    sheet = openpyxl.load_workbook(tmp_path / "out" / "results.xlsx")["S.28.01"]
    assert any("R0310" in row and 612 in row for row in sheet.iter_rows(values_only=True))
