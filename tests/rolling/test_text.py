"""However the file was typed and saved, only the intended characters change."""

import codecs

import pytest

from solvency.errors import InputError
from solvency.rolling.roll import roll_portfolio
from tests.portfolio.files import write_text
from tests.rolling.rolled import HEAD, MARCH, line, roll, rolled_text, staircase, write_data

OLD = """\
# Clôture, 2025-12-31
name: Société   # development: 1
"valuation_date": '2025-12-31'   # year end

report: {status: "final", title: Réserves}
lines:
  - name: Motor
    segment: motor_liability
    paid: {file: ".\\motor_paid.csv", cumulative: true}
    elapsed:
      share: 100%
      reason: |
        A whole year.

        Nothing is left.

    selected_factors:
      -   'development':   2    # the second
          factor: 1.3
      - {reason: "“é” 😀", development: 3, factor: 1.1}
    tail:
      factor: 1.02  # benchmark
      # about the error
      standard_error: 0.01
"""
NEW = """\
# Clôture, 2025-12-31
name: Société   # development: 1
"valuation_date": '2026-03-31'   # year end

report: {status: "draft", title: Réserves}
lines:
  - name: Motor
    segment: motor_liability
    paid: {file: ".\\motor_paid.csv", cumulative: true}
    # elapsed:
    #   share: 100%
    #   reason: |
    #     A whole year.

    #     Nothing is left.

    selected_factors:
      -   'ages':   [24, 36]    # the second
          factor: 1.3
      - {reason: "“é” 😀", ages: [36, 48], factor: 1.1}
    tail:
      factor: 1.02  # benchmark
      from_age: 120
      # about the error
      standard_error: 0.01
"""
SAVED = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "utf-16": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16 big": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252", "ignore"),
    "hard spaces": lambda text: text.replace("{reason: ", "{\u200breason:\u00a0").encode(),
    "fenced": lambda text: f"```yaml\n{text}```\n".encode(),
}


def rolled_bytes(folder, content):
    path = write_text(folder / "old", "motor_paid.csv")
    path.write_bytes(content)
    return roll_portfolio(path, folder / "new", MARCH).content


@pytest.mark.parametrize("saved", SAVED)
def test_every_other_byte_is_kept(tmp_path, saved):
    assert rolled_bytes(tmp_path, SAVED[saved](OLD)) == SAVED[saved](NEW)


def test_a_file_indented_with_tabs_gains_no_spaces(tmp_path):
    text = (
        "name: T\nvaluation_date: 2026-03-31\nlines:\n-\tname: M\n\tsegment: 1\n"
        "\tpaid: {file: motor_paid.csv, cumulative: true}\n\ttail:\n\t\tfactor: 1.02"
    )
    old = text.replace("2026-03-31", "2025-12-31")
    assert rolled_bytes(tmp_path, old.encode()).decode() == f"{text}\n\t\tfrom_age: 120"


def test_json_stays_json(tmp_path):
    old = (
        '{"name":"T","rules":"eu2020","lines":[{"name":"M","segment":1,"elapsed":1,'
        '"paid":{"file":"motor_paid.csv","cumulative":true},"tail":{"factor":1.02}}]}'
    )
    new = old.replace('"T"', '"T", "valuation_date": "2026-03-31"').replace('"elapsed":1,', "")
    assert rolled_text(tmp_path, old) == new.replace("1.02", '1.02, "from_age": 120')


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("name: T # ours\n", "name: T # ours\nvaluation_date: 2026-03-31\n"),
        ("name: >-\n  T\n\n", "name: >-\n  T\nvaluation_date: 2026-03-31\n\n"),
        ("name: T\nvaluation_date: # later\n", "name: T\nvaluation_date: 2026-03-31 # later\n"),
        ("name: T\nvaluation_date: 31 Dec 2025\n", "name: T\nvaluation_date: 2026-03-31\n"),
        ("name: T\nvaluation_date: &d 2025-12-31\n", "name: T\nvaluation_date: &d 2026-03-31\n"),
    ],
)
def test_the_date_is_replaced_or_added(tmp_path, old, new):
    rest = f"rules: eu2020\nlines:\n{line()}"
    assert rolled_text(tmp_path, old + rest) == new + rest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("{elapsed: 1, KEYS}", "{KEYS}"),
        ("{KEYS, elapsed: {share: 1, reason: All}}", "{KEYS}"),
        ("{KEYS, # ours\n     elapsed: 1}", "{KEYS, # ours\n     }"),
        ("elapsed: 1\n    <<: {KEYS}", "# elapsed: 1\n    <<: {KEYS}"),
        ("<<: {KEYS}\n    elapsed:\n      share: 1\n      reason: >\n        All", None),
    ],
)
def test_elapsed_is_taken_out_wherever_it_stands(tmp_path, old, new):
    keys = "name: M, segment: 1, paid: {file: motor_paid.csv, cumulative: true}"
    new = new or old.replace("\n    ", "\n    # ")
    rolled = rolled_text(tmp_path, f"{HEAD}  - {old}".replace("KEYS", keys))
    assert rolled.partition("lines:\n  - ")[2] == new.replace("KEYS", keys)


def test_an_anchor_is_rewritten_once_for_all_its_lines(tmp_path):
    text = (
        HEAD
        + line("selected_factors: [&f {development: 2, factor: 1.3}]", "tail: &t {factor: 1.1}")
        + line("selected_factors: [{<<: [*f], factor: 1.4}]", "tail: *t", name="Other")
    )
    expected = text.replace("development: 2", "ages: [24, 36]").replace("1.1", "1.1, from_age: 120")
    assert rolled_text(tmp_path, text) == expected.replace("2025-12-31", "2026-03-31")


def test_an_anchor_that_means_two_ages_is_refused(tmp_path):
    write_data(tmp_path, "short.csv", staircase([1, 2, 3, 4, 5]))
    short = line("tail: *t", name="Short", paid="{file: short.csv, cumulative: true}")
    with pytest.raises(InputError, match=r"lines\[1\].tail.*`from_age: 60`.*`from_age: 120`"):
        roll(tmp_path, HEAD + line("tail: &t {factor: 1.1}") + short)


def test_a_change_that_would_spread_through_an_alias_is_refused(tmp_path):
    text = f"report: {{status: &s final, title: *s}}\n{HEAD}{line()}"
    with pytest.raises(InputError, match=r"line 1: report.title: the roll cannot change"):
        roll(tmp_path, text)


def test_taking_out_an_anchor_that_is_still_used_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"once rolled, it could not be read \(line 8: the alias"):
        roll(tmp_path, HEAD + line("elapsed: &one 1", "best_estimate: *one"))
