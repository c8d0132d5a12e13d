"""From a line's keys to its book: triangles, premium and judgement that fit one another."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.messages import Message
from solvency.portfolio.case_reserves import incurred_from
from solvency.portfolio.currencies.convert import book_at
from solvency.portfolio.files import Files
from solvency.portfolio.problems import Problems
from solvency.portfolio.read_judgement import netted
from solvency.portfolio.spec import Claims, InflationSpec, SeriesFile, SeriesSpec, TriangleFile
from solvency.readers.read import read_file
from solvency.readers.series import read_series
from solvency.readers.sheets.cells import Remarks
from solvency.readers.to_origins import from_labels, spread
from solvency.refusals import Location
from solvency.reserving.book import Book
from solvency.reserving.checks import check, paired
from solvency.reserving.judgement import Inflation
from solvency.triangles.triangle import Triangle

_ROLES = ("paid", "incurred")
_CUT_BACK = Message(
    "paid_to_date_not_cut",
    "The incurred triangle was cut back to the valuation date, which paid_to_date cannot be. "
    "Check that it is the amount paid by that date.",
)


@dataclass(frozen=True)
class BookReader:
    """Reads the claims under one key of the file, noting each problem and message."""

    files: Files
    problems: Problems
    loc: Location
    valuation_date: date | None
    before: int  # how many problems the file had before this line
    exchange_rate: float | None = None
    messages: list[Message] = field(default_factory=list)

    def book(
        self,
        claims: Claims,
        empty: Book,
        inflation: InflationSpec | None,
        gross: Book | None = None,
    ) -> Book | None:
        """`empty` with the data filled in, and checked; None where a triangle cannot be read.

        `gross` is given with net claims. Triangles from a listing are in `empty` already.
        """
        triangles = {}
        given = {role: source for role in _ROLES if (source := getattr(claims, role))}
        for role, source in given.items():
            with self.problems.at(*self.loc, role):
                triangles[role] = self._triangle(source, self.valuation_date)
        if balances := claims.case_reserves:
            given["incurred"] = balances
            with self.problems.at(*self.loc, "case_reserves"):
                case = self._triangle(balances, self.valuation_date)
                if "paid" in triangles:
                    triangles["incurred"], said = incurred_from(triangles["paid"], case)
                    self.messages.extend(said)
        paid, incurred = (triangles.get(role, getattr(empty, role)) for role in _ROLES)
        book = replace(empty, paid=paid, incurred=incurred)
        if triangles.keys() != given.keys() or getattr(book, book.basis) is None:
            self._read_series_alone(claims)
            return None
        source, labelled = given.get(book.basis), None
        if (series := claims.earned_premium) is not None:
            with self.problems.at(*self.loc, "earned_premium"):
                if not isinstance(series, tuple):
                    labelled = self._by_label(series, book.triangle)
                    if source is None:  # a listing may be cut finer than the ledger's premium
                        remarks = Remarks(messages=self.messages)
                        labelled = spread(labelled, book.triangle, remarks) or labelled
                premium = self._by_origin(labelled or series, book.triangle, source)
                book = replace(book, premium=premium)
        if claims.paid_to_date is not None:
            with self.problems.at(*self.loc, "paid_to_date"):
                if claims.paid:
                    raise InputError("the paid triangle already gives this. Remove one of them.")
                paid = self._by_origin(claims.paid_to_date, book.triangle, source)
                book = replace(book, paid_to_date=paid)
                if self._uncut(source, book.triangle).ages_today[0] > book.triangle.ages_today[0]:
                    self.messages.append(_CUT_BACK)
        if inflation:
            with self.problems.at(*self.loc[:2], "inflation"):
                book = book.judged(inflation=self._inflation(inflation, book.triangle))
        with self.problems.at(*self.loc):
            if len(self.problems) > self.before:  # judgement would be blamed for a missing key
                return paired(book)[0]
            book = netted(book, gross) if gross else book
            given_book = book
            book, found = check(book, self.valuation_date, labelled)
            if self.exchange_rate:  # messages are read beside the results, so in their currency
                converted = book_at(given_book, self.exchange_rate)
                found = check(converted, self.valuation_date, labelled)[1]
            self.messages.extend(found)
        return book

    def as_at(self, claims: Claims, day: date) -> dict[str, Triangle]:
        """The triangles again, cut back to an earlier day."""
        sources = {role: source for role in _ROLES if (source := getattr(claims, role))}
        found = {role: self._triangle(source, day) for role, source in sources.items()}
        if claims.case_reserves:
            balances = self._triangle(claims.case_reserves, day)
            found["incurred"] = incurred_from(found["paid"], balances)[0]
        return found

    def _inflation(self, spec: InflationSpec, triangle: Triangle) -> Inflation:
        given = spec.index
        if isinstance(given, tuple):
            years = _calendar_years(triangle.whole)
            if len(given) > len(years):  # the year of a partial diagonal is not needed
                years = _calendar_years(triangle)
            if len(given) != len(years):
                raise InputError(
                    f"index has {len(given)} values, but the triangle covers {len(years)} calendar "
                    f"years, {years[0]} to {years[-1]}. Give one for each, or give them by year."
                )
            index: Mapping[str, float] | None = dict(zip(map(str, years), given, strict=True))
        else:
            index = None if given is None else self._by_label(given)
        return Inflation.checked(dict(spec) | {"index": index})

    def _triangle(self, source: TriangleFile, day: date | None) -> Triangle:
        return read_file(self.files.file(source.file), source, day)

    def _uncut(self, source: TriangleFile | None, triangle: Triangle) -> Triangle:
        """With any data past the valuation date, unless only that date tells what they are."""
        try:
            return self._triangle(source, None) if source else triangle
        except InputError:
            return triangle

    def _read_series_alone(self, claims: Claims) -> None:
        for key in ("earned_premium", "paid_to_date"):
            if isinstance(series := getattr(claims, key), SeriesFile):
                with self.problems.at(*self.loc, key):
                    self._by_label(series)

    def _by_label(
        self, series: SeriesFile | dict[str, float], add_up_to: Triangle | None = None
    ) -> dict[str, float]:
        remarks = Remarks()
        if isinstance(series, SeriesFile):
            amounts = read_series(self.files.file(series.file), series, remarks, add_up_to)
            found = [message.about(series.file) for message in remarks.messages]
        else:
            amounts = (add_up_to and from_labels(series, add_up_to, remarks)) or series
            found = remarks.messages
        self.messages.extend([message for message in found if message not in self.messages])
        return amounts

    def _by_origin(
        self, series: SeriesSpec, triangle: Triangle, source: TriangleFile | None
    ) -> Vector:
        origins = triangle.origins
        if isinstance(series, tuple):
            # A list may run on to origins that the valuation date cuts off.
            longer = len(series) > len(origins) and self.valuation_date
            uncut = self._uncut(source, triangle).origins if longer else origins
            if len(series) != len(uncut):
                raise InputError(
                    f"there are {len(series)} amounts, but the triangle has {len(origins)} "
                    f"origins, {origins[0]} to {origins[-1]}. Give one for each, oldest first."
                )
            return np.array(series[: len(origins)])
        amounts = {label.casefold(): amount for label, amount in self._by_label(series).items()}
        if missing := [origin for origin in origins if origin.casefold() not in amounts]:
            raise InputError(
                f"there is no amount for origin {', '.join(missing[:5])}. "
                f"Give one for each origin, {origins[0]} to {origins[-1]}."
            )
        return np.array([amounts[origin.casefold()] for origin in origins])


def _calendar_years(triangle: Triangle) -> range:
    first, last = triangle.diagonal_date(0), triangle.valuation_date
    if first is None or last is None:
        return range(1, triangle.last_diagonal // triangle.periods_per_year + 2)
    return range(first.year, last.year + 1)
