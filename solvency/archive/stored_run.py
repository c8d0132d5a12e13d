"""A run folder read back: its results, and its portfolio from the copies that it keeps."""

from dataclasses import dataclass
from pathlib import Path

from solvency.archive.checksums import altered, digests, read_checksums, write_checksums
from solvency.archive.record import glossary
from solvency.errors import InputError
from solvency.portfolio.files import COPIES, Copy
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.portfolio import Portfolio
from solvency.portfolio.spec import Overrides
from solvency.results.portfolio import RESULTS_FILE, Results

PREVIOUS = "previous"  # the folder of a run that holds the results and inputs of the one before


@dataclass(frozen=True, eq=False)
class StoredRun:
    """Held in memory, so that its folder may be replaced."""

    results: Results
    portfolio: Portfolio
    content: bytes  # of results.json

    def copies(self) -> tuple[Copy, ...]:
        """What the next run keeps of this one. The run before this one is left behind."""
        results = Copy(name=RESULTS_FILE, stored_as=RESULTS_FILE, content=self.content)
        return tuple(
            copy.moved(
                name=f"Previous run: {copy.name}",
                stored_as=f"{PREVIOUS}/{copy.stored_as}",
            )
            for copy in (results, *self.portfolio.copies)
        )


def open_run(path: Path) -> StoredRun:
    """Refuses a run whose results or inputs are not those that were recorded."""
    folder = run_folder(path)
    results = Results.load(folder / RESULTS_FILE)
    if faults := _faults(folder, results):
        raise InputError(*(f"{folder}: {fault} Restore it from a copy." for fault in faults))
    content = (folder / RESULTS_FILE).read_bytes()
    return StoredRun(results, stored_portfolio(folder, results), content)


def results_to_report(path: Path) -> Results:
    """A run of release 0.1.0 stored no words for its methods, so it takes today's."""
    results = Results.load(path)
    used = [*results.method_titles, *(line.best_estimate_source for line in results.lines)]
    terms = results.record.glossary or glossary(used)
    record = results.record.model_copy(update={"glossary": terms})
    return results.model_copy(update={"record": record})


def run_folder(path: Path) -> Path:
    """A run may be named by its folder or by its results.json."""
    return path.parent if path.name == RESULTS_FILE and path.is_file() else path


def input_checksums(folder: Path, results: Results) -> dict[str, str]:
    checksums = {file.stored_as: file.sha256 for file in results.record.inputs}
    if not checksums or any(Path(name).anchor or ".." in Path(name).parts for name in checksums):
        raise InputError(f"{folder}: damaged: its inputs do not lie inside it. Run it again.")
    return checksums


def stored_portfolio(folder: Path, results: Results) -> Portfolio:
    overrides = Overrides.checked(results.record.overrides, str(folder / RESULTS_FILE))
    return load_portfolio(folder / results.record.inputs[0].stored_as, overrides)


def record_reports(folder: Path, results: Results, stage: Path) -> None:
    """Add to `stage` the checksums that `folder` will have once it takes the reports there.

    Reports made from altered results or templates are not vouched for.
    """
    if (checksums := read_checksums(folder)) and not _faults(folder, results):
        write_checksums(checksums | digests(stage), stage)


def _faults(folder: Path, results: Results) -> list[str]:
    listed = input_checksums(folder, results) | read_checksums(folder)
    own = (RESULTS_FILE, COPIES)
    return list(altered(folder, {k: v for k, v in listed.items() if k.split("/")[0] in own}))
