"""What `run` says on the terminal, and how it takes flags that are repeated or wrong."""

import os
from pathlib import Path

import pytest

import solvency
from solvency.models.mack import Mack
from solvency.runner import run as runner
from tests.portfolio.files import legal_line, line, property_line, source, write
from tests.report import quarter_end

QUICK = ("run", "portfolio.yaml", "--out", "out", "--format", "json")


def row(output, start):
    return next(text.split() for text in output.splitlines() if text.strip().startswith(start))


def test_a_flagged_line_marks_its_method_and_every_total_that_it_enters(command, tmp_path):
    keys = {"methods": ["mack", "rjmcmc"], "selected_method": "rjmcmc", "simulations": 100}
    write(tmp_path, line(), property_line(selected_method="mack"), **keys)

    code, output, _ = command(*QUICK)

    assert code == 0
    assert row(output, "Motor")[1:3] == row(output, "rjmcmc")[:2] == ["rjmcmc", "*"]
    assert "*" in row(output, "Diversified")
    assert "*" not in row(output, "Property") + row(output, "mack")
    assert "* rjmcmc did not converge on Motor, Property." in output
    assert output.count("fewer than five lie beyond") == 1


def test_each_total_has_its_record_with_its_count_and_interval(command, tmp_path):
    write(tmp_path, line(selected_method="mack"), property_line(), simulations=200)

    _, output, _ = command(*QUICK)

    total, table = solvency.Results.load("out").total, output.partition("Back-test record")[2]
    for name, figures in {**total.methods, "standard_formula": total.standard_formula}.items():
        record, shown = figures.record, row(table, name)
        assert shown[1:4] == [str(record.breaches), "of", f"{record.windows:,}"]
        assert shown[-1] == f"{record.breach_interval[1]:.1%}"
    assert "Back-tested on totals" in table
    assert "The diversified total mixes methods" in table


def test_point_estimates_show_their_reserves_or_why_not(command, tmp_path):
    write(tmp_path, line(incurred=source("motor_incurred")), property_line())

    code, output, _ = command(*QUICK, "--methods", "mack", "--methods", "munich")

    results = solvency.Results.load("out")
    assert (code, list(results.method_titles)) == (0, ["mack", "munich"])
    assert f"{results.lines[0].methods['munich'].reserve:,.0f}" in output
    assert "munich does not apply to Property. It needs paid and incurred" in output


def test_with_no_triangle_no_method_is_credited_with_the_total(command, tmp_path):
    write(tmp_path, legal_line())

    code, output, _ = command(*QUICK)

    assert code == 0
    assert "mack" not in output


def test_wrong_flags_are_refused_in_the_words_of_the_file(command, tmp_path):
    write(tmp_path)

    code, _, complaint = command(*QUICK, "--seed", -1, "--methods", "mack,odp_bootstrp")

    assert code == 2
    assert complaint.splitlines() == [
        "seed: give a value greater than or equal to 0, not -1.",
        "methods[1]: 'odp_bootstrp' is not a method. Did you mean 'odp_bootstrap'?",
    ]


def test_a_file_or_a_looping_link_is_no_run_folder(command, tmp_path):
    write(tmp_path)
    try:
        (tmp_path / "out").symlink_to("out")
    except OSError:
        pytest.skip("This account cannot make links.")

    for arguments in (QUICK, ("report", "portfolio.yaml")):
        code, _, complaint = command(*arguments)
        assert code == 2
        assert "this is a file. Give a" in complaint


def test_force_leaves_a_read_only_run_alone(command, tmp_path, monkeypatch):
    write(tmp_path, legal_line())
    command(*QUICK)
    before = (tmp_path / "out" / "results.json").read_bytes()
    # Permission bits would not stop an administrator, as whom the tests may run.
    monkeypatch.setattr(
        os, "access", lambda path, mode: (Path(path).name, mode) != ("out", os.W_OK)
    )

    code, _, complaint = command(*QUICK, "--force", "--seed", 2)

    assert (code, complaint) == (2, "out: it is read-only. Choose another folder.\n")
    assert (tmp_path / "out" / "results.json").read_bytes() == before


def test_ctrl_c_is_answered_and_writes_nothing(command, tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    write(tmp_path)
    monkeypatch.setattr(runner, "run_portfolio", interrupted)

    assert command(*QUICK) == (130, "", "Stopping. Nothing is written.\n")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("arguments", [QUICK, ("check", "portfolio.yaml")])
def test_failed_checks_come_before_the_figures_and_warnings_after(command, tmp_path, arguments):
    write(tmp_path, line(best_estimate=10_000), property_line())

    code, output, _ = command(*arguments)

    failed = output.index("Failed check: Motor: The booked best estimate is ")
    assert code == 0
    assert (
        failed < output.index("Best estimate") < output.index("Warning: Motor: The best estimate")
    )


def test_a_failed_method_leads_and_its_reason_is_printed_once(command, tmp_path, monkeypatch):
    def broken(*_):
        raise ArithmeticError("no such luck")

    write(tmp_path)
    monkeypatch.setattr(Mack, "findings", broken)

    code, output, complaint = command(*QUICK)

    assert code == 3
    assert (output.count("no such luck"), complaint.count("no such luck")) == (0, 1)
    assert output.index("Failed check: Motor: A method gave no") < output.index("Best estimate")


def test_a_rolled_line_is_marked_and_explained_once(command, tmp_path):
    portfolio = quarter_end.write(tmp_path / "in", march=True)

    output = command("run", portfolio, "--out", "out", "--format", "json")[1]

    motor, words = solvency.Results.load("out").lines[0], " ".join(output.split())
    then, scale = motor.rolled_forward.reserve, motor.rolled_forward.risk_scale
    assert "^" in row(output, "Motor") and "^" not in row(output, "Legal")
    assert f"Motor 2025-12-31 {then:,.0f} {motor.reserve:,.0f} x {scale:.3f}" in words
    assert words.lower().count("rolled forward") == 1
