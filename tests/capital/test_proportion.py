"""A sensitivity that is absurd for its line fails a check, and is in no title, ranking or range."""

import numpy as np
import openpyxl
import pytest

from solvency.capital.proportion import implausible
from solvency.messages import failed_check
from solvency.report.workbook import write_workbook
from solvency.results.checks import run_messages
from solvency.results.line import OnBasis
from solvency.results.total import LineMove, Sensitivity
from tests.portfolio import files
from tests.report.packs import altered, text, title, two_lines, with_capital, with_totals

CODE = "implausible_sensitivity"
ON_MOTOR = (LineMove(line="Motor", change=8e8, reserve_change=0),)


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    """Factors that fall by a fifth a year: an inverse-power curve through them hardly ends."""
    folder, random = tmp_path_factory.mktemp("slow"), np.random.default_rng(4)
    factors = 1 + 0.3 * 0.8 ** np.arange(9) * random.uniform(0.9, 1.1, (10, 9))
    paid = 1000 * np.cumprod(np.column_stack([np.ones(10), factors]), axis=1)
    files.write_triangle(folder / "paid.csv", np.where(np.tri(10)[::-1], paid, np.nan))
    return files.run(
        folder, files.line(file="paid", tail={"curve": "exponential"}), methods=["mack"]
    )


def test_an_absurd_tail_is_a_failed_check_and_no_title(slow, tmp_path):
    (test,) = (one for one in slow.sensitivities if one.implausible)
    (check,) = (one for one in slow.messages if one.code == CODE)
    write_workbook(slow, tmp_path / "results.xlsx")

    assert "Inverse-power" in test.label and test.reserve_change > 2 * slow.lines[0].reserve
    assert check.failed and check.line == "Motor"
    assert check.text in text(slow, "summary") and check.text in text(slow, "reliance")
    assert f"{test.label} implausible on Motor Not drawn or ranked" in text(slow, "sensitivity")
    without = altered(slow, "sensitivities", tuple(set(slow.sensitivities) - {test}))
    for page in ("summary", "sensitivity", "standard_formula"):
        assert title(slow, page) == title(without, page)
    rows = openpyxl.load_workbook(tmp_path / "results.xlsx")["Sensitivities"].values
    assert [row[0] for row in rows if row[-1] == "Motor"] == [test.label]


@pytest.mark.parametrize(
    ("after", "headline", "absurd"),
    [
        ((100, 219), 40, False),
        ((100, 221), 40, True),
        ((301, 20), 40, True),
        ((-101, 20), 40, True),
        ((100, 221), 900, False),  # too small to mislead anyone about the total
    ],
)
def test_a_move_is_absurd_beyond_twice_the_line(after, headline, absurd):
    total = with_capital(headline, 50).total.selected

    assert bool(implausible({"Motor": (100, 20)}, {"Motor": after}, total)) == absurd


@pytest.mark.parametrize(("line", "raised"), [("Motor", False), ("Liability", True)])
def test_a_slip_in_the_lines_data_is_not_counted_again(line, raised):
    results, slip = two_lines(), failed_check("cells_out_of_scale", "A slip.").on(line)
    test = Sensitivity(kind="tail", label="T", value_at_risk=9e8, change=8e8, implausible=ON_MOTOR)

    found = run_messages([slip], results.lines, results.regulation, [test])

    assert (CODE in {one.code for one in found}) == raised


def test_an_absurd_method_or_basis_is_shown_marked_and_ends_no_range():
    results = with_totals(50e6, 30e6, mack=35e6, robust=7e8)
    bases = {"paid": OnBasis(value_at_risk=9e8), "incurred": OnBasis(value_at_risk=30e6)}
    wild = {"label": "W", "value_at_risk": 9e8, "change": 8e8, "implausible": ON_MOTOR}
    tests = (
        Sensitivity(kind="method", method="robust", **wild),
        Sensitivity(kind="basis", basis="paid", **wild),
    )
    changes = {"total.by_basis": bases, "lines.0.by_basis": bases, "sensitivities": tests}
    for path, value in changes.items():
        results = altered(results, path, value)

    assert title(results, "summary").endswith("between €30.0m and €35.0m")
    assert title(results, "standard_formula").endswith("plausible range of €30.0m to €35.0m")
    assert title(results, "sensitivity") == "No plausible judgement tested moves capital measurably"
    assert "€900.0m on paid claims alone (implausible)" in text(results, "summary")
    assert "The title leaves out other figures" in text(results, "summary")
    page = text(results, "lines")
    assert page.count("900.0 implausible") == 2 and "widest" not in page


@pytest.mark.parametrize(("method", "raised"), [("robust", False), ("mack", True)])
def test_a_method_that_is_unstable_on_the_line_is_not_counted_again(method, raised):
    results, flag = two_lines(), failed_check("unstable", "Unstable.").on("Motor", "robust")
    test = Sensitivity(
        kind="method", label="M", method=method, value_at_risk=9e8, change=8e8, implausible=ON_MOTOR
    )

    found = run_messages([flag], results.lines, results.regulation, [test])

    assert (CODE in {one.code for one in found}) == raised


def test_a_triangle_on_which_the_method_is_unstable_is_marked_and_ends_no_range():
    results = with_totals(50e6, 30e6, mack=35e6)
    bases = {
        "paid": OnBasis(value_at_risk=9e7, unstable=True),
        "incurred": OnBasis(value_at_risk=3e7),
    }
    results = altered(altered(results, "total.by_basis", bases), "lines.0.by_basis", bases)

    assert title(results, "summary").endswith("between €30.0m and €35.0m")
    assert "€90.0m on paid claims alone (unstable)" in text(results, "summary")
    assert text(results, "lines").count("90.0 unstable") == 2
