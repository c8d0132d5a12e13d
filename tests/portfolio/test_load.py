"""What a portfolio file means."""

import hashlib
from datetime import date

import numpy as np
import pytest

from solvency.errors import InputError
from solvency.messages import sentences
from solvency.portfolio import files
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.spec import Overrides
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    source,
    write,
    write_text,
    write_triangle,
)
from tests.support import ROOT

PREMIUM = list(range(50_000, 60_000, 1000))


def load(folder, *lines, **keys):
    return load_portfolio(write(folder, *lines, **keys))


def test_defaults(tmp_path):
    found = load(tmp_path, rules=None, simulations=None, methods=None, valuation_date="2025-12-31")

    assert (found.rules.name, found.simulations, found.seed, found.unit) == ("eu2020", 1e5, 1, 1)
    assert found.methods == ("mack", "mack_bootstrap", "odp_bootstrap", "rjmcmc", "calibrated")
    assert found.lines[0].selected_method == "mack_bootstrap"
    assert not found.messages + found.lines[0].messages


def test_a_file_as_typed_on_windows(tmp_path):
    (tmp_path / "new data").mkdir()
    write_triangle(tmp_path / "new data" / "tri.csv", motor().values)
    text = (
        "name: 2025\r\nrules: EU2020\r\ncurrency: eur\r\nmethods: Mack, ODP bootstrap\r\nlines:\r\n"
        "  - name: Motor\r\n    segment: Motor Vehicle Liability\r\n    sigma: {reserve: 9%}\r\n"
        '    paid: {file: "new data\\tri.csv", cumulative: yes}\r\n'
    )
    (tmp_path / "p.yaml").write_bytes(text.encode("utf-16"))

    found = load_portfolio(tmp_path / "p.yaml")

    assert (found.name, found.currency, found.methods) == ("2025", "EUR", ("mack", "odp_bootstrap"))
    assert (found.lines[0].inputs.sigma.reserve, found.lines[0].selected_method) == (0.09, "mack")
    assert [copy.stored_as for copy in found.copies] == ["inputs/p.yaml", "inputs/new data/tri.csv"]


def test_a_line_overrides_the_portfolio_key_by_key(tmp_path):
    found = load(
        tmp_path,
        line(selected_method="mack", settings={"odp_bootstrap": {"pseudo_data": "gamma"}}),
        property_line(),
        methods=None,
        selected_method="lognormal_bootstrap",
        settings={"odp_bootstrap": {"scale": "constant", "pseudo_data": "lognormal"}},
    )

    assert [one.selected_method for one in found.lines] == ["mack", "lognormal_bootstrap"]
    assert found.methods[-1] == "lognormal_bootstrap"
    assert found.lines[0].settings["odp_bootstrap"] == {"scale": "constant", "pseudo_data": "gamma"}


def test_leaving_out_the_selected_method_is_said(tmp_path):
    path = write(tmp_path, selected_method="mack_bootstrap")
    found = load_portfolio(path, Overrides(methods=("mack",)))
    assert found.lines[0].selected_method == "mack"
    assert "selects mack_bootstrap, which this run leaves out" in found.messages[0].text


@pytest.mark.parametrize(
    "premium",
    [PREMIUM, dict(zip(range(2016, 2026), PREMIUM, strict=True)), "p.csv", {"file": "p.csv"}],
)
def test_premium_in_any_form_is_cut_back_with_the_triangle(tmp_path, premium):
    rows = [f"{2016 + row},{amount}\n" for row, amount in enumerate(PREMIUM)]
    (tmp_path / "p.csv").write_text("year,premium\n" + "".join(rows))

    book = load(tmp_path, line(earned_premium=premium), valuation_date="2023-12-31").lines[0].book

    assert book.triangle.valuation_date == date(2023, 12, 31)
    assert book.premium.tolist() == PREMIUM[:8]


