"""Which judgements matter."""

from collections import defaultdict
from collections.abc import Sequence

from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.caveats.flags import doubts_on, is_wild
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE
from solvency.report.pack import Pack, direction
from solvency.report.scaled import marks_pointer, with_marks
from solvency.report.wording import capitalised, joined
from solvency.results.method import Risk
from solvency.results.total import MEASURED_CAVEAT, Sensitivity

_KINDS = {
    "method": "the choice of method",
    "basis": "the choice of triangle",
    "correlation": "correlation between lines",
    "tail": "the tail",
    "inflation": "claims inflation",
    "discount": "the discount rate",
    "link_ratio": "the most influential link ratio",
}
_PRUDENCE = (
    "The law's are higher: 1 within a segment and up to 0.5 between. That prudence is why, in "
    "back-tests, totals exceeded their 1-in-200 less often than single lines."
)


def page(pack: Pack) -> Section | None:
    tests = pack.results.sensitivities
    if pack.model is None or not tests:
        return pack.lacking("sensitivity", "Sensitivity", "There are no sensitivities")
    risk = pack.model.one_year
    # The measured correlations say nothing of the tail, so no title may offer them as a saving.
    title = _title(pack, risk, _by_kind(pack, [one for one in tests if not one.rank_correlations]))
    lead = (
        "Each row alters one thing, on the same random numbers, and shows what it does to the "
        f"headline of {pack.capitals.money(risk.value_at_risk)}. The effects do not add up."
    )
    blocks: list[Item] = [
        Paragraph(joined(lead, _on_reserve(pack, tests)), "lead"),
        _tornado(pack, _by_kind(pack, tests)),
    ]
    return pack.section("sensitivity", "Sensitivity", title, blocks)


def _by_kind(pack: Pack, tests: Sequence[Sensitivity]) -> dict[str, list[Sensitivity]]:
    """Largest first, both the kinds and the tests of each."""
    kinds: dict[str, list[Sensitivity]] = defaultdict(list)
    for test in sorted(tests, key=lambda test: -_weight(pack, test)):
        kinds[test.kind].append(test)
    return kinds


def _weight(pack: Pack, test: Sensitivity) -> float:
    return 0.0 if is_wild(pack, test) else abs(pack.swept(test.change or 0.0))


def _title(pack: Pack, risk: Risk, kinds: dict[str, list[Sensitivity]]) -> str:
    first, *others = (tests[0] for tests in kinds.values())
    size, money = _weight(pack, first), pack.capitals.money
    if not direction(size, risk.simulation_error, risk.value_at_risk):
        if size > abs(risk.value_at_risk) / 4:
            return "The simulations are too few to tell which judgement matters most"
        sound = "plausible " * any(is_wild(pack, one) for tests in kinds.values() for one in tests)
        return f"No {sound}judgement tested moves capital measurably"
    subject = capitalised(_KINDS[first.kind])
    if others and not direction(size - _weight(pack, others[0]), risk.simulation_error):
        return f"{subject} and {_KINDS[others[0].kind]} matter most: up to {money(size)} each"
    changes = [0.0, *(one.change or 0.0 for one in kinds[first.kind] if not is_wild(pack, one))]
    low, high = (risk.value_at_risk + change for change in (min(changes), max(changes)))
    money = money if money(low) != money(high) else pack.formats.money
    return f"{subject} matters most: capital runs from {money(low)} to {money(high)}"


def _on_reserve(pack: Pack, tests: Sequence[Sensitivity]) -> str:
    """A judgement that barely moves capital can still cost more than any other."""
    sound = (one for one in tests if not is_wild(pack, one))
    test = max(sound, key=lambda test: test.reserve_change or 0.0, default=None)
    rise = (test.reserve_change or 0.0) if test else 0.0
    if test is None or rise <= max(_weight(pack, one) for one in tests):
        return ""
    return (
        f"Larger than any of them is the effect of {_KINDS[test.kind]} on the reserve itself, "
        f"which would rise by {pack.formats.money(rise)}."
    )


def _tornado(pack: Pack, kinds: dict[str, list[Sensitivity]]) -> Table:
    drawn = (test for tests in kinds.values() for test in tests if not is_wild(pack, test))
    changes = [0.0, *(test.change or 0.0 for test in drawn)]
    axis = tracks.padded(Axis(min(changes), max(changes) if any(changes) else 1.0))
    rows = []
    for kind, tests in kinds.items():
        rows.append(Row([Cell(capitalised(_KINDS[kind]), span=5)], "group"))
        rows += [_row(pack, axis, test) for test in tests]
    heads = [
        Head("What is altered", "text", 38),
        Head("", "track"),
        Head("Change in capital", width=11),
        Head("Capital", width=10),
        Head("Change in reserve", width=11),
    ]
    note = (
        "A rise in the reserve would come out of own funds at once, on top of the change "
        "in capital."
    )
    if any(test.rank_correlations for test in kinds.get("correlation", ())):
        note = joined(note, MEASURED_CAVEAT, _PRUDENCE)
    methods = [test.method for tests in kinds.values() for test in tests if test.method]
    return Table(
        "Capital with one judgement altered",
        heads,
        rows,
        pack.basis("One year"),
        joined(note, marks_pointer(pack.results, methods)),
        dense=len(rows) > 21,
        legend=[tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)],
    )


def _row(pack: Pack, axis: Axis, test: Sensitivity) -> Row:
    if test.change is None:
        return Row([test.label, Cell(test.reason or "Not available", "aside", span=4)])
    change = pack.capitals.amount(test.change, signed=True)
    bar = tracks.bar(axis, 0, test.change, ADVERSE if test.change > 0 else FAVOURABLE)
    label = with_marks(test.label, pack.results, test.method) if test.method else test.label
    return Row(
        [
            Cell(label, detail=doubts_on(pack, test)),
            Cell("Not drawn or ranked", "aside")
            if is_wild(pack, test)
            else tracks.track(f"{test.label}: {change}", bar, tracks.rule(axis, 0)),
            change,
            pack.capitals.amount(test.value_at_risk),
            pack.formats.amount(test.reserve_change, signed=True),
        ]
    )
