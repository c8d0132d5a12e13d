"""`solvency compare` and `solvency run --previous`."""

import json

import solvency
from tests.portfolio.files import line, write
from tests.report import quarter_end
from tests.support import ROOT

JSON = ("--format", "json")


def test_the_two_sample_quarters(command):
    flags = ("--simulations", 1000, "--methods", "mack_bootstrap", *JSON)
    quarters = ROOT / "sample_portfolios" / "quarters"
    command("run", quarters / "2026q3" / "portfolio.yaml", "--out", "q3", *flags)
    command(
        "run", quarters / "2026q4" / "portfolio.yaml", "--out", "q4", "--previous", "q3", *flags
    )

    code, output, _ = command("compare", "q3", "q4", "--json")

    change = json.loads(output)
    assert code == 0 and change == solvency.Results.load("q4").change.model_dump(mode="json")
    moved = [step["key"] for step in change["steps"] if any(step["movement"].values())]
    assert moved == ["restated", "run_off", "new_origins", "judgement", "rates", "booked"]
    table = command("compare", "q3", "q4")[1]
    assert f"{change['experience']['actual_payments']:,.0f}" in table
    assert "Property: 1 earlier amount has been restated." in table
    assert command("compare", "q4", "q3")[0] == 2


def test_the_previous_run_may_be_the_one_that_is_replaced(command, tmp_path):
    command("run", write(tmp_path / "in"), "--out", "run", *JSON)
    for rate in (0.01, 0.02):
        before = solvency.Results.load("run")
        portfolio = write(tmp_path / "in", discount=rate)

        code = command("run", portfolio, "--out", "run", "--previous", "run", "--force", *JSON)[0]

        assert code == 0 and solvency.Results.load("run/previous") == before
        assert solvency.Results.load("run").change.previous_run == before.record.identifier
    assert not (tmp_path / "run" / "previous" / "previous").exists()
    assert command("verify", "run")[0] == command("compare", "run/previous", "run")[0] == 0


def test_a_previous_run_that_is_absent_altered_or_in_another_unit_is_refused(command, tmp_path):
    command("run", write(tmp_path / "in"), "--out", "old", *JSON)

    def refusal(previous, **keys):
        portfolio = write(tmp_path / "in", **keys)
        code, _, complaint = command("run", portfolio, "--out", "new", "--previous", previous)
        assert code == 2 and not (tmp_path / "new").exists()
        return complaint

    assert "cannot be read" in refusal("absent")
    assert "unit 1 and the new one 1,000" in refusal("old", unit=1000)
    for name in ("results.json", "inputs/motor_paid.csv"):
        with (tmp_path / "old" / name).open("a") as file:
            file.write("\n")
        assert f"{name} has changed" in refusal("old")


def test_a_name_is_shown_as_it_is(command, tmp_path):
    command("run", write(tmp_path / "in", line("[bold]Motor")), "--out", "run", *JSON)

    assert "[bold]Motor" in command("compare", "run", "run")[1]


def test_a_quarter_is_walked_from_opening_to_closing(command, tmp_path):
    command("run", quarter_end.write(tmp_path / "a", march=False), "--out", "old", *JSON)
    march = quarter_end.write(tmp_path / "b", march=True)

    run = command("run", march, "--out", "new", "--previous", "old", *JSON)[1]

    walk = solvency.Results.load("new").change.walk
    for output in (run, command("compare", "old", "new")[1]):
        words = " ".join(output.split())
        assert f"Opening {walk.opening:,.0f} Payments {walk.payments:,.0f} Unwinding" in words
        assert f"Cost of new claims {walk.new_claims:,.0f} Closing {walk.closing:,.0f}" in words
        assert "Motor ~" in words and "Percentile" not in words