def test_a_price_index_in_any_form(tmp_path):
    index = {2016 + year: 100.0 + 3 * year for year in range(10)}
    (tmp_path / "cpi.csv").write_text(
        "year,cpi\n" + "".join(f"{y},{v}\n" for y, v in index.items())
    )

    for given in (index, list(index.values()), "cpi.csv"):
        found = load(tmp_path, line(inflation={"index": given, "future_rate": "2%"}))
        assert found.lines[0].book.judgement.inflation.index == index


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"best_estimate": 94_000_000}, "far from the chain ladder"),
        ({"best_estimate": 94}, "far from the chain ladder"),
        ({"file": "motor_incurred", "incurred": source("motor_paid")}, "Paid is above incurred"),
        ({"incurred": source("raa")}, "incurred is not used"),
        ({"earned_premium": [-1, *PREMIUM[1:]]}, "negative for origin 2016"),
        ({"file": "property_paid", "net": {"paid": source("motor_paid")}}, "above the gross"),
    ],
)
def test_doubtful_data_draw_a_warning(tmp_path, keys, warning):
    assert warning in " ".join(sentences(load(tmp_path, line(**keys)).lines[0].messages))


def test_old_data_draw_a_warning(tmp_path):
    assert (
        "end on 2025-12-31" in load(tmp_path, valuation_date="2026-12-31").lines[0].messages[0].text
    )


def test_correlations_are_the_laws(tmp_path):
    health = line("Medical", None, "medical_expense", best_estimate=1)
    income = line("Income", None, "income_protection", best_estimate=1)

    found = load(tmp_path, line(), line("Fleet"), property_line(), health, income)

    assert found.correlations[0].tolist() == [1, 1, 0.25, 0, 0]
    assert found.correlations[3, 4] == 0.5


def test_a_users_matrix_goes_by_name_and_not_by_place(tmp_path):
    rows = {"Legal": [1, 0.1, 0.2], "Motor": [0.1, 1, "30%"], "Property": [0.2, 0.3, 1]}
    found = load(tmp_path, line(), property_line(), legal_line(), dependence={"correlations": rows})
    assert found.correlations == pytest.approx(
        np.array([[1, 0.3, 0.1], [0.3, 1, 0.2], [0.1, 0.2, 1]])
    )


def test_the_copies_are_the_bytes_on_disk(tmp_path):
    (tmp_path / "look").mkdir()
    (tmp_path / "look" / "style.css").write_text("p {}")
    (tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    (tmp_path / "curve.csv").write_text("1,0.02\n30,0.03\n")
    report = {"logo": "logo.svg", "templates": "look", "colour": "#ABC", "locale": "de-DE"}

    found = load(tmp_path, report=report, discount={"file": "curve.csv"})

    assert len(found.copies) == 5
    for copy in found.copies:
        assert copy.record.sha256 == hashlib.sha256((tmp_path / copy.name).read_bytes()).hexdigest()
    assert found.report.logo.startswith("data:image/svg+xml;base64,")
    assert (found.report.templates, found.report.colour) == ("inputs/look", "#aabbcc")


def test_a_file_that_changes_while_it_is_read_is_refused(tmp_path):
    path = write_text(tmp_path, "name: A")
    kept = files.Files(path)
    path.write_text("name: B")
    with pytest.raises(InputError, match="changed while it was being read"):
        kept.copies()


@pytest.mark.parametrize("name", ["../a.csv", "/a.csv", r"C:\a.csv", r"\\host\a\b.csv", "x/../.."])
def test_no_copy_lies_outside_the_run(name):
    place = files.stored_as(name)
    assert place.startswith("inputs/elsewhere/")
    assert not {"..", ":"} & {*place.split("/"), *place}


@pytest.mark.parametrize("sample", ["insurer", "published"])
def test_the_samples_load(sample):
    found = load_portfolio(ROOT / "sample_portfolios" / sample / "portfolio.yaml")
    assert [one.best_estimate > 0 for one in found.lines] == [True] * 4


@pytest.mark.parametrize(("day", "warned"), [("2023-12-31", True), ("2025-12-31", False)])
def test_paid_to_date_beside_a_triangle_that_is_cut_back_draws_a_warning(tmp_path, day, warned):
    incurred = line(basis="incurred", paid_to_date=[1000] * 10)
    incurred["incurred"] = incurred.pop("paid")

    (loaded,) = load(tmp_path, incurred, valuation_date=day).lines

    assert (
        any("paid_to_date cannot be" in warning for warning in sentences(loaded.messages)) == warned
    )
