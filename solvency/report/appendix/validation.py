"""Every test with its criterion and result."""

from collections import defaultdict
from collections.abc import Iterator

from solvency.report.appendix import APPENDIX
from solvency.report.blocks import (
    Bullets,
    Cell,
    Head,
    Heading,
    Item,
    Row,
    Section,
    Table,
)
from solvency.report.board.experience import against_median, year_labels
from solvency.report.board.reliance import WARNINGS_SHOWN
from solvency.report.caveats.failed import verdict
from solvency.report.caveats.warnings import other_messages, warnings
from solvency.report.chosen import triangles_in_use
from solvency.report.formats import Formats
from solvency.report.pack import Pack
from solvency.report.wording import capitalised, counted, in_prose, joined, sentence
from solvency.results.assumptions import SIGNIFICANT, AssumptionTest
from solvency.results.lean import SIGNIFICANT_LEAN, Lean
from solvency.results.line import LineResult
from solvency.results.method import FLAGS
from solvency.results.regulation import USP_METHODS

_RESULTS = {
    "passed": Cell("Passed"),
    "failed": Cell("Failed", "adverse"),
    "not_testable": Cell("Not tested", "quiet"),
    "met": Cell("Met"),
    "not_met": Cell("Not met", "adverse"),
    "unknown": Cell("To confirm", "quiet"),
}
_DATA = "Data and judgement"
_OWN_ROWS = ("assumption_", "hold_out_breach", "method_failed", *FLAGS)  # codes, or their starts
_HEADS = [Head("Test", "text", 24), Head("Finding", "text"), Head("Result", "text", 12)]


def tests_page(pack: Pack) -> Section | None:
    """It counts failed checks as the board's pages do, and calls nothing else failed."""
    rows = []
    for line in pack.modelled:
        tested = f"Mack's tests are of the {line.basis} triangle alone."
        detail = tested * (len(triangles_in_use(line)) > 1)
        rows.append(Row([Cell(line.name, detail=detail, span=3)], "group"))
        rows += [Row([name, text, _RESULTS[result]]) for name, text, result in _tests(pack, line)]
    blocks: list[Item] = []
    if rows:
        heads = [_HEADS[0], Head("Passes when", "text")]
        criteria = [Row(pair) for pair in _criteria(pack).items()]
        note = "A check that fails on several lines is counted once. Reliance lists them all."
        blocks += [
            Table("Criteria", heads, criteria, note=note, dense=True),
            Table(
                "Results by line",
                _HEADS,
                rows,
                note=joined(_sign_test(pack), *_shared_notes(pack)),
                dense=True,
            ),
            *_conditions(pack),
        ]
    if said := [*warnings(pack)[WARNINGS_SHOWN:], *other_messages(pack)]:
        blocks += [
            Heading("Notes, and warnings that Reliance does not list"),
            Bullets(said, small=True),
        ]
    page = Section("validation", "Validation tests", verdict(pack), blocks, APPENDIX, False)
    return page if blocks else None


def _criteria(pack: Pack) -> dict[str, str]:
    level = pack.formats.percent(SIGNIFICANT, 0)
    chance = f"its p-value, the chance of so large an effect by luck, is at least {level}"
    return {
        _DATA: "No check of the data, the judgement, the reserve or the sensitivities fails.",
        "Calendar-year effects": f"High and low link ratios mix on the diagonals: {chance}.",
        "Correlation between factors": (
            f"One link ratio says little of the next, at the same {level}. Mack's own range is "
            "narrower: half of sound triangles fall outside it."
        ),
        "Back-test": "No past one-year loss is above the 99.5% point predicted at the time.",
        "Methods": (
            "No method fails, is unstable or lacks convergence, and the selected one is within its "
            "fitted range."
        ),
    }


