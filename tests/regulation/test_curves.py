import pickle
import zipfile

import numpy as np
import pytest
import xlsxwriter

from solvency.errors import InputError
from solvency.messages import sentences
from solvency.portfolio.load import load_portfolio
from solvency.regulation.curves import load_curve
from solvency.regulation.inputs import Discount
from tests.portfolio.files import write
from tests.readers.files import write_xlsx

NAME = "EIOPA_RFR_20171231_Term_Structures.xlsx"


def eiopa(folder, first_row=10):
    """EIOPA's layout, with row 1 and column A empty. Euro's first two rates are those published."""
    with xlsxwriter.Workbook(folder / NAME) as book:
        book.add_worksheet("Main_Menu")
        for name, extra in (("RFR_spot_no_VA", 0), ("RFR_spot_with_VA", 0.0004)):
            sheet = book.add_worksheet(name)
            sheet.write_row(1, 1, ["Main menu", "Euro", None, "United Kingdom"])
            sheet.write_row(2, 2, ["EUR_31_12_2017_SWP_LLP_20_EXT_40_UFR_4.2", None, "GB"])
            sheet.write_column(
                3, 1, ["Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA", "VA"]
            )
            sheet.write_column(3, 2, [1, 20, 40, 4.2, 0.127211, 10])
            sheet.write_column(first_row, 1, range(1, 151))
            sheet.write_column(first_row, 2, np.array([-0.00358, -0.0025] + [0.02] * 148) + extra)
            sheet.write_column(first_row, 4, [0.01] * 150)
    return NAME


def curve(folder, file, **keys):
    return load_curve(Discount(file=str(folder / file), **keys))


def test_a_flat_rate_compounds_yearly_and_pickles():
    flat = pickle.loads(pickle.dumps(load_curve(Discount.model_validate("3%"))))
    years = np.array([0, 0.5, 1, 40.25])

    assert flat(years) == pytest.approx(1.03**-years)


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate\n1,0.02\n3,0.03\n",
        "1,2%\n\n3,3%",
        "\ufeffLaufzeit;Zins\r\n1;0,02\r\n3;3,0 %\r\n;\r\n",
        "maturity\trate\n1\t0.02\n3\t0.03\n",
        "maturity,rate,\n1,0.02,\n3,0.03,\n",
        "Risk-free curve; 31 December, 2025\nUFR,3.3%\n\nmaturity,rate\n1,0.02\n3,0.03\n",
        "Zinskurve, Stand 31.12.2025\n\nZins;Laufzeit;Bemerkung\n0,02;1;Swap, liquide\n0,03;3;\n",
        "remark,maturity,rate\nliquid,1,0.02\n,3,0.03\n\nSource: EIOPA, 2025\n",
        "maturity,rate,notes\n1,0.02,2025\n3,0.03,extrapolated\nUltimate forward rate of 3.3%\n",
        "maturity,rate\n1,0.02,liquid\n3,0.03\n",
        "Spot rates in %\n\nEUR,Term\n2,1\n3,3\n",
        "Spot (%),Years\n2.0,1\n3.0,3\n",
        "Our curve\n0.02,1\n0.03,3\n",
        ",maturity,rate\n0,1,0.02\n1,3,0.03\n",
        "tenor,spot,forward\n3Y,3%,3.5%\n12M,2%,2%\n",
        "Curve\nmaturity,1,3\nrate,0.02,0.03\n",
        "years,Term structure\n1,0.02\n3,0.03\n",
        "maturity rate\n1 0.02\n3 0.03\n",
    ],
)
def test_a_csv_curve_has_constant_forward_rates_between_and_beyond_its_points(tmp_path, text):
    (tmp_path / "curve.csv").write_bytes(text.encode())
    one, three = 1.02**-1, 1.03**-3

    found = curve(tmp_path, file="curve.csv")(np.array([0.5, 1, 2, 3, 5]))

    assert found == pytest.approx([one**0.5, one, (one * three) ** 0.5, three, three**2 / one])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("maturity,rate\n", "no rates"),
        ("maturity,rate\n1,2.5\n", "row 2: '2.5' is not a rate"),
        ("maturity,rate\n1,0,025\n", "row 2 has too many cells"),
        ("maturity,rate\n1,0.02\n2,\n", "row 3: '' is not a rate"),
        ("maturity,rate\n1,nan\n", "not a rate"),
        ("maturity,rate\n2,0.02\n2,0.02\n", "rising years"),
        ("maturity,rate\n2027,0.02\n2028,0.02\n", "years from the valuation date"),
        ("months,rate\n12,0.02\n24,0.02\n", "in years"),
        ("maturity,rate (%)\n1,0.05\n2,0.1\n", "could be a decimal or a percentage"),
        ("maturity,Forward rate\n1,0.02\n", "Give annual spot rates"),
        ("Curve\n\nmaturity,rate\n1,n.k.\n2,0.02\n", "row 4: 'n.k.' is not a rate"),
        ("Curve\n1,\n2,0.02\n", "row 2: '' is not a rate"),
        ("maturity,rate\nl,0.01\n2,0.02\n", "row 2: maturity 'l'"),
        ("maturity,rate\n1,0.01\n2O,0.02\n", "row 3: maturity '2O'"),
        ("maturity,rate\n1,0.01\n30,0.02\n4,0.02\n", "rising years"),
        ("maturity,rate,remark\n1,0.01,\n2,0,025\n", "row 3 has too many cells"),
        ("rate,months\n0.02,12\n0.02,24\n", "in years"),
        ("Maturities in months\nmaturity,rate\n12,0.02\n", "in years"),
        ("Forward rates\nmaturity,rate\n1,0.02\n", "Give annual spot rates"),
        ("maturity,spot\n1,0.02\nContinuously compounded\n", "Give annual spot rates"),
        ("Rates in percent\nmaturity,rate\n1,0.05\n", "could be a decimal or a percentage"),
        ("no,horizon,rate\n1,1,0.02\n2,5,0.03\n", "several columns could be the maturities"),
        ("maturity,EUR,USD\n1,0.02,0.04\n", "Set discount.curve to one: EUR, USD"),
    ],
)
def test_a_bad_curve_is_refused(tmp_path, text, words):
    (tmp_path / "curve.csv").write_text(text)

    with pytest.raises(InputError, match=rf"curve\.csv: .*{words}"):
        curve(tmp_path, file="curve.csv")


