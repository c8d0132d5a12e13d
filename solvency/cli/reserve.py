"""`solvency reserve`: how each line's reserve is chosen, with nothing simulated."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from solvency.cli.options import PortfolioFile
from solvency.cli.terminal import complain, say
from solvency.errors import InputError

if TYPE_CHECKING:
    from solvency.portfolio.portfolio import Portfolio


def reserve(
    portfolio: PortfolioFile,
    previous: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="An earlier run, for actual against expected."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.xlsx", help="Also write a workbook of formulas.")
    ] = None,
) -> None:
    """Show link ratios, each method's ultimates and the chosen reserve. Nothing is simulated."""
    from solvency.runner.reserve import opened, reserves_of

    loaded, earlier = opened(portfolio, previous)
    if out:
        _check_destination(out, loaded)
    reserves = reserves_of(loaded, earlier)
    if out:
        from solvency.report.workbook.reserving.live import reserves_workbook

        _write(out, reserves_workbook(reserves))
    if as_json:
        print(json.dumps(reserves.model_dump(mode="json"), indent=2, allow_nan=False))
    else:
        from solvency.cli.reserve_view import show_reserves

        show_reserves(reserves)
    if out:
        (complain if as_json else say)(f"Written to {out}")


def _check_destination(file: Path, portfolio: "Portfolio") -> None:
    from solvency.archive.checksums import digest
    from solvency.archive.folder import REPORTS, writing
    from solvency.archive.held import refuse_open_files
    from solvency.archive.stored_run import PREVIOUS
    from solvency.portfolio.files import COPIES
    from solvency.results.portfolio import RESULTS_FILE

    if file.suffix.lower() != ".xlsx":
        raise InputError(f"--out {file}: give a name that ends in .xlsx, such as reserve.xlsx.")
    with writing(file):
        if not file.parent.is_dir():
            raise InputError(f"--out {file}: there is no folder {file.parent}. Make it first.")
        if file.exists() and not file.is_file():
            raise InputError(f"--out {file}: this is not a file. Give another name.")
        # By content, since a link or another spelling of the path may lead to the same file.
        listing, held = portfolio.listing.sums.files if portfolio.listing else (), digest(file)
        names = {one.sha256: one.name for one in listing}
        for sha256, name in (names | {c.record.sha256: c.name for c in portfolio.copies}).items():
            if sha256 == held:
                raise InputError(
                    f"--out {file}: this is the portfolio's input {name}, or a copy of it. "
                    "Give another name."
                )
        place = file.parent.resolve() / file.name
        for part in (place, *place.parents):
            own = part.name.lower() in (REPORTS["xlsx"], COPIES, PREVIOUS)
            if own and (part.parent / RESULTS_FILE).is_file():
                raise InputError(
                    f"--out {file}: that place belongs to the run in {part.parent}. Give another."
                )
        locks = (f"~${file.name}", f".~lock.{file.name}#")
        refuse_open_files(file.parent, [one for one in locks if file.with_name(one).exists()])


def _write(file: Path, content: bytes) -> None:
    from solvency.archive.folder import move_files, scratch, writing

    with writing(file), scratch(file.parent) as stage:
        (stage / file.name).write_bytes(content)
        move_files(stage, file.parent)
