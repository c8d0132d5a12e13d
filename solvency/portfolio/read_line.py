"""Reading the entries of `lines`."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from solvency.messages import Message, note
from solvency.models.registry import method_class
from solvency.portfolio.checks import on_line
from solvency.portfolio.currencies.convert import at_rate
from solvency.portfolio.currencies.curves import on_curve
from solvency.portfolio.currencies.rates import rate_of
from solvency.portfolio.files import Files
from solvency.portfolio.line import Line
from solvency.portfolio.line_keys import check_keys
from solvency.portfolio.listing.checks import on_listed
from solvency.portfolio.listing.lines import listed_lines
from solvency.portfolio.listing.listing import Listed
from solvency.portfolio.problems import Problems
from solvency.portfolio.read_claims import BookReader
from solvency.portfolio.read_judgement import read_judgement
from solvency.portfolio.spec import (
    Claims,
    LineSpec,
    MethodSettings,
    Net,
    PortfolioSpec,
    TriangleFile,
)
from solvency.readers.listing.cut import Cut
from solvency.refusals import Location
from solvency.regulation.curves import Curve, load_curve
from solvency.regulation.inputs import Discount
from solvency.regulation.segments import find_segment
from solvency.reserving.book import Book
from solvency.reserving.judgement import Judgement
from solvency.triangles.triangle import extent

_GROSS_PRIOR = note(
    "net_prior_is_gross",
    "Net claims take the gross premium and loss ratio, so their prior allows for no recovery from "
    "the treaty. `net.earned_premium` gives them a premium of their own, at the same loss ratio.",
)


@dataclass(frozen=True, kw_only=True)
class LineReader:
    portfolio: PortfolioSpec
    curve: Curve | None
    files: Files
    problems: Problems
    unsound: Set[str | int] = frozenset()  # the portfolio's keys that were told of already

    def read_all(
        self, entries: Mapping[int, object], before: Mapping[str, Cut]
    ) -> list[Line | None]:
        """`entries` are by place; `before` is what a previous run's lines asked of a listing."""
        fallback = {"name": "?", "segment": "1"}
        typed = {
            place: self.problems.validate(LineSpec, entry, ("lines", place), fallback)
            for place, entry in entries.items()
        }
        specs = {place: spec for place, (spec, _) in typed.items() if spec}
        listed = listed_lines(self.portfolio, specs, self.files, self.problems, before)
        return [
            self._read(spec, wrong, ("lines", place), listed.get(place)) if spec else None
            for place, (spec, wrong) in typed.items()
        ]

    def _read(
        self, spec: LineSpec, wrong: set[str | int], loc: Location, listed: Listed | None
    ) -> Line | None:
        """None where the line has a problem. Each part is looked into as far as it can be.

        The keys that are `wrong` were left out of `spec`, and told of already.
        """
        before = len(self.problems) - bool(wrong or (spec.claims is not None and not listed))
        segment = rate = None
        with self.problems.at(*loc, "segment"):
            segment = find_segment(spec.segment)
        with self.problems.at(*loc, "currency"):
            if not self.unsound & {"currency", "exchange_rates"}:
                rate = rate_of(spec.currency, self.portfolio)
        curve = read_curve(spec.discount, self.files, self.problems, loc) or self.curve
        settings = self._settings(spec, loc)
        check_keys(spec, self.portfolio, wrong, self.problems, loc)
        gross, net = (
            BookReader(self.files, self.problems, at, self.portfolio.valuation_date, before, rate)
            for at in (loc, (*loc, "net"))
        )
        judgement, on_judgement = read_judgement(spec, self.files, self.problems, loc)
        filled = empty = replace(self._empty_book(spec, judgement, settings), discount=curve)
        with self.problems.at(*loc, "claims"):
            filled = replace(empty, **listed.today.data(net=False)) if listed else empty
        book = gross.book(spec, filled, spec.inflation)
        if book and spec.net and listed and listed.treaty:
            filled = replace(empty, premium=book.premium, **listed.retained_at())
            net_book = net.book(spec.net, filled, spec.inflation, book)
        else:
            net_book = self._net_book(spec, net, empty, book)
        if segment is None or len(self.problems) > before:
            return None
        line = Line(
            name=spec.name,
            segment=segment,
            book=book,
            net_book=net_book,
            expense_share=spec.expenses.share if spec.expenses else 0.0,
            expense_reason=spec.expenses.reason if spec.expenses else None,
            curve=curve,
            currency=spec.currency if rate else None,
            listed=listed,
            booked=None if isinstance(spec.best_estimate, str) else spec.best_estimate,
            estimator=spec.best_estimate if isinstance(spec.best_estimate, str) else None,
            scale_to_booked=spec.scale_to_booked,
            selected_method=spec.selected_method,
            settings=settings,
            inputs=spec,
            by_triangle=judgement.factors,
            sources=_of_listing(listed)
            | _sources(spec, "")
            | _sources(spec.net or Claims(), "net_"),
            reread=partial(gross.as_at, spec.net if spec.net and net_book else spec),
            commentary=spec.commentary,
        )
        line = _reinsured(line, spec.net) if spec.net else line
        line = at_rate(line, rate) if rate else line
        with self.problems.at(*loc):
            found = (*on_judgement, *gross.messages, *on_line(line, net.messages))
            return replace(line, messages=(*found, *self._on_sources(line, spec)))
        return None

    def _on_sources(self, line: Line, spec: LineSpec) -> Iterator[Message]:
        day, currency = self.portfolio.valuation_date, spec.currency or self.portfolio.currency
        if line.listed:
            yield from on_listed(line.listed, currency, stated=bool(spec.currency))
            exposure = spec.exposure and spec.exposure.loss_ratio
            if line.listed.treaty and exposure and spec.net and not spec.net.earned_premium:
                yield _GROSS_PRIOR
        if spec.discount:
            yield from on_curve(line.curve, currency, day, "line")
        elif line.currency and line.curve:
            yield Message(
                "portfolio_curve_used",
                f"Its claims are in {line.currency}, but are discounted on the portfolio's curve. "
                f"Give the line a `discount` of its own, with the rates of {line.currency}.",
            )

    def _settings(self, spec: LineSpec, loc: Location) -> dict[str, dict[str, Any]]:
        shared = self.portfolio.settings
        merged = {
            method: (shared.get(method) or {}) | (spec.settings.get(method) or {})
            for method in shared | spec.settings
        }
        # Each is checked on top of the portfolio's own, whose problems were told once already.
        sound = sound_settings(shared, (), Problems(self.problems.document))
        own = {
            name: (sound.get(name) or {}) | (spec.settings[name] or {}) for name in spec.settings
        }
        sound_settings(dict(own), loc, self.problems)
        return merged

    def _empty_book(
        self, spec: LineSpec, judgement: Judgement, settings: dict[str, dict[str, Any]]
    ) -> Book:
        return Book(
            name=spec.name,
            basis=spec.basis,
            judgement=judgement,
            unit=self.portfolio.unit,
            currency=self.portfolio.currency,
            settings={name: values for name, values in settings.items() if name in judgement.uses},
            scale_other_methods=self.portfolio.scale_other_methods,
        )

    def _net_book(
        self, spec: LineSpec, reader: BookReader, empty: Book, gross: Book | None
    ) -> Book | None:
        if spec.net is None or not (spec.net.paid or spec.net.incurred):
            return None
        if not (getattr(spec.net, spec.basis) or spec.net.case_reserves):
            self.problems.add(reader.loc, f"the basis is {spec.basis}: give that triangle.")
        net = reader.book(spec.net, empty, spec.inflation, gross)
        if gross and net and gross.triangle.valuation_date != net.triangle.valuation_date:
            self.problems.add(
                reader.loc,
                f"gross has {extent(gross.triangle)}, but net has {extent(net.triangle)}. "
                "Give both to the same date.",
            )
        return net


