"""From a portfolio file and a later date to the new file's content, and what is left to do."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from solvency.errors import InputError
from solvency.readers.sheets.periods import month_end, month_of
from solvency.refusals import Location, refusal
from solvency.rolling import keys
from solvency.rolling.ages import by_age
from solvency.rolling.before import OldPortfolio, read_old
from solvency.rolling.files import WantedFile, wanted_files
from solvency.rolling.reading import on_reading
from solvency.rolling.review import Caution, on_new_periods, typed_amounts
from solvency.rolling.rewriting import Rewrite, rewrite
from solvency.rolling.selections import on_selections
from solvency.rolling.treaties import on_treaties

_EXPIRED = "This was for the old date, and is taken out. Type the new date's, if you have one."


@dataclass(frozen=True, kw_only=True)
class ListedKey:
    number: int  # of its line in the new file
    line: str | None  # of business; None for a key of the portfolio
    loc: Location  # below that line
    value: object  # None where it was taken out
    advice: str = ""


@dataclass(frozen=True, kw_only=True)
class RolledPortfolio:
    content: bytes
    since: date | None
    rewritten: list[ListedKey]
    cautions: list[ListedKey]
    files: list[WantedFile]
    amounts: list[ListedKey]


def roll_portfolio(portfolio: Path, folder: Path, day: date) -> RolledPortfolio:
    """The portfolio as it should stand in `folder` on `day`. Nothing is written."""
    old = read_old(portfolio)
    _check_later(old, day)
    _check_month_end(old, day)
    found = [*_on_date(old, day), *by_age(old), *on_reading(old, day), *on_new_periods(old, day)]
    found += [*on_selections(old, day), *on_treaties(old, day)]
    rewrites = [each for each in found if isinstance(each, Rewrite)]
    cautions = [each for each in found if isinstance(each, Caution)]
    new = rewrite(old.document, old.content, rewrites)

    def listed(rows: list[tuple[Location, object, str]]) -> list[ListedKey]:
        entries = [
            ListedKey(
                number=new.line(loc),
                line=old.line_name(loc),
                loc=loc[2:] if loc[0] == "lines" else loc,
                value=value,
                advice=advice,
            )
            for loc, value, advice in rows
        ]
        return sorted(entries, key=lambda entry: entry.number)

    told = {caution.loc for caution in cautions}
    return RolledPortfolio(
        content=new.content,
        since=old.day,
        rewritten=listed([((*r.loc[:-1], r.renamed or r.loc[-1]), r.value, "") for r in rewrites]),
        cautions=listed([(caution.loc, caution.value, caution.advice) for caution in cautions]),
        files=wanted_files(new.data, portfolio, folder),
        amounts=listed([(*pair, "") for pair in typed_amounts(new.data) if pair[0] not in told]),
    )


def _check_later(old: OldPortfolio, day: date) -> None:
    if (then := old.day) is None or day > then:
        return
    where = str(old.document.path)
    fix = f"Give a --date after {then}: a portfolio only rolls forward."
    if old.spec.valuation_date is None:
        raise InputError(f"{where}: its data end on {then}, and {day} is not later. {fix}")
    loc = ("valuation_date",)
    where += f", line {old.document.line(loc)}"
    raise InputError(refusal(where, loc, f"this is {then}, and {day} is not later. {fix}"))


def _check_month_end(old: OldPortfolio, day: date) -> None:
    if old.spec.claims and day != month_end(month_of(day)):
        raise InputError(
            f"--date: a listing's diagonals count back from this, and {day} does not end a month. "
            f"Give the last day of one, such as {month_end(month_of(day))}."
        )


def _on_date(old: OldPortfolio, day: date) -> Iterator[Rewrite | Caution]:
    yield Rewrite(("valuation_date",), day, after="name")
    if old.spec.report.status != "draft":
        yield Rewrite(("report", "status"), "draft")
    for loc, value in keys.find(old.document.data, keys.EXPIRING):
        yield Rewrite(loc, None)
        yield Caution(loc, _EXPIRED, value)
