"""`solvency triangle`: how a file was read, with its factors, reserve and errors."""

import json
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from solvency.errors import InputError

_PERIODS = "year, half_year, quarter or month"


def _flag(meaning: str, metavar: str) -> Any:
    return typer.Option(help=meaning, metavar=metavar, show_default=False)


def triangle(
    file: Annotated[Path, typer.Argument(help="A CSV, text, Parquet or workbook file.")],
    cumulative: Annotated[
        bool, typer.Option("--cumulative", help="The amounts are totals to date.")
    ] = False,
    incremental: Annotated[
        bool, typer.Option("--incremental", help="The amounts are each period's movements.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")] = False,
    layout: Annotated[str | None, _flag("wide, long or calendar.", "LAYOUT")] = None,
    sheet: Annotated[str | None, _flag("The workbook's sheet.", "NAME")] = None,
    range: Annotated[str | None, _flag("The table, as C6:K14 or just C6.", "CELLS")] = None,
    columns: Annotated[
        list[str] | None,
        _flag(
            "A long file's origin, development, valuation, value or claim. Repeatable.",
            "ROLE=HEADING",
        ),
    ] = None,
    where: Annotated[
        list[str] | None, _flag("Keep only these rows. Repeatable.", "HEADING=VALUE")
    ] = None,
    origin_period: Annotated[str | None, _flag(f"{_PERIODS}.", "PERIOD")] = None,
    development_period: Annotated[str | None, _flag(f"{_PERIODS}.", "PERIOD")] = None,
    first_age: Annotated[int | None, _flag("The first column's age.", "MONTHS")] = None,
    last_diagonal: Annotated[
        str | None,
        _flag(
            "partial: every diagonal is at a year end but the latest, which is at "
            "--valuation-date.",
            "partial",
        ),
    ] = None,
    year_end: Annotated[int | None, _flag("A fiscal year's last month, 1 to 12.", "MONTH")] = None,
    regroup_to_years: Annotated[
        bool, typer.Option("--regroup-to-years", help="Turn shorter periods into years.")
    ] = False,
    ratio_to: Annotated[
        str | None, _flag("The premium column, if the cells are loss ratios; or none.", "HEADING")
    ] = None,
    valuation_date: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="DATE",
            help="The date of the reserve. Later data are cut back to it.",
        ),
    ] = None,
    decimal: Annotated[str | None, _flag("The decimal mark: . or ,", "MARK")] = None,
    day_first: Annotated[
        bool | None,
        typer.Option(
            "--day-first/--month-first", help="How to read 01/02/2024.", show_default=False
        ),
    ] = None,
    encoding: Annotated[str | None, _flag("Of a text file, such as cp1252.", "NAME")] = None,
    separator: Annotated[str | None, _flag("One character, tab or space.", "CHARACTER")] = None,
) -> None:
    """Show how a triangle file was read, with its factors, reserve and errors."""
    given = dict(locals())
    if cumulative == incremental:
        raise InputError(f"{file}: say what the amounts are, with --cumulative or --incremental.")
    from solvency.cli.triangle_summary import print_summary, summarise
    from solvency.readers.options import ReadOptions
    from solvency.readers.read import read_file

    given["columns"] = _roles(columns) if columns else None
    given["where"] = _pairs("--where", where or [])
    options = ReadOptions.checked({key: given[key] for key in ReadOptions.model_fields}, str(file))
    summary = summarise(read_file(file, options, valuation_date.date() if valuation_date else None))
    if as_json:
        print(json.dumps(summary, indent=2, allow_nan=False))
    else:
        print_summary(summary)


def _pairs(flag: str, given: list[str]) -> dict[str, list[str]]:
    pairs: dict[str, list[str]] = {}
    for pair in given:
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"{flag}: write {pair!r} as NAME=VALUE.")
        pairs.setdefault(name.strip(), []).append(value.strip())
    return pairs


def _roles(given: list[str]) -> dict[str, str]:
    pairs = _pairs("--columns", given)
    if repeated := [role for role, headings in pairs.items() if len(headings) > 1]:
        raise InputError(f"--columns: give one heading for {repeated[0]!r}.")
    return {role: heading for role, (heading,) in pairs.items()}
