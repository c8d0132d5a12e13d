"""Which back-test record a line or total gets. The evidence is made up, to tell rows apart."""

from itertools import product

import pytest

import solvency
from solvency.results.backtest import SIZES
from solvency.runner.records import evidence
from solvency.runner.records.evidence import Likeness, nearest_record
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    source,
    write,
    write_triangle,
)
from tests.report import quarter_end

SMALL, MIDDLE, LARGE = SIZES
KEYS = list(
    product(
        ("standard_formula", "mack", "mack_bootstrap", "rjmcmc", "calibrated", "calibrated_alone"),
        ("line", "total"),
        ("paid", "incurred", "blend"),
        (*SIZES, "all"),
    )
)
PAID = "(paid claims, 7 US insurers); too few tested on incurred claims"
INCURRED = {"incurred": source("motor_incurred")}
ON_INCURRED = INCURRED | {"basis": "incurred"}
BLEND = INCURRED | {"select": [{"origins": "all", "use": {"paid": 0.5, "incurred": 0.5}}]}


@pytest.fixture
def ship(tmp_path, monkeypatch):
    def ship(windows):
        rows = (f"{','.join(key)},{count},7,1,0.001,0.2\n" for key, count in windows.items())
        path = tmp_path / "records.csv"
        path.write_text(
            "method,kind,basis,size,windows,companies,breaches,low,high\n" + "".join(rows)
        )
        monkeypatch.setattr(evidence, "RECORDS", path)

    return ship


@pytest.fixture
def run(tmp_path, ship):
    ship({key: 100 + place for place, key in enumerate(KEYS)})

    def run(*lines, **keys):
        usual = {"methods": ["mack"], "simulations": 200, "unit": 1e6}
        return solvency.run(write(tmp_path, *lines, **usual | keys))

    return run


def row(figures):
    return KEYS[figures.record.windows - 100]


def terms(figures):
    return figures.record.basis.split("; ")[1:]


def book(**keys):
    usual = {
        "method": "mack",
        "kind": "total",
        "basis": "incurred",
        "reserve": 5e7,
        "currency": None,
    }
    return Likeness(**usual | keys)


@pytest.mark.parametrize(
    ("first", "words"),
    [
        (0, "totals of US$10m to 100m (incurred claims, 7 US insurers)"),
        (1, "totals of all sizes (incurred claims, 7 US insurers); too few tested of this size"),
        (2, f"totals of US$10m to 100m {PAID}"),
        (3, f"totals of all sizes {PAID}; too few tested of this size"),
        (4, None),
    ],
)
def test_under_30_windows_widens_to_all_sizes_then_to_paid_and_never_to_lines(ship, first, words):
    order = product(["mack"], ["total"], ["incurred", "paid"], [MIDDLE, "all"])
    lines = {key: 999 for key in KEYS if key[1] == "line"}
    ship(lines | {key: 29 + (place >= first) for place, key in enumerate(order)})

    record = nearest_record(book())

    assert (record and record.basis) == words
    assert not record or (record.breaches, record.breach_interval) == (1, (0.001, 0.2))


@pytest.mark.parametrize(("first", "basis"), [(0, "half paid"), (1, "incurred"), (2, "paid")])
def test_a_blend_with_no_record_of_its_own_takes_incurred_before_paid(ship, first, basis):
    tested = ("blend", "incurred", "paid")[first:]
    ship({("mack", "total", one, MIDDLE): 30 for one in tested})

    assert f"({basis}" in nearest_record(book(basis="blend")).basis


@pytest.mark.parametrize(
    ("reserve", "currency", "size", "said"),
    [
        (9.9e6, None, SMALL, []),
        (9.9e6, "GBP", MIDDLE, []),
        (5e8, "HUF", SMALL, []),
        (1e8, "USD", LARGE, []),
        (-5.0, "EUR", SMALL, ["hardly any under US$1m"]),
        (5e7, "XTS", "all", ["no size band for XTS"]),
    ],
)
def test_size_is_in_dollars(run, reserve, currency, size, said):
    record = nearest_record(book(reserve=reserve, currency=currency))

    assert (KEYS[record.windows - 100][3], record.basis.split("; ")[1:]) == (size, said)


def test_a_line_goes_by_the_triangles_at_risk_and_a_total_by_its_lines(run):
    only_incurred = INCURRED | {"select": [{"origins": "all", "use": "incurred"}]}
    keys = {"A": INCURRED, "B": ON_INCURRED, "C": BLEND, "D": only_incurred}

    results = run(*(line(name, **own) for name, own in keys.items()))

    for one, basis in zip(results.lines, ("paid", "incurred", "blend", "incurred"), strict=True):
        assert row(one.selected) == row(one.like_for_like["mack"]) == ("mack", "line", basis, LARGE)
        assert row(one.standard_formula) == ("standard_formula", "line", basis, LARGE)
    total = results.total
    assert row(total.selected) == row(total.methods["mack"]) == ("mack", "total", "blend", LARGE)
    assert row(total.standard_formula) == ("standard_formula", "total", "blend", LARGE)
    assert terms(total.selected) == []


