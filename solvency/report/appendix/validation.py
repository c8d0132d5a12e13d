"""Every test with its criterion and result, and every judgement with its reason."""

from collections.abc import Iterator

from solvency.report.appendix import APPENDIX
from solvency.report.blocks import Cell, Head, Item, Paragraph, Row, Section, Table
from solvency.report.board.experience import against_median, year_labels
from solvency.report.chosen import triangles_in_use
from solvency.report.formats import Formats
from solvency.report.pack import Pack
from solvency.report.wording import capitalised, counted, in_prose, joined, sentence
from solvency.results.assumptions import AssumptionTest
from solvency.results.checks import SIGNIFICANT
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
_OWN_CRITERIA = {
    "Back-test": "No past one-year loss is above the 99.5% point predicted at the time.",
    "Methods": "No method fails, and none is flagged as unconverged, unstable or out of range.",
}
_HEADS = [Head("Test", "text", 30), Head("Finding", "text"), Head("Result", "text", 12)]


def tests_page(pack: Pack) -> Section | None:
    if not pack.modelled:
        return None
    rows, results = [], []
    for line in pack.modelled:
        tested = f"Mack's tests are of the {line.basis} triangle alone."
        detail = tested * (len(triangles_in_use(line)) > 1)
        rows.append(Row([Cell(line.name, detail=detail, span=3)], "group"))
        for name, finding, result in _tests(pack, line):
            rows.append(Row([name, finding, _RESULTS[result]]))
            results.append(result)
    criteria = {
        test.name: sentence(test.criterion)
        for line in pack.modelled
        for test in (line.assumptions.tests if line.assumptions else ())
    }
    heads = [_HEADS[0], Head("Passes when", "text")]
    blocks: list[Item] = [
        Table(
            "Criteria",
            heads,
            [Row(pair) for pair in (criteria | _OWN_CRITERIA).items()],
            note="A test with a p-value counts as a failed check on the board's pages only where "
            f"that is below {pack.formats.percent(SIGNIFICANT, 0)}.",
            dense=True,
        ),
        Table("Results by line", _HEADS, rows, note=_sign_test(pack), dense=True),
        *_conditions(pack),
    ]
    made = counted(len(results) - results.count("not_testable"), "test")
    title = f"{results.count('passed')} of {made} passed"
    return Section("validation", "Validation tests", title, blocks, APPENDIX, False)


def judgement_page(pack: Pack) -> Section:
    rows = []
    for line in pack.results.lines:
        if line.judgement:
            rows.append(Row([Cell(line.name, span=2)], "group"))
        for entry in line.judgement:
            rows.append(Row([entry.description, entry.reason or Cell("No reason given", "quiet")]))
    count = sum(len(line.judgement) for line in pack.results.lines)
    block: Item = Paragraph("No exclusion, selected factor, tail or override was applied.")
    title = "The data were projected as they stand"
    if count:
        block = Table("", [Head("Judgement", "text"), Head("Reason", "text")], rows, dense=True)
        title = f"{counted(count, 'judgement')} {'was' if count == 1 else 'were'} applied"
    return Section("judgement", "Judgement log", title, [block], APPENDIX, False)


def _tests(pack: Pack, line: LineResult) -> Iterator[tuple[str, str, str]]:
    for test in line.assumptions.tests if line.assumptions else ():
        yield test.name, _finding(test, pack.formats), test.result
    if (past := line.hold_out) and past.years:
        places = in_prose(
            f"{pack.formats.portion(year.percentile)} ({label})"
            for year, label in zip(past.years, year_labels(past.years), strict=True)
        )
        counts = _counts(Lean.of([line]))
        fell = f"The results fell at {places} of the predicted range."
        finding = joined(fell, counts, *past.notes)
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
    yield "Methods", finding, "failed" if faults else "passed" if ran else "not_testable"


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
    return joined(f"Statistic {statistic}, against a range of {lower} to {upper}{chance}.", reason)


def _conditions(pack: Pack) -> list[Table]:
    """The data conditions of Annex XVII, each once a line however many estimates share it."""
    rows = []
    for line in pack.results.lines:
        estimates = (getattr(line.usp, method) for method in USP_METHODS)
        conditions = dict.fromkeys(one for usp in estimates if usp for one in usp.conditions)
        if conditions:
            rows.append(Row([Cell(line.name, span=2)], "group"))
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
