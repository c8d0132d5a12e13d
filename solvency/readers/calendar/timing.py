"""Place entries that are labelled by development age."""

from dataclasses import replace
from statistics import mode

import numpy as np

from solvency.arrays import Indices, Mask, Vector
from solvency.errors import InputError
from solvency.readers.calendar.labels import read_labels
from solvency.readers.calendar.origins import Origins, are_regular, place_origins
from solvency.readers.options import PERIOD_MONTHS, ReadOptions
from solvency.readers.sheets.ages import Ages, age_of, read_ages, unit_in
from solvency.readers.sheets.cells import Remarks, quoted, quotes
from solvency.readers.sheets.periods import Period
from solvency.readers.tables.entries import Entries, Labels, Timing
from solvency.triangles.shape import check_size, past_cells, stagger_of

PERIOD_NAMES = {months: name.replace("_", "-") for name, months in PERIOD_MONTHS.items()}
_LEAST_EVIDENCE = 3  # cells; fewer could be a slip or two, which are refused by name


def months_in(period: str | None) -> int | None:
    return PERIOD_MONTHS[period] if period else None


def read_origins(
    entries: Entries, periods: list[Period], options: ReadOptions, remarks: Remarks
) -> Origins:
    events = not are_regular(periods)
    payments = entries.listing and entries.by_valuation and not options.cumulative
    group = months_in(options.origin_period) if events or payments else None
    origins = place_origins(periods, options.year_end, group)
    if events and not group:
        remarks.notes.append(
            f"Origin dates were grouped by {PERIOD_NAMES[origins.months]}; "
            "`origin_period` changes that."
        )
    if (
        (absent := origins.absent())
        and (options.cumulative or not entries.listing)
        and not entries.claims
    ):
        raise InputError(
            f"origin {quotes(absent, most=5)} is missing between {origins.labels[0]} and "
            f"{origins.labels[-1]}. Correct the labels, or add a row of zeros if it had no claims."
        )
    if absent:
        remarks.notes.append(f"Origins with no rows were taken as zero: {quotes(absent)}.")
    return origins


def by_development(
    entries: Entries, amounts: Vector, options: ReadOptions, remarks: Remarks
) -> Timing:
    (periods,) = read_labels(entries, options, remarks)
    origins = read_origins(entries, periods, options, remarks)
    ages = _ages(entries, options)
    if ages.skipped:
        remarks.warn(
            "first_period_missing",
            f"The headings ({quotes(entries.times.labels, most=3)}) leave out the first "
            "development period, so origins younger than the first column get no reserve.",
        )
    columns = np.array(ages.columns)[entries.times.index]
    return with_ages(entries, amounts, origins, ages, columns, options, remarks)


def _ages(entries: Entries, options: ReadOptions) -> Ages:
    times = entries.times
    found = [age_of(label) for label in times.labels]
    if None in found:
        label = found.index(None)
        raise InputError(
            f"{times.place(label)} holds {quoted(times.labels[label])}, which is not a development "
            "period such as 1 or 12m. Correct it."
        )
    period = months_in(options.development_period) or unit_in(times.title)
    numbers = [age.number for age in found if age]
    if (odd := _out_of_step(numbers, entries.listing)) is not None:
        raise InputError(_uneven(times, odd))
    ages = read_ages(times.labels, [age for age in found if age], period)
    if not entries.listing and max(ages.columns) >= len(ages.columns):
        raise InputError(_uneven(times, _after_gap(ages.columns)))
    if ages.skipped and not options.cumulative:
        if not entries.listing:
            raise InputError(
                f"increments must start at the first development period, but the headings are "
                f"{quotes(times.labels, most=4)}. Add the earlier columns."
            )
        first_age = ages.first_age and ages.first_age - ages.skipped * (ages.months or 0)
        return Ages([column + ages.skipped for column in ages.columns], ages.months, first_age, 0)
    return ages


def _out_of_step(numbers: list[float], listing: bool) -> int | None:
    """A stray among ages that are otherwise a quarter, half or whole year apart."""
    distinct = sorted(set(numbers))
    if len(distinct) < (6 if listing else 4):
        return None
    step = mode(np.diff(distinct).tolist())
    usual = mode(number % step for number in distinct)
    odd = [i for i, number in enumerate(numbers) if number % step != usual]
    return odd[0] if step in (3, 6, 12) and 0 < len(odd) <= len(distinct) / 4 else None