def read_curve(
    discount: Discount | None, files: Files, problems: Problems, loc: Location
) -> Curve | None:
    with problems.at(*loc, "discount"):
        if discount and discount.file:
            discount = discount.model_copy(update={"file": str(files.file(discount.file))})
        return load_curve(discount)
    return None


def sound_settings(settings: MethodSettings, loc: Location, problems: Problems) -> MethodSettings:
    """Check each method's settings, and return those that have no problem."""
    sound = {}
    for method, values in settings.items():
        before = len(problems)
        problems.validate(
            method_class(method).Settings, values or {}, (*loc, "settings", method), {}
        )
        if len(problems) == before:
            sound[method] = values
    return sound


def _reinsured(line: Line, net: Net) -> Line:
    line = replace(line, reinsurance="net_triangles", reinsurance_reason=net.reason)
    if net.quota_share is not None:
        return replace(line, reinsurance="quota_share", retained=1 - net.quota_share)
    if net.ratio is not None:
        return replace(line, reinsurance="ratio", retained=net.ratio)
    return line


def _of_listing(listed: Listed | None) -> dict[str, str]:
    if listed is None:
        return {}
    name = listed.listing.name
    net = dict.fromkeys(("net_paid", "net_incurred"), f"{name}, after excess of loss")
    return dict.fromkeys(("paid", "incurred", "count"), name) | net


def _sources(claims: Claims, prefix: str) -> dict[str, str]:
    def named(source: TriangleFile) -> str:
        return ", sheet ".join(filter(None, (source.file, source.sheet)))

    found = {role: named(one) for role in ("paid", "incurred") if (one := getattr(claims, role))}
    if claims.paid and claims.case_reserves:
        found["incurred"] = f"{found['paid']} plus case reserves in {named(claims.case_reserves)}"
    return {prefix + role: source for role, source in found.items()}
