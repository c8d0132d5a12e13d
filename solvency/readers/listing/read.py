"""A listing read once for all lines, with every row accounted for."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations
from pathlib import Path

from solvency.errors import InputError
from solvency.messages import listed
from solvency.readers.columnar.scan import Headings, Scan, scanned
from solvency.readers.listing.balances import on_balances
from solvency.readers.listing.cut import Cut
from solvency.readers.listing.queries import CURRENCY_HEADINGS, Query, cut_sums
from solvency.readers.listing.sums import Counted, CutSums, ListingSums
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks, quoted, quotes
from solvency.results.listing import ListingFile

_MOST_DECIMALS = 9
_MOST_UNUSED = 12  # groups that are named one by one


def read_listing(
    files: Mapping[str, Path],
    options: FileOptions,
    headings: Headings,
    *,
    day: date,
    typed_unit: float,
    lines: Mapping[str, Cut],
    optional: Sequence[Cut] = (),
) -> tuple[ListingSums, tuple[CutSums, ...]]:
    """The sums of `lines`; and those of each `optional` cut whose columns the files have.

    `files` are by the name that they were given. A typed amount of 1 is `typed_unit` in them.
    """
    remarks, paths = Remarks(), list(files.values())
    needed = tuple(one for cut in lines.values() for one in cut.headings)
    others = (*CURRENCY_HEADINGS, *(one for cut in optional for one in cut.headings))
    headings = replace(headings, keys=needed, optional_keys=others)
    before = [_stamp(path) for path in paths if path.is_file()]
    with scanned(paths, options, headings, remarks) as scan:
        described = _described(files, scan)
        if before != list(map(_stamp, paths)):
            raise InputError("the listing changed while it was being read. Run again.")
        query, by_claim = Query(scan, day, _decimals(scan), typed_unit), bool(headings.claim)
        if problems := [*_absent(query, lines), *_overlaps(query, lines)]:
            raise InputError(*problems)
        possible = [
            cut
            for cut in optional
            if all(map(scan.has, cut.headings)) and (by_claim or not cut.thresholds)
        ]
        first, last, gap = _days(query)
        sums = ListingSums(
            settings="",
            valuation_date=day,
            files=described,
            decimals=query.decimals,
            whole=_counted(query, "true"),
            later=_counted(query, f"NOT {query.to_date()}"),
            unused=_unused(query, list(lines.values())),
            first_day=first,
            last_day=last,
            longest_gap=gap,
            origin_label_months=scan.origin_months,
            valuation_label_months=scan.valuation_months,
            notes=tuple(remarks.notes),
            messages=(*remarks.messages, *on_balances(scan, by_claim=by_claim)),
            cuts=tuple(cut_sums(query, cut, by_claim=by_claim) for cut in lines.values()),
        )
        return sums, tuple(cut_sums(query, cut, by_claim=by_claim) for cut in possible)


def _stamp(path: Path) -> tuple[int, int]:
    facts = path.stat()
    return facts.st_size, facts.st_mtime_ns


def _described(files: Mapping[str, Path], scan: Scan) -> tuple[ListingFile, ...]:
    rows = dict(scan.db.execute("SELECT file, count(*) FROM movements GROUP BY file").fetchall())
    found: dict[str, ListingFile] = {}
    for at, (name, path) in enumerate(files.items()):
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        if digest in found and rows.get(at):
            same = f"{found[digest].name} and {name} have the same content"
            raise InputError(f"{same}, so every row would count twice. Remove one of them.")
        size = path.stat().st_size
        found[digest] = ListingFile(name=name, sha256=digest, size=size, rows=rows.get(at, 0))
    if not rows:
        raise InputError(f"{listed(files)}: there is no row under the headings. Export it again.")
    return tuple(found.values())


def _decimals(scan: Scan) -> int:
    """As many as a double holds of the largest amount, and 64 bits of any sum with an uplift."""
    size = "abs(paid) + abs(case_movement)"
    ((largest, total),) = scan.db.execute(
        f"SELECT max({size}), sum({size}) FROM movements"
    ).fetchall()
    room = min(1e15 / largest, 5e17 / total) if largest else math.inf
    return math.floor(min(math.log10(room), _MOST_DECIMALS))


def _absent(query: Query, lines: Mapping[str, Cut]) -> Iterator[str]:
    """A misspelt value would leave its claims without a reserve."""
    for name, cut in lines.items():
        for heading, values in cut.where:
            tests = (f"bool_or({query.passing(((heading, (one,)),))})" for one in values)
            (held,) = query.rows(f"SELECT {', '.join(tests)} FROM movements")
            if absent := [value for value, found in zip(values, held, strict=True) if not found]:
                column = query.scan.text(heading)
                some = query.rows(f"SELECT DISTINCT {column} FROM movements ORDER BY 1 LIMIT 500")
                yield (
                    f"the `where` of line {name!r} asks for {quotes(absent)} under "
                    f"{quoted(heading)}, but no row has it. The column holds "
                    f"{quotes(text for (text,) in some)}."
                )


def _overlaps(query: Query, lines: Mapping[str, Cut]) -> Iterator[str]:
    passing = {name: query.passing(cut.where) for name, cut in lines.items()}
    each = ", ".join(passing.values())
    patterns = query.rows(f"SELECT DISTINCT {each} FROM movements")
    met = ([name for name, inside in zip(lines, one, strict=True) if inside] for one in patterns)
    for first, second in sorted({pair for names in met for pair in combinations(names, 2)})[:5]:
        both = f"{passing[first]} AND {passing[second]}"
        yield (
            f"{query.scan.places(both, query.used(both), 1)[0]} is in line {first!r} and in line "
            f"{second!r}, and would count twice. Give each line a `where` that keeps them apart."
        )


def _sums(query: Query) -> str:
    amounts = (
        f"coalesce(sum({query.whole(name)}), 0)::BIGINT" for name in ("paid", "case_movement")
    )
    return ", ".join(["count(*)", *amounts])


def _as_counted(row: Sequence[int]) -> Counted:
    return Counted(**dict(zip(Counted.model_fields, row, strict=True)))


def _counted(query: Query, condition: str) -> Counted:
    return _as_counted(query.rows(f"SELECT {_sums(query)} FROM movements WHERE {condition}")[0])


def _unused(query: Query, cuts: Sequence[Cut]) -> tuple[tuple[str, Counted], ...]:
    if not all(cut.where for cut in cuts):
        return ()
    headings = {query.scan.text(heading): heading for cut in cuts for heading, _ in cut.where}
    taken, keys = " OR ".join(query.passing(cut.where) for cut in cuts), ", ".join(headings)
    left = f"{query.to_date()} AND NOT ({taken})"
    groups = query.rows(
        f"""SELECT {_sums(query)}, {keys} FROM movements WHERE {left}
        GROUP BY {keys} ORDER BY count(*) DESC, {keys} LIMIT {_MOST_UNUSED}"""
    )
    found = []
    for row in groups:
        named = zip(headings.values(), row[3:], strict=True)
        found.append(
            (", ".join(f"{key} {quoted(cell)}" for key, cell in named), _as_counted(row[:3]))
        )
    if len(groups) == _MOST_UNUSED:
        rest = [
            total - sum(getattr(one, name) for _, one in found)
            for name, total in _counted(query, left)
        ]
        found += [("other values", _as_counted(rest))] * bool(rest[0])
    return tuple(found)


def _days(query: Query) -> tuple[date, date, int]:
    """The first and the last day with a row, and the longest wait for one in the last two years."""
    ((first, last, gap),) = query.rows(
        """WITH days AS (SELECT DISTINCT valuation FROM movements),
        gaps AS (
            SELECT valuation, valuation - lag(valuation) OVER (ORDER BY valuation) AS gap,
                max(valuation) OVER () - valuation AS age
            FROM days)
        SELECT min(valuation), max(valuation), coalesce(max(gap) FILTER (age < 730), 0) FROM gaps"""
    )
    return first, last, gap
