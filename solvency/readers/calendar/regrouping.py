"""Regroup a triangle into the longer periods that the options ask for."""

import numpy as np

from solvency.errors import InputError
from solvency.readers.calendar.origins import first_day, period_label
from solvency.readers.calendar.partial import (
    moves_only_at_year_ends,
    shortened,
)
from solvency.readers.calendar.timing import PERIOD_NAMES, check_periods, months_in
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import month_of
from solvency.triangles.triangle import Triangle


def wanted_lengths(triangle: Triangle, options: ReadOptions) -> tuple[int, int]:
    origin = months_in(options.origin_period) or triangle.origin_months
    development = months_in(options.development_period) or triangle.development_months
    if development == 1:  # with columns 12, 24, 36 this only says that the headings are in months
        development = triangle.development_months
    for option, wanted, found in (
        ("origin_period", origin, triangle.origin_months),
        ("development_period", development, triangle.development_months),
    ):
        if wanted < found:
            raise InputError(
                f"`{option}` is {PERIOD_NAMES[wanted]}, but the labels are a "
                f"{PERIOD_NAMES[found]} apart. Remove `{option}`."
            )
    check_periods(origin, development)
    unstated = options.last_diagonal and options.development_period in (None, "month")
    yearly = options.regroup_to_years or (unstated and moves_only_at_year_ends(triangle))
    return (12, 12) if yearly else (origin, development)


def regrouped(
    triangle: Triangle, origin_months: int, step: int, options: ReadOptions, remarks: Remarks
) -> Triangle:
    """Longer origins, valued every `step` months back from the latest diagonal.

    With `last_diagonal: partial`, years are valued at their ends and then at the latest diagonal.
    """
    year_end = options.year_end or 12
    merging = origin_months > triangle.origin_months
    start = triangle.start
    lead = (month_of(start) - year_end) % origin_months if start and merging else 0
    born = lead + triangle.origin_months * np.arange(len(triangle.origins))
    today = lead + int(triangle.ages_today[0])
    partial = today % 12 if options.last_diagonal and step == 12 else 0
    covered = today + -partial % 12
    first_age = (covered - 1) % step + 1
    oldest = triangle.ages[-1] + (origin_months - triangle.origin_months)
    ages = np.arange(first_age, min(covered, oldest + step - 1) + 1, step)
    groups = born // origin_months
    own_ages = np.minimum(ages - (born % origin_months)[:, None], (today - born)[:, None])
    columns = (own_ages - triangle.first_age) // triangle.development_months
    # Past its last column an origin stays as it is, as it does in the chain ladder.
    parts = np.take_along_axis(triangle.values, columns.clip(0, len(triangle.ages) - 1), axis=1)
    parts = np.where(own_ages <= 0, 0.0, np.where(columns < 0, np.nan, parts))
    values = np.zeros((groups[-1] + 1, len(ages)))
    np.add.at(values, groups, parts)
    values[origin_months * np.arange(len(values))[:, None] + ages > covered] = np.nan
    remarks.notes.append(
        f"Regrouped into origins of a {PERIOD_NAMES[origin_months]}, developed by "
        f"{PERIOD_NAMES[step]}."
    )
    if lead:
        remarks.warn(
            "oldest_origin_incomplete",
            f"The oldest origin lacks its first {lead} months, which overstates its early "
            "development. Consider excluding its link ratios.",
        )
    longer = Triangle(
        values=values,
        origins=_labels(triangle, len(values), origin_months, lead)
        if merging
        else triangle.origins,
        origin_months=origin_months,
        development_months=step,
        first_age=first_age,
        start=start and first_day(month_of(start) - lead),
    )
    return shortened(longer, partial) if partial else longer


def _labels(triangle: Triangle, count: int, months: int, lead: int) -> tuple[str, ...]:
    if triangle.start is None:
        return tuple(str(i + 1) for i in range(count))
    first = month_of(triangle.start) - lead
    split = first % 12 != 0
    return tuple(period_label(first + i * months, months, split=split) for i in range(count))
