"""The tables that `run` and `check` print."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from solvency.cli.ledgers import show_mcr, show_provisions, show_reconciliation, show_rows
from solvency.cli.tables import MISSING, decimals, money, show_table, shown
from solvency.cli.terminal import say
from solvency.messages import Message, listed
from solvency.models.registry import METHODS
from solvency.portfolio.listing.reconcile import reconciled
from solvency.portfolio.portfolio import Portfolio
from solvency.report.chosen import as_at_risk, is_chosen
from solvency.report.formats import Formats
from solvency.report.ledgers.provisions import with_expenses
from solvency.report.records import words
from solvency.report.records.stored import total_records
from solvency.report.rolled import MEANING, says_rolled, year_end
from solvency.report.scaled import method_in_total, totals_note, with_marks, with_scaling
from solvency.results.checks import by_sentence, headline_warnings
from solvency.results.data import ROLES
from solvency.results.lean import Lean
from solvency.results.line import Capital, LineResult, OnBasis
from solvency.results.method import FLAGS
from solvency.results.portfolio import Results
from solvency.results.total import MEASURED_CAVEAT, STAND_INS_NOT_ASKED

_MOST_MESSAGES = 12
_UNSCALED = "run_on_paid_triangle"  # said of a method that gives a reserve, and no loss to scale
_SEE_END = "A method gave no capital. The reason is at the end."


def show_results(results: Results) -> None:
    record, total = results.record, results.total
    dated = f", {results.valuation_date}" if results.valuation_date else ""
    say(f"{results.name}{dated}: reserve risk at 99.5%")
    say(
        f"{money(results.currency, results.unit)}; rules {results.rules}; "
        f"{record.simulations:,} simulations; seed {record.seed}."
    )
    failed = (one for one in results.messages if one.failed)
    # `run` ends on the methods that failed, on standard error.
    failed = (
        replace(one, text=_SEE_END) if one.text in results.failures else one for one in failed
    )
    show_messages(list(failed), _MOST_MESSAGES)
    if results.listing:
        show_rows(results.listing)
    digits = decimals(line.best_estimate for line in results.lines)
    rows = [
        [
            line.name,
            with_scaling(_marked(line.selected_method or "no triangle", [line]), [line])
            + " ^" * bool(line.rolled_forward),
            *_figures(line.best_estimate, line.selected, line.standard_formula.capital, digits),
        ]
        for line in results.lines
    ]
    last = _figures(total.best_estimate, total.selected, total.standard_formula.capital, digits)
    headings = [
        "Line",
        "Method",
        "Best estimate",
        "One-year VaR",
        "Ultimate VaR",
        "Standard formula",
    ]
    doubtful = any(_flags(line, line.selected_method) for line in results.lines)
    show_table(headings, rows, words=2, last=["Diversified total" + " *" * doubtful, "", *last])
    if loaded := listed(line.name for line in results.lines if with_expenses(line)):
        say(f"The best estimate and capital include claims expenses on {loaded}.")
    _show_rolled(results.lines, digits)
    if any(line.triangles for line in results.lines):
        _show_methods(results, digits)
        _show_bases(results, digits)
        _show_measured(results, digits)
    if (lean := Lean.of(results.lines)).results:
        say(
            f"Own past results: {lean.breaches} of {lean.results} beyond the predicted 1-in-200; "
            f"{lean.worse} worse than the predicted median and {lean.better} better."
        )
    show_provisions(results)
    show_mcr(results)
    others = (one for one in results.messages if not says_rolled(one))
    show_messages(headline_warnings(others, results.lines), _MOST_MESSAGES)


def _show_rolled(lines: Sequence[LineResult], digits: int) -> None:
    rows = [
        [
            line.name,
            year_end(line),
            shown(rolled.reserve, digits),
            shown(line.reserve, digits),
            "in money" if rolled.risk_scale is None else f"x {rolled.risk_scale:.3f}",
        ]
        for line in lines
        if (rolled := line.rolled_forward)
    ]
    if rows:
        say(f"^ Rolled forward: {MEANING}.")
        say("These reserves are undiscounted, and before any adjustment for reinsurance.")
        show_table(["Line", "From", "Reserve then", "Reserve now", "Risk carried"], rows, words=2)
    for line in lines:
        if line.rolled_forward and (apart := as_at_risk(line)):
            say(f"{line.name}: risk is carried by the reserve {apart}.")


def _show_methods(results: Results, digits: int) -> None:
    with_risk = [method for method in results.total.methods if METHODS[method].has_risk]
    compared = len(with_risk) > 1
    if compared:
        headings = ["Total by method", "One-year VaR", "Simulation error", "Ultimate VaR"]
        rows = (_total_row(results, method, digits) for method in with_risk)
        show_table(headings, rows, words=1)
    if estimates := [method for method in results.total.methods if method not in with_risk]:
        rows = (_reserves_row(line, estimates, digits) for line in results.lines if line.triangles)
        own = "Chosen" if any(map(is_chosen, results.lines)) else "Chain ladder"
        show_table(["Reserve", own, *estimates], rows, words=1)
    totalled = [method for method in with_risk if compared and results.total.methods[method]]
    if scaling := totals_note(results, [None, *totalled]):
        say(scaling)
    for method in results.total.methods:
        for note in _notes(results, method):
            say(note)
    _show_records(results)


def _show_records(results: Results) -> None:
    records, formats = total_records(results), Formats()
    known = [(name, record) for name, record in records.items() if record]
    if not known:
        return
    rows = (
        [name, words.rate(record, formats), words.interval(record, formats)]
        if record
        else [name, "no record", MISSING]
        for name, record in records.items()
    )
    show_table(["Back-test record", "Breached", "95% interval"], rows, words=1)
    say("Breached: real one-year outcomes beyond the VaR, which should be 0.5%.")
    if (
        results.total.selected
        and len({line.selected_method for line in results.lines} - {None}) > 1
    ):
        say("The diversified total mixes methods, so it has no record of its own.")
    say(words.tested_on(known))
    say(words.CAVEAT)


def _show_bases(results: Results, digits: int) -> None:
    both = {line.name: line.by_basis for line in results.lines if line.by_basis}
    if both and len(results.lines) > 1:
        both["Diversified total"] = results.total.by_basis
    rows = [
        [name, *(shown(own.get(role, OnBasis()).value_at_risk, digits) for role in ROLES)]
        for name, own in both.items()
    ]
    if rows:
        show_table(["One-year VaR", "On paid alone", "On incurred alone"], rows, words=1)


def _show_measured(results: Results, digits: int) -> None:
    for test in results.sensitivities:
        if test.rank_correlations:
            amount = shown(test.value_at_risk, digits)
            say(f"{test.label} would give a one-year VaR of {amount}. {MEASURED_CAVEAT}")


def show_portfolio(portfolio: Portfolio, messages: Sequence[Message]) -> None:
    say(portfolio.name)
    say(f"{money(portfolio.currency, portfolio.unit)}; rules {portfolio.rules.name}.")
    show_messages([one for one in messages if one.failed])
    digits = decimals(line.best_estimate for line in portfolio.lines)
    rows = []
    for line in portfolio.lines:
        origins = line.book.triangle.origins if line.book else ()
        rows.append(
            [
                line.name,
                line.segment.key,
                f"{origins[0]} to {origins[-1]}" if origins else "no triangle",
                shown(line.reserve.total if line.reserve else None, digits),
                shown(line.best_estimate, digits),
            ]
        )
    books = (line.book for line in portfolio.lines if line.book)
    chosen = any(one.judgement.select or one.additions or one.judgement.exposure for one in books)
    reserve = "Chosen reserve" if chosen else "Chain ladder"
    show_table(["Line", "Segment", "Origins", reserve, "Best estimate"], rows, words=3)
    for line in portfolio.lines:
        if line.currency:
            rate = f"{line.exchange_rate:.10g} to the {portfolio.currency}"
            say(f"{line.name} is converted from {line.currency}, at {rate}.")
    if listing := reconciled(portfolio):
        show_reconciliation(listing)
    show_messages([one for one in messages if not one.failed])


def show_messages(messages: Sequence[Message], most: int | None = None) -> None:
    """Failed checks, or else the rest. A failed check may be on any method, so it names it."""
    kind = "Failed check" if any(one.failed for one in messages) else "Warning"
    named = (one.about(listed(one.methods)) if one.code in FLAGS else one for one in messages)
    # A note says how a figure was made, so it must not push a warning off the screen.
    found = list(by_sentence(sorted(named, key=lambda one: one.severity == "note")).items())
    notes = by_sentence(one for one in messages if one.severity == "note")
    for text, lines in found[:most]:
        say(": ".join(filter(None, ("Note" if text in notes else kind, listed(lines), text))))
    if more := len(found) - len(found[:most]):
        say(f"The report and results.json have {more} more.")


def _total_row(results: Results, method: str, digits: int) -> list[str]:
    total = results.total.methods[method]
    one_year = total.one_year if total else None
    doubtful = any(_flags(line, method_in_total(results, method, line)) for line in results.lines)
    title = method + " *" * doubtful
    return [
        with_marks(title, results, method) if total else title,
        shown(one_year.value_at_risk if one_year else None, digits),
        shown(one_year.simulation_error if one_year else None, digits),
        shown(total.ultimate.value_at_risk if total else None, digits),
    ]


def _reserves_row(line: LineResult, methods: Sequence[str], digits: int) -> list[str]:
    reserves = [line.reserve, *(line.methods[method].reserve for method in methods)]
    return [line.name, *(shown(reserve, digits) for reserve in reserves)]


def _flags(line: LineResult, method: str | None) -> Sequence[str]:
    result = line.methods.get(method or "")
    return result.flags if result else ()


def _marked(method: str, lines: Sequence[LineResult]) -> str:
    return f"{method} *" if any(_flags(line, method) for line in lines) else method


def _notes(results: Results, method: str) -> Iterator[str]:
    """Why a method's figures are marked, or missing."""
    for flag, meaning in FLAGS.items():
        if names := [line.name for line in results.lines if flag in _flags(line, method)]:
            yield f"* {method} {meaning} on {', '.join(names)}."
    plainer = (one for one in results.messages if one.code == _UNSCALED and method in one.methods)
    if names := [one.line for one in plainer if one.line]:
        yield f"{method} lacks some of the judgement on {', '.join(names)}."
    reasons: dict[str | None, list[str]] = {}
    for line in results.lines:
        result = line.methods[method]
        # A failure, or a missing headline, is told last of all.
        if line.triangles and result.status == "not_applicable" and method != line.selected_method:
            reasons.setdefault(result.reason, []).append(line.name)
    for reason, names in reasons.items():
        yield f"{method} does not apply to {', '.join(names)}. {reason}"
    advice = (one for one in results.messages if one.code == STAND_INS_NOT_ASKED)
    yield from (one.text for one in advice if method in one.methods)


def _figures(estimate: float, capital: Capital | None, formula: float, digits: int) -> list[str]:
    risks = (capital.one_year, capital.ultimate) if capital else (None, None)
    amounts = [estimate, *(risk.value_at_risk if risk else None for risk in risks), formula]
    return [shown(amount, digits) for amount in amounts]