def _tests(pack: Pack, line: LineResult) -> Iterator[tuple[str, str, str]]:
    failed = [one.code for one in pack.results.messages if one.failed and one.line == line.name]
    if any(not code.startswith(_OWN_ROWS) for code in failed):
        yield _DATA, "See Reliance.", "failed"
    else:
        yield _DATA, "", "passed"
    for test in line.assumptions.tests if line.assumptions else ():
        yield test.name, _finding(test, pack.formats), test.verdict
    if (past := line.hold_out) and past.years:
        places = in_prose(
            f"{pack.formats.portion(year.percentile)} ({label})"
            for year, label in zip(past.years, year_labels(past.years), strict=True)
        )
        counts = _counts(Lean.of([line]))
        fell = f"The results fell at {places} of the predicted range."
        finding = joined(
            fell, counts, *(one for one in past.notes if one not in _shared_notes(pack))
        )
        yield "Back-test", finding, "failed" if past.breaches else "passed"
    elif past:
        yield "Back-test", past.reason or "", "not_testable"
    faults = [
        f"{pack.method(name)} {fault}."
        for name, result in line.methods.items()
        for fault in (
            *(["failed"] if result.status == "failed" else []),
            *(FLAGS[flag] for flag in result.flags),
        )
    ]
    ran = sum(result.status == "ok" for result in line.methods.values())
    unsuited = sum(result.status == "not_applicable" for result in line.methods.values())
    count = f"{ran} of {len(line.methods)} gave a result"
    finding = joined(f"{count}; {unsuited} did not apply." if unsuited else f"{count}.", *faults)
    faulty = any(code == "method_failed" or code in FLAGS for code in failed)
    yield "Methods", finding, "failed" if faulty else "passed" if ran else "not_testable"


def _shared_notes(pack: Pack) -> list[str]:
    """Those on the back-test that every tested line has, which stand once."""
    notes = [line.hold_out.notes for line in pack.modelled if line.hold_out and line.hold_out.years]
    return [one for one in notes[0] if all(one in own for own in notes)] if notes[1:] else []


def _counts(lean: Lean) -> str:
    return f"Of these, {lean.breaches or 'none'} exceeded the 1-in-200; {against_median(lean)}."


def _sign_test(pack: Pack) -> str:
    """It raises a warning and fails no check, so it is not counted among the tests."""
    lean, formats = Lean.of(pack.modelled), pack.formats
    if not lean.results:
        return ""
    return joined(
        f"The back-test has {counted(lean.results, 'result')} in all.",
        _counts(lean),
        f"A sign test gives a p-value of {formats.portion(lean.p_value)}, and below "
        f"{formats.percent(SIGNIFICANT_LEAN, 0)} a lean is reported. Lines share calendar years, "
        "so it overstates the evidence.",
    )


def _finding(test: AssumptionTest, formats: Formats) -> str:
    reason = capitalised(sentence(test.reason or ""))
    if test.statistic is None:
        return reason
    statistic, lower, upper = (
        formats.number(v, 3 if abs(test.upper or 0) < 1 else 1)
        for v in (test.statistic, test.lower, test.upper)
    )
    chance = "" if test.p_value is None else f"; p-value {formats.portion(test.p_value)}"
    text = f"Statistic {statistic}, against Mack's range of {lower} to {upper}{chance}."
    return joined(text, reason * (test.verdict == "failed"))


def _conditions(pack: Pack) -> list[Table]:
    """The data conditions of Annex XVII, once for the lines and estimates that share them."""
    rows, alike = [], defaultdict(list)
    for line in pack.results.lines:
        estimates = (getattr(line.usp, method) for method in USP_METHODS)
        own = dict.fromkeys(one for usp in estimates if usp for one in usp.conditions)
        alike[tuple(own)].append(line.name)
    for conditions, names in alike.items():
        if conditions:
            rows.append(Row([Cell(in_prose(names), span=2)], "group"))
        # A condition that is not met keeps its evidence; results.json has that of the others.
        rows += [
            Row([Cell(sentence(one.condition), detail=one.detail or ""), _RESULTS["not_met"]])
            for one in conditions
            if one.status == "not_met"
        ]
        for status in ("unknown", "met"):
            if texts := [sentence(one.condition) for one in conditions if one.status == status]:
                rows.append(Row([joined(*texts), _RESULTS[status]]))
    heads = [Head("Conditions", "text"), _HEADS[-1]]
    title = "Data conditions for undertaking-specific parameters"
    return [Table(title, heads, rows, dense=True)] if rows else []
