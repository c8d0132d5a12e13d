"""Whether a run folder is as it was written, and whether its inputs still give its results."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from solvency.archive.checksums import CHECKSUMS_FILE, altered, read_checksums
from solvency.archive.folder import DRAWS_FILE, REPORTS, TEMPLATE_CELLS_FILE
from solvency.archive.record import software_changes
from solvency.archive.rounding import Rounding
from solvency.archive.stored_run import PREVIOUS, input_checksums, open_run, stored_portfolio
from solvency.change.analysis import with_change
from solvency.errors import InputError
from solvency.results.listing import ListingFile
from solvency.results.portfolio import RESULTS_FILE, Results
from solvency.runner.run import run_portfolio
from solvency.sampling.pool import Pool, Progress
from solvency.version import __version__

# When and where a run was made. The identifier depends on the release.
_CIRCUMSTANCES = ("identifier", "created", "version", "python", "platform", "libraries")
_SENTENCES = (".warnings", ".messages")
_REASONS = (".failures[", ".total.unavailable.")
_ABSENT = object()
_LONGEST_VALUE = 80


@dataclass(frozen=True, kw_only=True)
class Verdict:
    files: tuple[str, ...]  # each that is changed or missing, in a sentence
    values: tuple[str, ...] = ()  # each in results.json that the new run does not give
    software: tuple[str, ...] = ()  # how today's differs from that of the run
    not_run: str | None = None  # why there was no new run
    release: str | None = None  # that made the run, where it is not this one
    listing: tuple[ListingFile, ...] = ()  # the files that the folder holds only sums of

    @property
    def confirmed(self) -> bool:
        return not (self.files or self.values or self.not_run)


def verify_run(folder: Path, pool: Pool, step: Progress = lambda _: None) -> Verdict:
    """Raises `InputError` for a folder that is no run. Nothing is written."""
    checksums = read_checksums(folder)
    files = (*altered(folder, checksums), *_unlisted(folder, checksums))
    try:
        stored = Results.load(folder / RESULTS_FILE)
        inputs = tuple(altered(folder, input_checksums(folder, stored)))
    except InputError as error:
        edited = any(fault.startswith(f"{RESULTS_FILE} has changed") for fault in files)
        if not edited:
            raise
        return Verdict(files=files, not_run=str(error))
    release = stored.record.version
    verdict = Verdict(files=(*inputs, *files), release=None if release == __version__ else release)
    if inputs:
        return replace(verdict, not_run="Its inputs are not those recorded.")
    try:
        fresh = _run_again(folder, stored, pool, step)
    except InputError as error:
        return replace(verdict, not_run=str(error))
    software = tuple(software_changes(stored.record, fresh.record))
    return replace(
        verdict,
        values=_values(folder, stored, fresh),
        software=software,
        listing=stored.listing.files if stored.listing else (),
    )


def _run_again(folder: Path, stored: Results, pool: Pool, step: Progress) -> Results:
    portfolio = stored_portfolio(folder, stored)
    previous = open_run(folder / PREVIOUS) if stored.change else None
    results = run_portfolio(portfolio, pool, step).results
    return with_change(previous, portfolio, results, pool, step) if previous else results


def _unlisted(folder: Path, checksums: dict[str, str]) -> Iterator[str]:
    if not checksums:
        yield f"{CHECKSUMS_FILE} is missing or empty, so no result or report can be vouched for."
        return
    for name in (RESULTS_FILE, *REPORTS.values(), TEMPLATE_CELLS_FILE, DRAWS_FILE):
        if name not in checksums and (folder / name).exists():
            yield f"{name} is not listed in {CHECKSUMS_FILE}."


def _values(folder: Path, stored: Results, fresh: Results) -> tuple[str, ...]:
    then, now = json.loads((folder / RESULTS_FILE).read_bytes()), json.loads(fresh.to_json())
    for key in _CIRCUMSTANCES:
        now["record"][key] = then["record"][key]
    same_release = stored.record.version == fresh.record.version
    if not same_release and "sensitivities" in then:
        now["sensitivities"] = _counterparts(then["sensitivities"], now["sensitivities"])
    rounding = Rounding.of(fresh)
    return tuple(
        f"{path.lstrip('.')}: stored {_shown(was)}, now {_shown(found)}"
        for path, was, found in _differences(then, now, "")
        if not rounding.explains(path, was, found)
        and (same_release or not _added(path, was, found))
    )


def _counterparts(stored: list[dict[str, object]], fresh: list[dict[str, object]]) -> list[object]:
    """Today's entry for each stored sensitivity, since a later release may add to the list."""
    known = {(one["kind"], one["label"]): one for one in fresh}
    return [known.get((one["kind"], one["label"]), _ABSENT) for one in stored]


def _added(path: str, was: object, found: object) -> bool:
    """A later release may store more keys, give more warnings in any order, or add to a reason."""
    if path.endswith(_SENTENCES) and isinstance(was, list) and isinstance(found, list):
        return all(warning in found for warning in was)
    if path.startswith(_REASONS) and isinstance(was, str) and isinstance(found, str):
        return found.startswith(f"{was} ")
    return was is _ABSENT


def _differences(then: object, now: object, path: str) -> Iterator[tuple[str, object, object]]:
    if path.endswith(_SENTENCES) and then != now:
        yield path, then, now
    elif isinstance(then, dict) and isinstance(now, dict):
        for key in then | now:
            yield from _differences(then.get(key, _ABSENT), now.get(key, _ABSENT), f"{path}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for place, (was, found) in enumerate(zip(then, now, strict=True)):
            name = found.get("name", place) if isinstance(found, dict) else place
            yield from _differences(was, found, f"{path}[{name}]")
    elif then != now:
        yield path, then, now


def _shown(value: object) -> str:
    if value is _ABSENT:
        return "nothing"
    if isinstance(value, list):
        return f"a list of {len(value)}"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