def _after_gap(columns: list[int]) -> int:
    """The first heading that is out of line, preferring one that is also out of order."""
    past_gap = [i for i, column in enumerate(columns) if column and column - 1 not in columns]
    return next((i for i in past_gap if columns[i] + 1 not in columns), past_gap[0])


def _uneven(times: Labels, odd: int) -> str:
    before = f", after {quoted(times.labels[odd - 1])}" if odd else ""
    return (
        f"{times.place(odd)} holds {quoted(times.labels[odd])}{before}, so the development periods "
        "are not evenly spaced. Correct it, or add the periods that are missing."
    )


def with_ages(
    entries: Entries,
    amounts: Vector,
    origins: Origins,
    ages: Ages,
    columns: Indices,
    options: ReadOptions,
    remarks: Remarks,
) -> Timing:
    """Settle the periods' lengths from the labels, the options and the triangle's outline."""
    rows = np.array(origins.positions)[entries.origins.index]
    check_size(len(origins.labels), int(columns.max()) + 1)
    outline = _outline(rows, columns, amounts)
    stagger = stagger_of(outline)
    stated = origins.months or months_in(options.origin_period) or unit_in(entries.origins.title)
    origin_months = stated or (ages.months * stagger if ages.months else 12)
    if ages.months is None and (stagger == 1 or origin_months / stagger not in PERIOD_NAMES):
        stagger = _tightest_stagger(outline, origin_months)
    months = ages.months or origin_months // stagger
    check_periods(origin_months, months)
    if ages.months is None:
        remarks.notes.append(f"Each development period is taken to be a {PERIOD_NAMES[months]}.")
    timing = Timing(
        origins=origins.labels,
        kept=np.arange(len(amounts)),
        rows=rows,
        columns=columns,
        amounts=amounts,
        origin_months=origin_months,
        development_months=months,
        first_age=ages.first_age or (options.first_age or months) + months * ages.skipped,
        first_month=None if origins.kind == "number" else origins.first,
        year_end_unknown=origins.kind in ("fiscal", "split") and options.year_end is None,
        ages_assumed=ages.first_age is None and options.first_age is None,
    )
    if options.first_age and options.first_age > months:
        raise InputError(f"`first_age` cannot be over the {months} months of a development period.")
    if options.first_age and timing.first_age == months:
        # Columns headed 12, 24, 36 are often kept so at a valuation before the year end.
        return replace(timing, first_age=options.first_age)
    check_first_age(timing, options)
    return timing


def _outline(rows: Indices, columns: Indices, amounts: Vector) -> Mask:
    """The filled cells or, where the future is padded, those that are not zero."""
    for filled in (~np.isnan(amounts), np.nan_to_num(amounts) != 0):
        observed = np.zeros((rows.max() + 1, columns.max() + 1), dtype=bool)
        observed[rows[filled], columns[filled]] = True
        if not observed[-1, -1]:
            break
    return observed


def _tightest_stagger(outline: Mask, origin_months: int) -> int:
    """In a thin or settled book the rows end unevenly, but still fit under one staircase."""
    if not outline.any():
        return 1
    staggers = [origin_months // months for months in PERIOD_NAMES if origin_months % months == 0]
    sizes = {stagger: past_cells(outline, stagger) for stagger in sorted({1, *staggers})}
    tightest = min(sizes, key=sizes.__getitem__)
    # Columns that no origin could have reached, were the periods alike, are evidence too.
    unreached = outline.shape[1] - 1 > np.argwhere(outline).sum(axis=1).max()
    if sizes[1] - sizes[tightest] < (1 if unreached else _LEAST_EVIDENCE):
        return 1
    if sizes[tightest] == outline.sum():
        return tightest
    raise InputError(
        "the headings only count periods, and the rows end too unevenly to show how long they "
        f"are. They look like {PERIOD_NAMES[origin_months // tightest]}s. Set `development_period`."
    )


def check_periods(origin_months: int, development_months: int) -> None:
    if origin_months not in PERIOD_NAMES or origin_months % development_months:
        raise InputError(
            f"origins of {origin_months} months cannot develop in steps of {development_months} "
            "months. Check `origin_period` and `development_period`; `regroup_to_years` turns "
            "shorter periods into years."
        )


def check_first_age(timing: Timing, options: ReadOptions) -> None:
    if options.first_age and (timing.first_age - options.first_age) % timing.development_months:
        raise InputError(
            f"`first_age` is {options.first_age}, but the labels put the first column at "
            f"{timing.first_age} months. Remove `first_age`."
        )
