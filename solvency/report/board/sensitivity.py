"""Which judgements matter."""

from collections import defaultdict

from solvency.report.blocks import Block, Cell, Head, Paragraph, Row, Section, Table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE
from solvency.report.pack import Pack, direction
from solvency.report.wording import capitalised, joined
from solvency.results.method import Risk
from solvency.results.total import Sensitivity

_KINDS = {
    "method": "the choice of method",
    "correlation": "correlation between lines",
    "tail": "the tail",
    "inflation": "claims inflation",
    "discount": "the discount rate",
    "link_ratio": "the most influential link ratio",
}


def page(pack: Pack) -> Section:
    tests = pack.results.sensitivities
    if pack.model is None or not tests:
        why = "This run did not calculate any." if pack.model else pack.no_model
        return pack.lacking("sensitivity", "Sensitivity", "There are no sensitivities", why)
    risk = pack.model.one_year
    kinds: dict[str, list[Sensitivity]] = defaultdict(list)
    for test in sorted(tests, key=lambda test: -abs(test.change or 0)):
        kinds[test.kind].append(test)
    lead = (
        f"Each row alters one thing and shows what it does to the headline of {pack.money(risk)}. "
        "The random numbers are the same throughout, and the effects do not add up."
    )
    blocks: list[Block] = [Paragraph(lead, "lead"), _tornado(pack, risk, kinds)]
    return pack.section("sensitivity", "Sensitivity", _title(pack, risk, kinds), blocks)


def _title(pack: Pack, risk: Risk, kinds: dict[str, list[Sensitivity]]) -> str:
    first, *others = (tests[0] for tests in kinds.values())
    size = abs(first.change or 0)
    if not direction(size, risk.simulation_error, risk.value_at_risk):
        return "No judgement tested moves capital measurably"
    amount = pack.formats.money(size, risk.simulation_error)
    subject = capitalised(_KINDS[first.kind])
    if others and not direction(size - abs(others[0].change or 0), risk.simulation_error):
        return f"{subject} and {_KINDS[others[0].kind]} matter most: up to {amount} each"
    verb = "add" if (first.change or 0) > 0 else "take off"
    return f"{subject} matters most: it can {verb} {amount}"


def _tornado(pack: Pack, risk: Risk, kinds: dict[str, list[Sensitivity]]) -> Table:
    changes = [0.0, *(test.change or 0.0 for tests in kinds.values() for test in tests)]
    axis = tracks.padded(Axis(min(changes), max(changes) if any(changes) else 1.0))
    rows = []
    for kind, tests in kinds.items():
        rows.append(Row([Cell(capitalised(_KINDS[kind]), span=5)], "group"))
        rows += [_row(pack, risk, axis, test) for test in tests]
    heads = [
        Head("What is altered", "text", 38),
        Head("", "track"),
        Head("Change in capital", width=11),
        Head("Capital", width=10),
        Head("Change in reserve", width=11),
    ]
    note = joined(
        "A change in the reserve would reduce or add to own funds at once, apart from the change "
        "in capital. Each method's back-test record is on the summary page.",
    )
    return Table(
        "Capital with one judgement altered",
        heads,
        rows,
        pack.basis("One year"),
        note,
        legend=[tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)],
    )


def _row(pack: Pack, risk: Risk, axis: Axis, test: Sensitivity) -> Row:
    if test.change is None:
        return Row([test.label, Cell(test.reason or "Not available", "aside", span=4)])
    formats = pack.formats
    total = pack.results.total.methods.get(test.method or "")
    error = (total.one_year if total else risk).simulation_error
    change = formats.amount(test.change, error, signed=True)
    bar = tracks.bar(axis, 0, test.change, ADVERSE if test.change > 0 else FAVOURABLE)
    return Row(
        [
            test.label,
            tracks.track(f"{test.label}: {change}", bar, tracks.rule(axis, 0)),
            change,
            formats.amount(test.value_at_risk, error),
            formats.amount(test.reserve_change, signed=True),
        ]
    )
