"""The results of one run, with the scale and the phrases that its pages share."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from solvency.report.blocks import Item, Notice, Paragraph, Section
from solvency.report.formats import MISSING, Formats
from solvency.report.ledgers import provisions as ledger
from solvency.report.wording import capitalised, in_prose, joined, sentence, shortened
from solvency.results.backtest import STANDARD_FORMULA
from solvency.results.line import LineResult
from solvency.results.method import Risk
from solvency.results.portfolio import Results
from solvency.results.total import MethodTotal

BOARD = "Board report"
AS_MODELLED = "As modelled: undiscounted, before any adjustment for reinsurance"
BY_LINE = "Methods selected by line"
ROUNDING = "Rounded figures may not add up."
APPROVAL = "Holding less than the standard formula needs the supervisor's approval."
_NOISE = 2  # standard errors within which two figures cannot be told apart


def direction(difference: float, error: float = 0.0, size: float = 0.0) -> int:
    """1 or -1; 0 for a difference within simulation noise, or too small beside `size` to print."""
    if abs(difference) <= max(_NOISE * error, 0.0005 * abs(size)):
        return 0
    return 1 if difference > 0 else -1


@dataclass(frozen=True)
class Pack:
    results: Results

    @cached_property
    def formats(self) -> Formats:
        results, total = self.results, self.results.total
        capital = self.model.one_year.value_at_risk if self.model else 0.0
        formula = total.standard_formula.capital
        headline = min(filter(None, (abs(capital), formula)), default=abs(total.best_estimate))
        return Formats(results.report.locale, results.currency, results.unit).scaled_for(headline)

    @cached_property
    def modelled(self) -> list[LineResult]:
        return [line for line in self.results.lines if line.basis != "formula"]

    @property
    def model(self) -> MethodTotal | None:
        """The headline total. With no triangle at all it would only echo the formula."""
        return self.results.total.selected if self.modelled else None

    @cached_property
    def provisions(self) -> ledger.ProvisionsRow | None:
        """Their total, where the portfolio sets out to give them and not reserve risk alone."""
        rows, positions = ledger.by_line(self.results.lines), self.results.regulation.positions
        quarterly = any(position.last_scr is not None for position in positions)
        wanted = quarterly or any(map(_closes_books, self.results.lines))
        return ledger.in_total(rows) if wanted and ledger.beyond_net_claims(rows) else None

    @cached_property
    def selected_methods(self) -> list[str]:
        names = (line.selected_method for line in self.modelled)
        return list(dict.fromkeys(name for name in names if name))

    @property
    def no_model(self) -> str:
        """Why there is no headline total."""
        if not self.modelled:
            return "No line has a claims triangle, so no model was run."
        lacking = (line.selected_method for line in self.modelled if line.selected is None)
        methods = in_prose(self.method(name) for name in lacking if name)
        reason = self.results.total.unavailable.get("selected", "")
        rule = "No total is given unless every line has a result from its selected method"
        return joined(f"{rule} ({methods})." if methods else f"{rule}.", sentence(reason))

    def method(self, name: str) -> str:
        if name == STANDARD_FORMULA:
            return "Standard formula"
        return self.results.method_titles.get(name, name)

    @property
    def headline_method(self) -> str:
        methods = self.selected_methods
        return self.method(methods[0]) if len(methods) == 1 else BY_LINE

    def basis(self, *first: str, amounts: bool = True) -> str:
        """What a like-for-like exhibit measures: horizon, adjustments and units."""
        adjustments = [line.adjustments for line in self.modelled]
        parts = list(first)
        if adjustments:
            parts += [
                _extent([one.discounted for one in adjustments], "discounted", "undiscounted"),
                reinsurance(self.modelled),
                _extent(list(map(ledger.with_expenses, self.modelled)), "with claims expenses", ""),
                "loss measured from the opening reserve",
            ]
        text = " · ".join(filter(None, [*parts, self.formats.units * amounts]))
        return capitalised(text) if parts else text

    def capital(self, risk: Risk | None) -> str:
        """A value at risk for a table."""
        if risk is None:
            return MISSING
        return self.formats.amount(risk.value_at_risk, risk.simulation_error)

    def money(self, risk: Risk) -> str:
        """A value at risk for a sentence."""
        return self.formats.money(risk.value_at_risk, risk.simulation_error)

    def against_formula(self, risk: Risk, formula: float) -> str:
        """Such as "18% above the standard formula"."""
        gap = risk.value_at_risk - formula
        if not direction(gap, size=10 * formula):
            return "level with the standard formula"
        if not (side := direction(gap, risk.simulation_error)):
            return "within simulation noise of the standard formula"
        word = "above" if side > 0 else "below"
        if formula <= 0 or risk.value_at_risk <= 0:
            size = self.formats.money(abs(gap), risk.simulation_error)
        elif gap >= formula:
            times = self.formats.number(risk.value_at_risk / formula, 1)
            return f"{times} times the standard formula"
        else:
            size = self.formats.percent(abs(gap) / formula, 0)
        return f"{size} {word} the standard formula"

    @cached_property
    def overridden(self) -> list[LineResult]:
        """The lines on which the formula's reserve sigma is the user's, and not the law's."""
        return [line for line in self.results.lines if line.standard_formula.overridden]

    def on_these_rules(self, notes: Iterable[str], versions: Iterable[str]) -> list[str]:
        """A caveat on another version of the law belongs only where versions are compared."""
        others = {*versions} - {self.results.rules}
        return [note for note in notes if others.isdisjoint(note.split())]

    def section(self, key: str, name: str, title: str, blocks: list[Item]) -> Section:
        """A board page, closed by the actuary's commentary on it."""
        if text := self.results.report.commentary.get(key):
            blocks = [*blocks, commentary(text)]
        return Section(key, name, title, blocks, BOARD)

    def lacking(self, key: str, name: str, title: str, why: str) -> Section:
        """A board page whose input is missing says so in a line."""
        return replace(self.section(key, name, title, [Paragraph(why)]), new_page=False)


def commentary(text: str) -> Notice:
    paragraphs = [part.strip() for part in text.split("\n\n") if part.strip()]
    return Notice("The actuary's commentary", paragraphs, "author")


def names(lines: list[LineResult], most: int | None = 3) -> str:
    return in_prose((shortened(line.name) for line in lines), most)


def reinsurance(lines: list[LineResult]) -> str:
    """What their like-for-like figures do about it."""
    if all(map(ledger.cedes_nothing, lines)):
        return "no reinsurance"
    ceded = any(map(ledger.is_reinsured, lines))
    net = [ceded and line.adjustments.reinsurance != "none" for line in lines]
    return _extent(net, "net of reinsurance", "no adjustment for reinsurance")


def _closes_books(line: LineResult) -> bool:
    """Whether it gives more than a run for capital needs: that has reinsurance and net amounts."""
    if (provisions := line.provisions) is None:
        return False
    return bool(
        line.listing
        or line.currency
        or ledger.cedes_nothing(line)
        or ledger.with_expenses(line)
        or provisions.unearned_discount is not None
        or {*provisions.booked} - {"claims.net", "premium.net"}
    )


def _extent(applied: list[bool], yes: str, no: str) -> str:
    if all(applied):
        return yes
    return f"{yes} on {sum(applied)} of {len(applied)} lines" if any(applied) else no
