"""The results of one run, with the scale and the phrases that its pages share."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from solvency.report.blocks import Item, Notice, Section
from solvency.report.formats import Formats, significant_decimals
from solvency.report.ledgers import provisions as ledger
from solvency.report.wording import capitalised, in_prose, joined, sentence, shortened
from solvency.results.backtest import STANDARD_FORMULA
from solvency.results.line import LineResult, OnBasis
from solvency.results.method import Risk
from solvency.results.portfolio import Results
from solvency.results.total import MethodTotal

BOARD = "Board report"
AS_MODELLED = "As modelled: undiscounted, before any adjustment for reinsurance"
BY_LINE = "Methods selected by line"
ROUNDING = "Rounded figures may not add up."
APPROVAL = "Holding less than the standard formula needs the supervisor's approval."
_NOISE = 2  # standard errors within which two figures cannot be told apart
_DUST = 1e-9  # of the best estimate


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
        capital = self.swept(self.model.one_year.value_at_risk) if self.model else 0.0
        formula = total.standard_formula.capital
        headline = min(filter(None, (abs(capital), formula)), default=abs(total.best_estimate))
        return Formats(results.report.locale, results.currency, results.unit).scaled_for(headline)

    def swept(self, amount: float) -> float:
        """Nil for what rounding error leaves of the capital on claims that never vary."""
        return amount if abs(amount) > _DUST * abs(self.results.total.best_estimate) else 0.0

    @cached_property
    def modelled(self) -> list[LineResult]:
        return [line for line in self.results.lines if line.basis != "formula"]

    @property
    def model(self) -> MethodTotal | None:
        """The headline total. With no triangle at all it would only echo the formula."""
        return self.results.total.selected if self.modelled else None

    @cached_property
    def capitals(self) -> Formats:
        """For the totals of capital, so that each reads the same on every page."""
        total = self.results.total
        totals = [one for one in (self.model, *total.methods.values()) if one and self.modelled]
        risks = [(one.one_year.value_at_risk, one.one_year.simulation_error) for one in totals]
        return self.formats.beside(*risks, (total.standard_formula.capital, 0.0))

    def beside(self, *figures: Risk | OnBasis | float | None) -> Formats:
        """For a row of capital: that of the totals, or finer where a figure here is small."""
        finest = self.formats.decimals
        coarsest = max(self.capitals.decimals, finest - 1)
        return self.formats.sparing(coarsest, [_with_error(one) for one in figures if one])

    def on_line(self, line: LineResult, *more: float) -> Formats:
        """For a line's capital, so that it too reads the same on every page."""
        if len(self.results.lines) == 1:
            return self.capitals
        risks = (one.one_year for one in line.like_for_like.values())
        shared = self.beside(*risks, *line.by_basis.values(), line.standard_formula.capital, *more)
        own = line.selected.one_year.value_at_risk if line.selected else 0.0
        two_figures = min(significant_decimals(shared.scaled(own), 2), self.formats.decimals)
        return replace(shared, decimals=max(shared.decimals, two_figures)) if own else shared

    @cached_property
    def provisions(self) -> ledger.ProvisionsRow | None:
        """Their total, where more is known of them than the best estimate."""
        rows = ledger.by_line(self.results.lines)
        return ledger.in_total(rows) if ledger.beyond_net_claims(rows) else None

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

    @cached_property
    def adjustments(self) -> list[str]:
        """How far the like-for-like figures are discounted, net and with expenses."""
        if not (lines := self.modelled):
            return []
        parts = (
            _extent([line.adjustments.discounted for line in lines], "discounted", "undiscounted"),
            reinsurance(lines),
            _extent(list(map(ledger.with_expenses, lines)), "with claims expenses", ""),
        )
        return [part for part in parts if part]

    def basis(self, *first: str, amounts: bool = True) -> str:
        """What a like-for-like exhibit measures: horizon, adjustments and units."""
        measured = ["loss measured from the opening reserve"] * bool(self.modelled)
        parts = [*first, *self.adjustments, *measured]
        text = " · ".join(filter(None, [*parts, self.formats.units * amounts]))
        return capitalised(text) if parts else text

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

    @property
    def below_formula(self) -> bool:
        """Whether the headline is, by more than its noise."""
        if self.model is None:
            return False
        risk, formula = self.model.one_year, self.results.total.standard_formula.capital
        return direction(risk.value_at_risk - formula, risk.simulation_error) < 0

    @cached_property
    def overridden(self) -> list[LineResult]:
        """The lines on which the formula's reserve sigma is the user's, and not the law's."""
        return [line for line in self.results.lines if line.standard_formula.overridden]

    def on_these_rules(self, notes: Iterable[str], versions: Iterable[str]) -> list[str]:
        """A caveat on another version of the law belongs only where versions are compared."""
        others = {*versions} - {self.results.rules}
        return [note for note in notes if others.isdisjoint(note.split())]

    def named(self, lines: Collection[str | None], most: int | None = 3) -> str:
        """These lines in a sentence, in the portfolio's order."""
        return names([line for line in self.results.lines if line.name in lines], most)

    def section(self, key: str, name: str, title: str, blocks: list[Item]) -> Section:
        """A board page, closed by the actuary's commentary on it."""
        return Section(key, name, title, [*blocks, *self.commentary(key)], BOARD)

    def commentary(self, key: str) -> list[Item]:
        text = self.results.report.commentary.get(key)
        return [commentary(text)] if text else []

    def lacking(self, key: str, name: str, title: str) -> Section | None:
        """A board page with nothing to show is left out, unless the actuary wrote on it."""
        page = replace(self.section(key, name, title, []), new_page=False)
        return page if page.blocks else None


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


def _with_error(figure: Risk | OnBasis | float) -> tuple[float, float]:
    if isinstance(figure, Risk | OnBasis):
        return figure.value_at_risk or 0.0, figure.simulation_error
    return figure, 0.0


def _extent(applied: list[bool], yes: str, no: str) -> str:
    if all(applied):
        return yes
    return f"{yes} on {sum(applied)} of {len(applied)} lines" if any(applied) else no