def test_a_total_adds_its_lines_reserves_before_any_quota_share(run):
    unit = 7e6 / run(line()).lines[0].reserve

    results = run(line("A", net={"quota_share": "90%"}), line("B"), unit=unit)

    assert [row(one.selected)[3] for one in results.lines] == [SMALL, SMALL]
    assert row(results.total.selected) == ("mack", "total", "paid", MIDDLE)


def test_net_triangles_give_the_size(run, tmp_path):
    gross = run(line()).lines[0]
    values = [
        [float("nan") if v is None else v / 4 for v in one]
        for one in gross.triangles["paid"].values
    ]
    write_triangle(tmp_path / "net.csv", values, int(gross.triangles["paid"].origins[0]))

    results = run(line(net={"paid": source("net")}), unit=2e7 / gross.reserve)

    assert row(results.lines[0].selected)[3] == SMALL


def test_a_total_of_one_line_is_a_line(run):
    results = run(line(**ON_INCURRED), dependence={"correlations": 0.2})

    assert results.total.selected.record == results.lines[0].selected.record
    assert row(results.total.standard_formula)[1:3] == ("line", "incurred")


def test_a_line_with_no_triangle_has_only_the_formulas_record(run):
    results, alone = run(line(**ON_INCURRED), legal_line(20)), run(legal_line(20)).total

    assert results.lines[1].selected.record is None
    assert row(results.lines[1].standard_formula) == ("standard_formula", "line", "paid", MIDDLE)
    assert row(results.total.selected) == ("mack", "total", "incurred", LARGE)
    assert terms(results.total.selected) == ["every line on the one method"]
    assert alone.selected.record is alone.methods["mack"].record is None


def test_a_mixture_of_methods_has_no_record(run):
    lines = line(selected_method="mack"), property_line(selected_method="mack_bootstrap")

    results = run(*lines, methods=["mack", "mack_bootstrap"])

    assert results.total.selected.record is None
    assert [row(one.selected)[0] for one in results.lines] == ["mack", "mack_bootstrap"]


def test_a_scaled_method_has_the_paid_record_and_says_so(run):
    results = run(line(**BLEND), methods=["mack", "rjmcmc"], scale_other_methods=True)

    scaled = results.lines[0].like_for_like["rjmcmc"]
    assert results.lines[0].methods["rjmcmc"].scaled_by
    assert row(scaled) == row(results.total.methods["rjmcmc"]) == ("rjmcmc", "line", "paid", LARGE)
    assert terms(scaled) == ["unscaled, whereas this is run on paid claims and scaled"]


def test_calibrated_has_the_record_for_the_triangles_that_it_had(run):
    results = run(line("A", **INCURRED), line("B"), methods=["calibrated"])

    assert [row(one.selected)[0] for one in results.lines] == ["calibrated", "calibrated_alone"]
    assert row(results.total.selected)[:2] == ("calibrated_alone", "total")
    assert terms(results.total.selected) == ["from 2003 only"]


def test_a_total_with_a_stand_in_keeps_its_methods_record(run, tmp_path):
    write_triangle(tmp_path / "young.csv", motor().values[5:, :5], 2021)
    lines = line(**INCURRED), line("New", "young")

    results = run(*lines, methods=["mack", "calibrated"], scale_other_methods=True)

    total = results.total.methods["calibrated"]
    assert (total.stand_ins, row(total)) == (
        {"New": "mack"},
        ("calibrated", "total", "paid", LARGE),
    )
    assert terms(total) == ["from 2003 only", "every line on the one method"]


def test_it_says_how_the_tested_books_differ(run):
    own = {"settings": {"mack_bootstrap": {"process": "normal"}}, "sigma": {"reserve": 0.2}}
    dependence = {"correlations": 0.2, "copula": "student_t", "degrees_of_freedom": 4}
    keys = {"methods": ["mack", "mack_bootstrap"], "dependence": dependence | {"synchronous": True}}

    total = run(line("A", **own), line("B"), **keys).total

    joining = ["the law's correlations only", "no t copula"]
    assert terms(total.methods["mack"]) == joining
    assert terms(total.selected) == ["default settings only", *joining, "no shared draws"]
    assert terms(total.standard_formula) == ["the law's volatilities only"]


@pytest.mark.parametrize("march", [False, True])
def test_a_book_between_year_ends_is_told_that_none_was_tested(run, tmp_path, march):
    results = solvency.run(quarter_end.write(tmp_path / "close", march=march, simulations=200))

    for figures in (results.lines[0].selected, results.total.selected):
        assert ("annual triangles at year ends only" in terms(figures)) == march
