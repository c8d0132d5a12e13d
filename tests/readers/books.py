"""A book of quarterly payments, and the triangles that adding them up by hand gives."""

import numpy as np

QUARTERS = 14  # from 2021Q1 to 2024Q2
PAID = {
    (born, paid): int(
        np.random.default_rng([born, paid]).integers(900, 1100) * 0.7 ** (paid - born)
    )
    for born in range(QUARTERS)
    for paid in range(born, QUARTERS)
}


def year(quarter):
    return 2021 + quarter // 4


def part(quarter):
    return quarter % 4 + 1


def to_date(born, paid):
    return sum(PAID[born, each] for each in range(born, paid + 1))


def summed(origin_quarters, step, last=QUARTERS - 1):
    """Cumulative amounts, valued every `step` quarters back from quarter `last`."""
    origins, ends = range(0, last + 1, origin_quarters), range(last % step, last + 1, step)
    values = np.full((len(origins), len(ends)), np.nan)
    for row, first in enumerate(origins):
        for column, end in enumerate(end for end in ends if end >= first):
            values[row, column] = sum(
                amount
                for (born, paid), amount in PAID.items()
                if first <= born < first + origin_quarters and paid <= end
            )
    return values
