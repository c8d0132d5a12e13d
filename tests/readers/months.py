"""A book of monthly payments from 2019, and the files and triangles that adding them up gives."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from solvency import Triangle
from solvency.readers.calendar.origins import first_day
from solvency.readers.sheets.periods import month_end

YEARS = 8


@cache
def _payments():
    """By month of accident and month of payment, both counted from the start of the book."""
    born, paid = np.indices((12 * YEARS, 12 * YEARS))
    noise = np.random.default_rng(1).uniform(0.7, 1.3, born.shape)
    return np.where(paid >= born, np.round(1000 * noise * 0.94 ** np.abs(paid - born)), 0.0)


@dataclass(frozen=True)
class Book:
    """Valued `months` into its eighth year, which is 2026 unless the years are fiscal."""

    months: int = 3
    year_end: int = 12

    @property
    def first(self):
        return 12 * 2018 + self.year_end

    @property
    def age(self):
        return 12 * (YEARS - 1) + self.months

    @property
    def day(self):
        return self.date_at(self.age)

    @property
    def ages(self):
        return [*range(12, 12 * YEARS, 12), self.age]

    def date_at(self, age):
        return month_end(self.first + age - 1)

    def paid(self, origin, age, length=12):
        return float(_payments()[length * origin : length * (origin + 1), :age].sum())

    def rows(self, ages=None, cumulative=True, length=12):
        """Each origin's amounts at those of the book's ages that come after its start."""
        ages = ages or self.ages
        rows = [
            [self.paid(origin, age, length) for age in ages if age > length * origin]
            for origin in range(-(-ages[-1] // length))
        ]
        return rows if cumulative else [np.diff(row, prepend=0).tolist() for row in rows]

    def wide(self, headings=range(1, YEARS + 1), origins=range(2019, 2027), **how):
        body = zip(origins, self.rows(**how), strict=False)
        return [["origin", *headings], *([origin, *row] for origin, row in body)]

    def calendar(self, ages=None, headings=None, cumulative=True):
        ages = ages or self.ages
        rows = enumerate(self.rows(ages, cumulative))
        body = ([2019 + i, *[""] * (len(ages) - len(row)), *row] for i, row in rows)
        return [["origin", *(headings or map(self.date_at, ages))], *body]

    def transactions(self):
        rows = [["accident_date", "payment_date", "paid"]]
        for born, paid in np.argwhere(_payments()).tolist():
            days = (first_day(self.first + at).replace(day=5 + born % 9) for at in (born, paid))
            rows.append([*days, _payments()[born, paid]])
        return rows

    @property
    def triangle(self):
        return Triangle(
            values=np.array([row + [np.nan] * (YEARS - len(row)) for row in self.rows()]),
            origins=tuple(map(str, range(2019, 2027))),
            start=first_day(self.first),
            partial_months=self.months % 12,
        )


def listing(table, time="valuation"):
    """A wide or calendar table as a long one."""
    (_, *headings), *body = table
    cells = ([o, *cell] for o, *row in body for cell in zip(headings, row, strict=False))
    return [["origin", time, "paid"], *(cell for cell in cells if cell[2] != "")]
