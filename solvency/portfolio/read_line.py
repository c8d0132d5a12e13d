"""Reading one entry of `lines`."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from solvency.models.registry import method_class
from solvency.portfolio.checks import on_line
from solvency.portfolio.files import Files
from solvency.portfolio.line import Line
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
from solvency.refusals import Location
from solvency.regulation.curves import Curve
from solvency.regulation.segments import find_segment
from solvency.reserving.book import Book
from solvency.reserving.judgement import Judgement
from solvency.triangles.triangle import extent

_NEED_A_TRIANGLE = (
    *Judgement.model_fields,
    "earned_premium",
    "paid_to_date",
    "net",
    "expenses",
    "scale_to_booked",
    "selected_method",
    "settings",
)


@dataclass(frozen=True, kw_only=True)
class LineReader:
    portfolio: PortfolioSpec
    curve: Curve | None
    files: Files
    problems: Problems

    def read(self, data: object, loc: Location) -> Line | None:
        """None where the line has a problem. Each part is looked into as far as it can be."""
        before = len(self.problems)
        spec, wrong = self.problems.validate(LineSpec, data, loc, {"name": "?", "segment": "1"})
        if spec is None:
            return None
        segment = None
        with self.problems.at(*loc, "segment"):
            segment = find_segment(spec.segment)
        settings = self._settings(spec, loc)
        self._check_keys(spec, loc, wrong)
        gross, net = (
            BookReader(self.files, self.problems, at, self.portfolio.valuation_date, before)
            for at in (loc, (*loc, "net"))
        )
        judgement, on_judgement = read_judgement(spec, self.files, self.problems, loc)
        empty = self._empty_book(spec, judgement, settings)
        book = gross.book(spec, empty, spec.inflation)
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
            curve=self.curve,
            booked=None if isinstance(spec.best_estimate, str) else spec.best_estimate,
            estimator=spec.best_estimate if isinstance(spec.best_estimate, str) else None,
            scale_to_booked=spec.scale_to_booked,
            selected_method=spec.selected_method,
            settings=settings,
            inputs=spec,
            by_triangle=judgement.factors,
            sources=_sources(spec, "") | _sources(spec.net or Claims(), "net_"),
            reread=partial(gross.as_at, spec.net if spec.net and net_book else spec),
            commentary=spec.commentary,
        )
        line = _reinsured(line, spec.net) if spec.net else line
        with self.problems.at(*loc):
            return replace(
                line, messages=(*on_judgement, *gross.messages, *on_line(line, net.messages))
            )
        return None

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

    def _check_keys(self, spec: LineSpec, loc: Location, wrong: set[str | int]) -> None:
        """Keys that cannot stand together. One that is `wrong` was given, and told of already."""
        given = {key for key in spec.model_fields_set if getattr(spec, key) is not None} | wrong
        self._check_case_reserves(given, loc)
        if spec.net:
            self._check_case_reserves({key for key, value in spec.net if value}, (*loc, "net"))
        if "case_reserves" in given:
            given.add("incurred")
        if not given & {"paid", "incurred"}:
            for key in given.intersection(_NEED_A_TRIANGLE) - wrong:
                self.problems.add((*loc, key), "this needs a triangle. Add `paid`, or remove it.")
            if "best_estimate" not in wrong and not isinstance(spec.best_estimate, float):
                self.problems.add(loc, "give a `paid` triangle, or an amount as `best_estimate`.")
            return
        if not given & {spec.basis, "case_reserves"} and "basis" not in wrong:
            fix = "Add `incurred` or `case_reserves`."
            if spec.incurred:
                fix = "Add `paid`, or set `basis: incurred`."
            self.problems.add((*loc, "basis"), f"the line has no {spec.basis} triangle. {fix}")
        if spec.select and isinstance(name := spec.best_estimate, str):
            fix = f"Remove it, or select it with {{origins: all, use: {name}}}."
            self.problems.add(
                (*loc, "best_estimate"), f"`select` chooses the reserve already. {fix}"
            )
        if spec.scale_to_booked and spec.best_estimate is None and "best_estimate" not in wrong:
            self.problems.add((*loc, "scale_to_booked"), "give the `best_estimate` to scale to.")
        net = spec.net if spec.net and spec.net.incurred else None
        paid = (net.paid or net.paid_to_date) if net else given & {"paid", "paid_to_date"}
        if spec.scale_to_booked and not paid:
            self.problems.add(
                (*loc, "scale_to_booked"),
                "with no payments the reserve leaves out case reserves, so it cannot be set "
                f"against the booked one. Add `paid` or `paid_to_date`{' to `net`' * bool(net)}.",
            )

    def _check_case_reserves(self, given: set[str | int], loc: Location) -> None:
        if {"case_reserves", "incurred"} <= given:
            text = "this is in place of `incurred`, which is paid plus these. Remove one of them."
            self.problems.add((*loc, "case_reserves"), text)
        elif "case_reserves" in given and "paid" not in given:
            text = "these are added to the paid triangle, to give incurred. Add `paid`."
            self.problems.add((*loc, "case_reserves"), text)

    def _empty_book(
        self, spec: LineSpec, judgement: Judgement, settings: dict[str, dict[str, Any]]
    ) -> Book:
        return Book(
            name=spec.name,
            basis=spec.basis,
            judgement=judgement,
            unit=self.portfolio.unit,
            currency=self.portfolio.currency,
            discount=self.curve,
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


def _sources(claims: Claims, prefix: str) -> dict[str, str]:
    def named(source: TriangleFile) -> str:
        return ", sheet ".join(filter(None, (source.file, source.sheet)))

    found = {role: named(one) for role in ("paid", "incurred") if (one := getattr(claims, role))}
    if claims.paid and claims.case_reserves:
        found["incurred"] = f"{found['paid']} plus case reserves in {named(claims.case_reserves)}"
    return {prefix + role: source for role, source in found.items()}
