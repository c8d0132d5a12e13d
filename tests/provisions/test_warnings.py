"""Each doubtful mix of provisions draws its own warning, and a sound one draws none."""

import pytest

from solvency.portfolio.provisions.checks import on_provisions
from tests.portfolio.files import source
from tests.provisions.small import UNEARNED, codes, line, loaded
from tests.provisions.test_margin import MODULES, MOTOR, OPERATIONAL

SHARE = {"net": {"quota_share": "20%"}}
BOOKED = {"best_estimate": 520, "gross_best_estimate": 650}
BARE = {"paid": None, "best_estimate": 520}
INCURRED = {"incurred": source("incurred"), "basis": "incurred"}


def unearned(**keys):
    return {"unearned": UNEARNED | keys}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (SHARE | unearned(ceded=0) | {"expenses": "4%", "risk_margin": 30}, ""),
        (SHARE | BOOKED | {"premium_provision": 300, "gross_premium_provision": 340}, ""),
        ({"net": "none", "best_estimate": 650, "gross_best_estimate": 650} | unearned(), ""),
        ({"net": {"quota_share": 0.999}, "best_estimate": 1, "gross_best_estimate": 650}, ""),
        ({"unearned": {"premium": 0, "loss_ratio": 0}} | SHARE, ""),
        (SHARE | {"best_estimate": 650, "gross_best_estimate": 520}, "gross_under_net"),
        (SHARE | {"gross_best_estimate": 650}, "gross_booked_alone"),
        ({"net": "none", "gross_best_estimate": 700}, "recoverable_without_reinsurance"),
        ({"net": "none"} | unearned(ceded="10%"), "recoverable_without_reinsurance"),
        (
            {"net": "none", "premium_provision": 300, "gross_premium_provision": 340},
            "recoverable_without_reinsurance",
        ),
        (SHARE | BOOKED | {"gross_best_estimate": 1400}, "gross_far_from_reserve"),
        (BARE | {"gross_best_estimate": 650_000}, "gross_far_from_reserve"),
        (BARE | {"gross_best_estimate": -650}, "gross_under_net"),
        (INCURRED | {"net": {"incurred": source("incurred")}}, "recoverable_on_two_bases"),
        (BOOKED | {"expenses": "4%"}, "expenses_beside_booked"),
        ({"paid": source("salvage"), "expenses": "4%"}, "negative_expenses"),
        ({"expenses": "0.04%"}, "unusual_expenses"),
        (unearned(loss_ratio="0.75%"), "unusual_loss_ratio"),
        (unearned(receivable=-100), "unusual_receivable"),
        (unearned(receivable=100_000), "unusual_receivable"),
        (unearned(premium=600_000), "amount_out_of_scale"),
        (BARE | {"premium_provision": 300_000}, "amount_out_of_scale"),
        (unearned(premium=0.6, receivable=0) | {"written_premium": 1200}, "small_unearned_premium"),
        (unearned() | {"premium_provision": 300}, "unearned_beside_booked"),
        (unearned() | {"gross_premium_provision": 300}, "unearned_beside_booked"),
        ({"premium_provision": 340, "gross_premium_provision": 300}, "gross_under_net"),
        (SHARE | unearned(), "nothing_ceded"),
        ({"net": {"paid": source("net")}} | unearned(), "nothing_ceded"),
        (BOOKED | unearned(), "nothing_ceded"),
        (BARE | unearned(), "premium_provision_not_discounted"),
        ({"risk_margin": 0.06}, "unusual_risk_margin"),
        ({"risk_margin": 30_000}, "unusual_risk_margin"),
    ],
)
def test_a_lines_warnings(tmp_path, keys, expected):
    (found,) = loaded(tmp_path, line(**keys)).lines

    messages = list(on_provisions(found))

    assert [one.code for one in messages] == expected.split()
    assert set(messages) <= set(found.messages)


def test_a_margin_booked_on_some_lines_only(tmp_path):
    assert "risk_margin_incomplete" in codes(tmp_path, line(risk_margin=30), line(name="Fleet"))


@pytest.mark.parametrize(("given", "told"), [(700, True), (1020, False)])
def test_the_provisions_for_operational_risk_are_held_against_the_lines(tmp_path, given, told):
    position = MODULES | {"operational": OPERATIONAL | {"technical_provisions": given}}

    found = codes(tmp_path, MOTOR | SHARE, solvency_position=position)

    assert ("low_technical_provisions" in found) == told
