"""Which judgements matter."""

from collections import defaultdict
from collections.abc import Sequence

from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis
from solvency.report.charts.palette import ADVERSE, FAVOURABLE
from solvency.report.limits import doubts, flagged
from solvency.report.pack import Pack, direction
from solvency.report.scaled import totals_note, with_marks
from solvency.report.wording import capitalised, joined
from solvency.results.method import Risk
from solvency.results.total import MEASURED_CAVEAT, Sensitivity

_KINDS = {
    "method": "the choice of method",
    "basis": "the choice of paid or incurred claims",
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


def page(pack: Pack) -> Section:
    tests = pack.results.sensitivities
    if pack.model is None or not tests:
        why = "This run did not calculate any." if pack.model else pack.no_model
        return pack.lacking("sensitivity", "Sensitivity", "There are no sensitivities", why)
    risk = pack.model.one_year
    # The measured correlations say nothing of the tail, so no title may offer them as a saving.
    title = _title(pack, risk, _by_kind(pack, [one for one in tests if not one.rank_correlations]))
    lead = (
        f"Each row alters one thing and shows what it does to the headline of {pack.money(risk)}. "
        "The random numbers are the same throughout, and the effects do not add up."
    )
    blocks: list[Item] = [
        Paragraph(joined(lead, _on_reserve(pack, tests)), "lead"),
        _tornado(pack, risk, _by_kind(pack, tests)),
    ]
    return pack.section("sensitivity", "Sensitivity", title, blocks)


def _by_kind(pack: Pack, tests: Sequence[Sensitivity]) -> dict[str, list[Sensitivity]]:
    """Largest first, both the kinds and the tests of each."""
    kinds: dict[str, list[Sensitivity]] = defaultdict(list)
    for test in sorted(tests, key=lambda test: -_weight(pack, test)):
        kinds[test.kind].append(test)
    return kinds


def _unstable(pack: Pack, test: Sensitivity) -> bool:
    return bool(flagged(pack, test.method or "", "unstable"))


def _weight(pack: Pack, test: Sensitivity) -> float:
    """An unstable method is listed, but its figure is too wild to rank or to set the scale."""
    return 0.0 if _unstable(pack, test) else abs(test.change or 0.0)


def _error(pack: Pack, risk: Risk, test: Sensitivity) -> float:
    total = pack.results.total.methods.get(test.method or "")
    return max(risk.simulation_error, total.one_year.simulation_error if total else 0.0)


def _title(pack: Pack, risk: Risk, kinds: dict[str, list[Sensitivity]]) -> str:
    first, *others = (tests[0] for tests in kinds.values())
    size = _weight(pack, first)
    if not direction(size, risk.simulation_error, risk.value_at_risk):
        if size > abs(risk.value_at_risk) / 4:
            return "The simulations are too few to tell which judgement matters most"
        return "No judgement tested moves capital measurably"
    amount = pack.formats.money(size, _error(pack, risk, first))
    subject = capitalised(_KINDS[first.kind])
    if others and not direction(size - _weight(pack, others[0]), risk.simulation_error):
        return f"{subject} and {_KINDS[others[0].kind]} matter most: up to {amount} each"
    return f"{subject} matters most: it can {_reach(pack, risk, kinds[first.kind])}"


def _reach(pack: Pack, risk: Risk, tests: list[Sensitivity]) -> str:
    """The most that these tests add and take off, such as "add €4m or take off €2m"."""
    parts = []
    for side, verb in ((1, "add"), (-1, "take off")):
        for test in tests:  # largest first
            size = _weight(pack, test)
            if side * (test.change or 0) > 0 and direction(size, risk.simulation_error):
                parts.append(f"{verb} {pack.formats.money(size, _error(pack, risk, test))}")
                break
    return " or ".join(parts)


def _on_reserve(pack: Pack, tests: Sequence[Sensitivity]) -> str:
    """A judgement that barely moves capital can still cost more than any other."""
    test = max(tests, key=lambda test: test.reserve_change or 0.0)
    if (rise := test.reserve_change or 0.0) <= max(_weight(pack, one) for one in tests):
        return ""
    return (
        f"Larger than any of them is the effect of {_KINDS[test.kind]} on the reserve itself, "
        f"which would rise by {pack.formats.money(rise)}."
    )


def _tornado(pack: Pack, risk: Risk, kinds: dict[str, list[Sensitivity]]) -> Table:
    drawn = (test for tests in kinds.values() for test in tests if not _unstable(pack, test))
    changes = [0.0, *(test.change or 0.0 for test in drawn)]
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
    note = (
        "A rise in the reserve would come out of own funds at once, on top of the change "
        "in capital. Each method's back-test record is on the summary page."
    )
    if any(test.rank_correlations for test in kinds.get("correlation", ())):
        note = joined(note, MEASURED_CAVEAT, _PRUDENCE)
    methods = [test.method for tests in kinds.values() for test in tests if test.method]
    return Table(
        "Capital with one judgement altered",
        heads,
        rows,
        pack.basis("One year"),
        joined(note, totals_note(pack.results, methods)),
        legend=[tracks.key("Rise (+)", ADVERSE), tracks.key("Fall (−)", FAVOURABLE)],
    )


def _row(pack: Pack, risk: Risk, axis: Axis, test: Sensitivity) -> Row:
    if test.change is None:
        return Row([test.label, Cell(test.reason or "Not available", "aside", span=4)])
    formats, error = pack.formats, _error(pack, risk, test)
    change = formats.amount(test.change, error, signed=True)
    bar = tracks.bar(axis, 0, test.change, ADVERSE if test.change > 0 else FAVOURABLE)
    label = with_marks(test.label, pack.results, test.method) if test.method else test.label
    return Row(
        [
            Cell(label, detail=doubts(pack, test.method or "")),
            Cell("Not drawn or ranked", "aside")
            if _unstable(pack, test)
            else tracks.track(f"{test.label}: {change}", bar, tracks.rule(axis, 0)),
            change,
            formats.amount(test.value_at_risk, error),
            formats.amount(test.reserve_change, signed=True),
        ]
    )