def test_a_heading_may_say_that_rates_are_percentages(tmp_path):
    (tmp_path / "curve.csv").write_text("maturity,Spot (%)\n1,0.3\n2,2.5\n3,2.6%\n")

    assert curve(tmp_path, file="curve.csv").rates == pytest.approx((0.003, 0.025, 0.026))


def test_a_curve_of_ones_own_may_be_in_a_workbook(tmp_path):
    rows = [["Curve"], [], ["Rate", "Maturity", "Remark"], [0.02, 1, "liquid"], [0.03, 3]]
    path = write_xlsx(tmp_path, Cover=[["Rates at year end"]], Rates=rows)

    assert curve(tmp_path, file=path.name).rates == (0.02, 0.03)
    with pytest.raises(InputError, match="a file of their own"):
        curve(tmp_path, file=write_xlsx(tmp_path, Basic=rows, Adjusted=rows).name)


def test_rates_that_may_be_percentages_get_a_warning(tmp_path):
    (tmp_path / "curve.csv").write_text("1,0.25\n2,0.4\n")

    assert "reaches 40.0%" in curve(tmp_path, file="curve.csv").messages[0].text


def test_eiopa_columns_are_found_by_name(tmp_path):
    euro = curve(tmp_path, file=eiopa(tmp_path), curve="euro")
    sterling = curve(tmp_path, file=NAME, curve="United Kingdom")

    assert (euro.rates[:2], len(euro.rates), euro.messages) == ((-0.00358, -0.0025), 150, ())
    assert set(sterling.rates) == {0.01}


def test_the_zip_file_is_read_and_the_basic_curve_kept_beside_the_adjusted_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "rates.zip", "w") as archive:
        archive.write(tmp_path / eiopa(tmp_path), NAME.upper())

    found = curve(tmp_path, file="rates.zip", curve="Euro", volatility_adjustment=True)

    assert (found.rates[0], found.unadjusted.rates[0]) == pytest.approx((-0.00318, -0.00358))
    portfolio = load_portfolio(write(tmp_path, discount={"file": "rates.zip", "curve": "Euro"}))
    assert "The rate curve is that of 2017-12-31, not of 2025-12-31." in sentences(
        portfolio.messages
    )


def test_an_unknown_layout_country_or_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="B11"):
        curve(tmp_path, file=eiopa(tmp_path, first_row=11), curve="Euro")
    with pytest.raises(InputError, match="Did you mean 'euro'"):
        curve(tmp_path, file=eiopa(tmp_path), curve="EUR")
    for name in ("broken.xlsx", "broken.zip"):
        (tmp_path / name).write_bytes(b"PK\x03\x04 cut short")
        with pytest.raises(InputError, match="cannot be read"):
            curve(tmp_path, file=name, curve="Euro")
