import pytest

from tests.report.packs import run
from tests.support import ROOT

_DATA = ROOT / "sample_portfolios" / "insurer"


@pytest.mark.parametrize(
    ("with_incurred", "data"),
    [((True, True), "incurred claims"), ((True, False), "alone"), ((False, False), "alone")],
)
def test_calibrated_shows_the_record_for_the_data_that_it_had(with_incurred, data):
    paid, incurred = (
        {"file": str(_DATA / f"commercial_auto_{role}.csv"), "cumulative": True}
        for role in ("paid", "incurred")
    )
    lines = [
        {"name": name, "segment": "motor_liability", "paid": paid}
        | ({"incurred": incurred} if given else {})
        for name, given in zip("AB", with_incurred, strict=True)
    ]

    record = run(*lines, methods=["calibrated"]).track_records["calibrated"]

    assert record.method == "calibrated"
    assert data in record.sample
