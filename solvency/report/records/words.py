"""A record in words. A rate is never given without its count and its interval."""

from collections import defaultdict
from collections.abc import Iterable

from solvency.report.formats import Formats
from solvency.report.wording import in_prose, joined
from solvency.results.backtest import ComparableRecord

PROMISED = 0.005
CAVEAT = (
    "These rates rest on US motor and liability claims, and on a mechanical chain ladder with no "
    "actuary's judgement. They are evidence about a method, not a verdict on a European insurer."
)
_BETWEEN_TERMS = "; "


def count(record: ComparableRecord, formats: Formats) -> str:
    return f"{formats.number(record.breaches)} of {formats.number(record.windows)}"


def rate(record: ComparableRecord, formats: Formats) -> str:
    """Such as "4 of 173 (2.3%)". None in so few is no evidence of a rate of nil."""
    share = f" ({formats.portion(record.breach_rate)})" if record.breaches else ""
    return count(record, formats) + share


def interval(record: ComparableRecord, formats: Formats) -> str:
    low, high = record.breach_interval
    return f"{formats.portion(low) if low else 'up'} to {formats.portion(high)}"


def exceeded(record: ComparableRecord, formats: Formats) -> str:
    share = f"{formats.portion(record.breach_rate)}; " if record.breaches else ""
    return (
        f"real losses exceeded its 1-in-200 in {count(record, formats)} back-tests "
        f"({share}95% interval {interval(record, formats)})"
    )


def too_often(record: ComparableRecord) -> bool:
    """Whether chance cannot explain how far the rate is above what a 1-in-200 promises."""
    return record.breach_interval[0] > PROMISED


def books(record: ComparableRecord) -> str:
    """Which were tested. The rest of `basis` is how they differ from this one."""
    return record.basis.split(_BETWEEN_TERMS)[0]


def tested_on(records: Iterable[tuple[str, ComparableRecord]]) -> str:
    """For a table with no room to say it in each row. Each record comes with its title."""
    records = list(records)
    titles = _titles((books(record), title) for title, record in records)
    commonest = max(titles, key=lambda text: len(titles[text]))
    others = (f"{in_prose(names)} on {text}" for text, names in titles.items() if text != commonest)
    found = _BETWEEN_TERMS.join([commonest, *others])
    return joined(f"Back-tested on {found}.", differences(records))


def differences(records: Iterable[tuple[str, ComparableRecord]]) -> str:
    """Each way in which the tested books differ from this one, once, with whose tests it is."""
    records = list(records)
    terms = _titles(
        (term, title)
        for title, record in records
        for term in record.basis.split(_BETWEEN_TERMS)[1:]
    )
    found = (
        term if len(names) == len(records) else f"{term} ({in_prose(names, 3)})"
        for term, names in terms.items()
    )
    return f"Limits of the tests: {_BETWEEN_TERMS.join(found)}." if terms else ""


def _titles(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    titles = defaultdict(list)
    for text, title in pairs:
        titles[text].append(title)
    return titles
