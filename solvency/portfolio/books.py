"""From a line's keys to its book: triangles, premium and judgement that fit one another."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.portfolio.document import Location
from solvency.portfolio.files import Files
from solvency.portfolio.problems import Problems
from solvency.portfolio.spec import Claims, InflationSpec, Series, SeriesFile, TriangleFile
from solvency.reserving.book import Book
from solvency.reserving.judgement import Inflation
from solvency.triangles.cells import Remarks
from solvency.triangles.read import read_file
from solvency.triangles.series import read_series
from solvency.triangles.triangle import Triangle

_ROLES = ("paid", "incurred")
_ROUNDING = 1e-3  # paid may pass incurred by this share before it is worth a warning


@dataclass(frozen=True, kw_only=True)
class BookReader:
    """Reads the claims under one key of the file, noting each problem and warning."""

    files: Files
    problems: Problems
    loc: Location
    valuation_date: date | None
    warnings: list[str] = field(default_factory=list)

    def book(self, claims: Claims, empty: Book) -> Book | None:
        """`empty` with the data filled in; None where a triangle cannot be read."""
        given = {role: source for role in _ROLES if (source := getattr(claims, role))}
        triangles = {}
        for role, source in given.items():
            with self.problems.at(*self.loc, role):
                triangles[role] = self._triangle(source, self.valuation_date)
        if triangles.keys() != given.keys() or empty.basis not in triangles:
            self._read_series_alone(claims)
            return None
        book = self._paired(
            replace(empty, paid=triangles.get("paid"), incurred=triangles.get("incurred"))
        )
        source = given[book.basis]
        if claims.earned_premium is not None:
            with self.problems.at(*self.loc, "earned_premium"):
                series = claims.earned_premium
                earned = series if isinstance(series, tuple) else self._by_label(series)
                premium = self._by_origin(earned, book.triangle, source)
                if isinstance(earned, dict):
                    self._check_later_origins(earned, book)
                book = replace(book, premium=self._usable(premium, book))
        if claims.paid_to_date is not None:
            with self.problems.at(*self.loc, "paid_to_date"):
                if claims.paid:
                    raise InputError("the paid triangle already gives this. Remove one of them.")
                paid = self._by_origin(claims.paid_to_date, book.triangle, source)
                book = replace(book, paid_to_date=paid)
                if self._triangle(source, None).last_diagonal > book.triangle.last_diagonal:
                    self.warnings.append(
                        "The incurred triangle was cut back to the valuation date, which "
                        "paid_to_date cannot be. Check that it is the amount paid by that date."
                    )
        self.warnings.extend(_data_warnings(book, self.valuation_date))
        return book

    def inflation(self, spec: InflationSpec, triangle: Triangle) -> Inflation:
        given = spec.index
        if isinstance(given, tuple):
            years = _calendar_years(triangle)
            if len(given) != len(years):
                raise InputError(
                    f"index has {len(given)} values, but the triangle covers {len(years)} calendar "
                    f"years, {years[0]} to {years[-1]}. Give one for each, or give them by year."
                )
            index: Mapping[str, float] | None = dict(zip(map(str, years), given, strict=True))
        else:
            index = None if given is None else self._by_label(given)
        return Inflation.checked(
            {"index": index, "future_rate": spec.future_rate, "reason": spec.reason}, ""
        )

    def _triangle(self, source: TriangleFile, day: date | None) -> Triangle:
        return read_file(self.files.file(source.file), source, day)

    def _read_series_alone(self, claims: Claims) -> None:
        for key in ("earned_premium", "paid_to_date"):
            if isinstance(series := getattr(claims, key), SeriesFile):
                with self.problems.at(*self.loc, key):
                    self._by_label(series)

    def _paired(self, book: Book) -> Book:
        paid, incurred = book.paid, book.incurred
        if paid is None or incurred is None or same_cells(paid, incurred):
            return book
        difference = f"Paid has {extent(paid)}, but incurred has {extent(incurred)}."
        if book.basis == "incurred":
            self.problems.add((*self.loc, "paid"), f"{difference} Give both for the same cells.")
            return replace(book, paid=None)
        self.warnings.append(f"{difference} They must cover the same cells: incurred is not used.")
        return replace(book, incurred=None)

    def _by_label(self, series: SeriesFile | dict[str, float]) -> dict[str, float]:
        if not isinstance(series, SeriesFile):
            return series
        remarks = Remarks()
        amounts = read_series(self.files.file(series.file), series, remarks)
        found = (f"{series.file}: {warning}" for warning in remarks.warnings)
        self.warnings.extend([warning for warning in found if warning not in self.warnings])
        return amounts

    def _by_origin(self, series: Series, triangle: Triangle, source: TriangleFile) -> Vector:
        origins = triangle.origins
        if isinstance(series, tuple):
            # A list may run on to origins that the valuation date cuts off.
            longer = len(series) > len(origins) and self.valuation_date
            uncut = self._triangle(source, None).origins if longer else origins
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

    def _check_later_origins(self, premium: Mapping[str, float], book: Book) -> None:
        """A listing of payments has no row for an origin that has yet to pay anything."""
        triangle = book.triangle
        begun = (triangle.ages[triangle.latest[-1]] - 1) // triangle.origin_months
        amounts = {label.upper(): amount for label, amount in premium.items()}
        ordered = sorted(amounts, key=lambda label: (len(label), label))
        later = ordered[ordered.index(triangle.origins[-1].upper()) + 1 :][:begun]
        if earning := [label for label in later if amounts[label] > 0]:
            text = (
                f"origin {earning[0]} has earned premium but is not in the triangle, so it has no "
                "reserve. Add it with an amount of 0, or remove its premium."
            )
            if book.judgement.exposure:
                raise InputError(text)
            self.warnings.append(text[0].upper() + text[1:])

    def _usable(self, premium: Vector, book: Book) -> Vector | None:
        """Optional data are dropped. Where reserves rest on premium, the chain ladder judges it."""
        if book.judgement.exposure or (premium >= 0).all():
            return premium
        origin = book.triangle.origins[int(premium.argmin())]
        self.warnings.append(f"Earned premium is negative for origin {origin}, so none is used.")
        return None


def same_cells(first: Triangle, second: Triangle) -> bool:
    return (
        first.origins == second.origins
        and first.start == second.start
        and np.array_equal(first.ages, second.ages)
        and np.array_equal(np.isnan(first.values), np.isnan(second.values))
    )


def extent(triangle: Triangle) -> str:
    return (
        f"origins {triangle.origins[0]} to {triangle.origins[-1]}, ages {triangle.ages[0]} to "
        f"{triangle.ages[-1]} months and {np.isfinite(triangle.values).sum()} amounts"
    )


def _calendar_years(triangle: Triangle) -> range:
    first, last = triangle.diagonal_date(0), triangle.valuation_date
    if first is None or last is None:
        return range(1, triangle.last_diagonal // triangle.periods_per_year + 2)
    return range(first.year, last.year + 1)


def _data_warnings(book: Book, valuation_date: date | None) -> list[str]:
    warnings = [
        f"{role.capitalize()} triangle: {warning}"
        for role in _ROLES
        if (triangle := getattr(book, role))
        for warning in triangle.warnings
    ]
    ends = book.triangle.valuation_date
    if ends and valuation_date and ends < valuation_date:
        warnings.append(
            f"The data end on {ends}, before the valuation date of {valuation_date}. "
            "The reserve and its risk are those of the earlier date."
        )
    paid = book.paid.latest_amounts if book.paid else book.paid_to_date
    if book.incurred and paid is not None:
        above = paid - book.incurred.latest_amounts > _ROUNDING * np.abs(paid)
        if origins := [book.incurred.origins[row] for row in np.flatnonzero(above)]:
            more = f" and {len(origins) - 5} more" if len(origins) > 5 else ""
            warnings.append(
                f"Paid is above incurred for origin {', '.join(origins[:5])}{more}. Check that "
                "the two are not swapped, and that incurred is paid plus case reserves."
            )
    return warnings
