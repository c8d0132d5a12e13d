"""The sheets that let a figure be traced and judged: workings, tests, warnings and the record."""

import json
from collections.abc import Iterator

from solvency.report.wording import spelled
from solvency.report.workbook.chosen import on_exhibits
from solvency.report.workbook.figures import modelled
from solvency.report.workbook.layout import Area, Fields, Items, Tab, columns, from_exhibit, listing
from solvency.report.workbook.records import comparable_records, general_records
from solvency.report.workbook.rolled import fit_notes
from solvency.results.lean import Lean
from solvency.results.portfolio import Results
from solvency.results.regulation import USP_METHODS, Regulation

_NOT_APPROVED = "These are estimates. A USP needs supervisory approval before it may be used."
_USP: Fields = {
    "Years": ("years", "count"),
    "Own sigma": ("own_sigma", "percent"),
    "Credibility": ("credibility", "percent"),
    "Standard sigma": ("standard_sigma", "percent"),
    "USP estimate": ("sigma", "percent"),
    "Reserve risk capital": ("capital", "amount"),
}
_TESTS: Fields = {
    "Test": ("name", "text"),
    "Result": ("result", "text"),
    "Statistic": ("statistic", "factor"),
    "From": ("lower", "factor"),
    "To": ("upper", "factor"),
    "p-value": ("p_value", "factor"),
    "As a check, at 5%": ("verdict", "text"),
}
_HOLD_OUT: Fields = {
    "Year to": ("label", "text"),
    "Opening reserve": ("opening_reserve", "amount"),
    "Actual loss": ("loss", "amount"),
    "Its percentile": ("percentile", "percent"),
    "Beyond 99.5%": ("breached", "text"),
    "Against the median": ("against_median", "text"),
}
_LEAN: Fields = {
    "Results": ("results", "count"),
    "Beyond 99.5%": ("breaches", "count"),
    "Worse than the median": ("worse", "count"),
    "Better": ("better", "count"),
    "Tied": ("ties", "count"),
    "Sign test's p-value": ("p_value", "factor"),
}


def sheets(results: Results) -> list[Tab]:
    regulation = results.regulation
    workings = [*map(from_exhibit, regulation.workings), *_margins(regulation)]
    exhibits = [
        from_exhibit(exhibit, f"{line}, {method}: ")
        for (line, method), result in modelled(results)
        for exhibit in result.exhibits
    ]
    return [
        Tab("Workings", workings, regulation.rules.caveats),
        Tab("USP", list(_usp(results)), [_NOT_APPROVED]),
        Tab("Tests", list(_tests(results)), fit_notes(results.lines)),
        Tab("Model detail", exhibits, [*fit_notes(results.lines), *on_exhibits(results.lines)]),
        Tab("Notes", [_warnings(results), _sources(regulation)]),
        Tab("Run record", list(_record(results))),
    ]


def _margins(regulation: Regulation) -> Iterator[Area]:
    headings = [("Line", "text"), ("Amount", "amount")]
    for estimate in regulation.risk_margin.estimates if regulation.risk_margin else ():
        title = f"Risk margin by line: {estimate.label.lower()}"
        yield Area(title, headings, list(estimate.by_line.items()))
    if adjustment := regulation.risk_adjustment:
        horizon = adjustment.horizon.replace("_", "-")
        yield Area(
            f"IFRS 17 risk adjustment at {adjustment.confidence * 100:g}%, {horizon} view",
            headings,
            [*adjustment.by_line.items(), ("Total, diversified", adjustment.amount)],
            " ".join(adjustment.notes),
        )


def _usp(results: Results) -> Iterator[Area]:
    keys = ("Line", "Method")
    usps = [(line.name, line.usp) for line in results.lines if line.usp]
    found = [
        ((name, words), estimate)
        for name, usp in usps
        for method, words in USP_METHODS.items()
        if (estimate := getattr(usp, method))
    ]
    yield listing("Estimates", keys, _USP, found)
    yield Area(
        "Workings",
        [*columns("text", *keys, "Item"), ("Value", "factor")],
        [(*labels, *item) for labels, estimate in found for item in estimate.workings.items()],
    )
    fields = {name: (name.lower(), "text") for name in ("Condition", "Status", "Detail")}
    conditions = [(labels, item) for labels, estimate in found for item in estimate.conditions]
    yield listing("Data conditions (Article 219 and Annex XVII)", keys, fields, conditions)
    missing = [
        (name, USP_METHODS[m], why) for name, usp in usps for m, why in usp.unavailable.items()
    ]
    yield Area("No estimate", columns("text", *keys, "Reason"), missing)


def _tests(results: Results) -> Iterator[Area]:
    tests = [
        ((line.name,), test)
        for line in results.lines
        if line.assumptions
        for test in line.assumptions.tests
    ]
    yield listing("Chain-ladder assumptions", ["Line"], _TESTS, tests)
    years = [
        ((line.name, line.hold_out.method), year)
        for line in results.lines
        if line.hold_out
        for year in line.hold_out.years
    ]
    yield listing("Past years against their predicted range", ("Line", "Method"), _HOLD_OUT, years)
    groups = [*((line.name, [line]) for line in results.lines), ("All lines", results.lines)]
    leans = [((name,), lean) for name, lines in groups if (lean := Lean.of(lines)).results]
    shared = "Lines share calendar years, so the p-value of all lines overstates the evidence."
    yield listing("Past years counted", ["Line"], _LEAN, leans, shared)
    yield general_records(results)
    yield comparable_records(results)


def _warnings(results: Results) -> Area:
    rows = [
        (", ".join([one.line or "Portfolio", *one.methods]), one.text, spelled(one.severity))
        for one in results.messages
    ]
    rows += [("Rules", caveat, "note") for caveat in results.regulation.rules.caveats]
    rows += [(f"No total, {name}", why, "note") for name, why in results.total.unavailable.items()]
    return Area("Warnings and caveats", columns("text", "About", "Note", "Severity"), rows)


def _sources(regulation: Regulation) -> Area:
    rows = [
        (source.title, source.reference, source.evidence.replace("_", " "), source.note)
        for source in regulation.rules.sources
    ]
    headings = columns("text", "Figures", "Reference", "Evidence", "Note")
    return Area("Legal figures used", headings, rows, regulation.rules.title)


def _record(results: Results) -> Iterator[Area]:
    record = results.record
    facts: list[Items] = [
        ("Run", record.identifier),
        ("Created", record.created.isoformat(timespec="seconds")),
        ("Solvency", record.version),
        ("Seed", str(record.seed)),  # as text, since a cell keeps only fifteen digits
        ("Simulations", record.simulations),
        ("Python", record.python),
        ("Platform", record.platform),
        *record.libraries.items(),
    ]
    yield Area("The run", columns("text", "Item", "Value"), facts)
    yield Area("Methods", columns("text", "Name", "Method"), list(results.method_titles.items()))
    files = [(file.name, file.sha256) for file in record.inputs]
    yield Area("Input files", columns("text", "File", "SHA-256"), files)
    settings = [
        (line, method, key, value if isinstance(value, str) else json.dumps(value))
        for line, methods in record.settings.items()
        for method, values in methods.items()
        for key, value in values.items()
    ]
    yield Area("Settings", columns("text", "Line", "Method", "Setting", "Value"), settings)
