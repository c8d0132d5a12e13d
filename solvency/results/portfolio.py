"""The whole of results.json: all that a report, a workbook or a comparison needs."""

import json
import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pydantic import ValidationError

from solvency.errors import InputError
from solvency.messages import Message, nearest
from solvency.results.backtest import TrackRecord
from solvency.results.change import Change
from solvency.results.checks import run_messages, uncoded
from solvency.results.line import LineResult
from solvency.results.listing import Reconciliation
from solvency.results.record import ReportOptions, RunRecord
from solvency.results.regulation import Regulation
from solvency.results.stored import Stored
from solvency.results.total import Sensitivity, Total

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1
RESULTS_FILE = "results.json"


class Results(Stored):
    """One run of a portfolio. Amounts are in `unit`s of `currency`; a loss is positive."""

    format_version: int = FORMAT_VERSION
    name: str
    valuation_date: date | None
    currency: str | None
    unit: float
    rules: str
    method_titles: dict[str, str]  # the methods that were run, in order
    lines: tuple[LineResult, ...]
    total: Total
    regulation: Regulation
    listing: Reconciliation | None = None
    sensitivities: tuple[Sensitivity, ...] = ()
    track_records: dict[str, TrackRecord] = {}  # by method, and "standard_formula"
    change: Change | None = None  # since a previous run
    messages: tuple[Message, ...] = ()  # every warning and failed check of the run, once
    warnings: tuple[str, ...] = ()  # on the portfolio; lines and methods hold their own
    failures: tuple[str, ...] = ()  # each failed method or unavailable headline, in a sentence
    report: ReportOptions = ReportOptions()
    record: RunRecord

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a run folder, or its results.json."""
        file = Path(path) / RESULTS_FILE if Path(path).is_dir() else Path(path)
        stored = _read_json(file)
        version = stored.get("format_version") if isinstance(stored, dict) else None
        if not isinstance(version, int) or version < 1:
            raise InputError(f"{file}: not the results of a run: it has no format_version.")
        if version > FORMAT_VERSION:
            raise InputError(
                f"{file}: written in format {version} by a newer release; this one reads up to "
                f"format {FORMAT_VERSION}. Upgrade Solvency."
            )
        try:
            results = cls.model_validate(stored)
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(map(str, first["loc"]))
            raise InputError(f"{file}: damaged at {key} ({first['msg']}). {_RUN_AGAIN}") from None
        return results if "messages" in results.model_fields_set else results._with_messages()

    def _with_messages(self) -> Self:
        """For a run that stored none, whose report must still show the checks that failed."""
        raised = uncoded((*self.warnings, *self.regulation.warnings), self.lines, self.total)
        messages = run_messages([*raised], self.lines, self.regulation, self.sensitivities)
        return self.model_copy(update={"messages": messages})

    def to_json(self) -> str:
        """The text of results.json."""
        return self.model_dump_json(indent=1) + "\n"

    def line(self, name: str) -> LineResult:
        for line in self.lines:
            if line.name == name:
                return line
        names = [line.name for line in self.lines]
        raise InputError(f"There is no line {name!r}. {nearest(name, names)}")

    def summary(self) -> "DataFrame":
        """Each line and the total on the selected methods, beside the standard formula."""
        from solvency.results import tables

        return tables.summary(self.lines, self.total)

    def by_method(self) -> "DataFrame":
        """Every method on every line, as modelled."""
        from solvency.results import tables

        return tables.by_method(self.lines)

    def by_origin(self) -> "DataFrame":
        """Every origin period of every line and method, as modelled."""
        from solvency.results import tables

        return tables.by_origin(self.lines)

    def cash_flows(self) -> "DataFrame":
        """Expected payments by line and future year, before reinsurance."""
        from solvency.results import tables

        return tables.cash_flows(self.lines)

    def __repr__(self) -> str:
        return f"<Results of {self.name!r}: {len(self.lines)} lines, run {self.record.identifier}>"

    __str__ = __repr__


_RUN_AGAIN = "Restore it from a copy, or run the portfolio again."


def _read_json(file: Path) -> object:
    try:
        return json.loads(file.read_bytes())
    except OSError as error:
        raise InputError(
            f"{file}: cannot be read ({error.strerror}). Give a folder that `solvency run` wrote."
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: damaged: it is not JSON ({error}). {_RUN_AGAIN}") from None
