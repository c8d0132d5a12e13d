"""Measure the records that ship with each method: `python -m solvency.backtest.record`."""

import csv
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import typer
import yaml

from solvency.backtest.cas import DEVELOPMENT_YEARS, LAST_FITTED_YEAR, cas_panel
from solvency.backtest.journal import Journal
from solvency.backtest.panel import Panel
from solvency.backtest.predict import Trial
from solvency.backtest.run import run_backtest
from solvency.models.registry import METHODS
from solvency.results.backtest import (
    BASES,
    STANDARD_FORMULA,
    HorizonTest,
    MethodTest,
    Score,
    TestedBasis,
)
from solvency.runner.track_record import RECORD, RECORDS
from solvency.sampling.pool import Pool, open_pool

_SIMULATIONS, _SEED = 10_000, 1
_HEADER = """\
# Each method's record on the CAS Schedule P data, described in docs/backtest.md.
# Written by `python -m solvency.backtest.record`. Do not edit.
"""
_COLUMNS = ("method", "kind", "basis", "size", "windows", "companies", "breaches", "low", "high")


@dataclass(frozen=True)
class Plan:
    method: str
    sample: int | None = None  # windows, for a slow method
    fitted: bool = False
    alone: bool = False  # given only the triangle of the basis


PLANS = {
    STANDARD_FORMULA: Plan(STANDARD_FORMULA),
    **{name: Plan(name, one.sample, one.fitted) for name, one in METHODS.items() if one.has_risk},
    **{
        f"{name}_paid_only": Plan(name, one.sample, fitted=True, alone=True)
        for name, one in METHODS.items()
        if one.fitted
    },
}


@cache
def _on(basis: TestedBasis) -> Panel:
    return cas_panel(DEVELOPMENT_YEARS).on(basis)


@dataclass(frozen=True)
class Measuring:
    plan: Plan
    pool: Pool
    journal: Journal

    @property
    def name(self) -> str:
        """As records.csv has it."""
        return self.plan.method + "_alone" * self.plan.alone

    def _panel(self, basis: TestedBasis) -> Panel:
        panel = _on(basis)
        panel = panel.valued(LAST_FITTED_YEAR + 1, sys.maxsize) if self.plan.fitted else panel
        return panel.alone() if self.plan.alone else panel

    def _tested(self, panel: Panel) -> MethodTest:
        trial = Trial(method=self.plan.method, simulations=_SIMULATIONS, seed=_SEED)
        return run_backtest(panel, [trial], self.pool, self.journal).methods[0]

    def track_record(self) -> dict[str, Any]:
        """The fields of a `TrackRecord`, but for its name and the shared caveat."""
        plan, given = self.plan, ""
        if plan.fitted:
            data = "paid claims alone" if plan.alone else "paid claims, incurred claims and premium"
            given = f" Fitted on earlier years, and given {data}."
        panel = self._panel("paid").sampled(plan.sample or sys.maxsize, _SEED)
        found = self._tested(panel)
        scores = {name: each.overall.model_dump() for name, each in found.horizons.items()}
        return {
            **found.model_dump(include={"windows", "not_applicable", "failed"}),
            "sample": panel.sample + given,
            "simulations": _SIMULATIONS,
            "one_year": _rounded(scores["one_year"]),
            "ultimate": _rounded(scores.get("ultimate")),
        }

    def rows(self) -> Iterator[list[object]]:
        """By kind, basis and size. A blend has both triangles, and so is never alone."""
        count = self.plan.sample or sys.maxsize
        for basis in (one for one in BASES if not (self.plan.alone and one == "blend")):
            whole = self._panel(basis)
            lines = self._tested(panel := whole.sampled(count, _SEED))
            totals = lines if panel is whole else self._tested(whole.some_portfolios(count, _SEED))
            for kind, tests in (("line", lines.horizons), ("total", totals.totals)):
                for size, *figures in _by_size(tests.get("one_year")):
                    yield [self.name, kind, basis, size, *figures]


def _by_size(test: HorizonTest | None) -> Iterator[tuple[object, ...]]:
    scores = {"all": test.overall, **{one.label: one.score for one in test.by_size}} if test else {}
    for size, score in scores.items():
        if isinstance(score, Score) and score.breach_interval:
            counts = score.windows, score.companies, score.breaches
            yield size, *counts, *_rounded(score.breach_interval)


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_rounded(each) for each in value]
    return round(value, 5) if isinstance(value, float) else value


def _store_track_record(name: str, measured: Mapping[str, Any]) -> None:
    entries = yaml.safe_load(RECORD.read_bytes())["methods"] | {name: measured}
    methods = {key: entries[key] for key in PLANS if key in entries}
    text = yaml.safe_dump({"caveat": _on("paid").caveat, "methods": methods}, sort_keys=False)
    RECORD.write_text(_HEADER + text, encoding="utf-8")


def _store_rows(name: str, measured: list[list[object]]) -> None:
    _, *stored = csv.reader(RECORDS.read_text(encoding="utf-8").splitlines())
    rows: list[Sequence[object]] = [*(row for row in stored if row[0] != name), *measured]
    with RECORDS.open("w", encoding="utf-8", newline="") as file:
        in_order = sorted(rows, key=lambda row: str(row[0]))
        csv.writer(file, lineterminator="\n").writerows([_COLUMNS, *in_order])


def record(
    names: Annotated[list[str] | None, typer.Argument(help="Default: every method.")] = None,
    journal: Annotated[Path | None, typer.Option(help="A file from which to resume.")] = None,
) -> None:
    """Back-test the named methods, and replace their entries in the shipped records."""
    if unknown := set(names or ()) - set(PLANS):
        raise typer.BadParameter(f"{', '.join(sorted(unknown))}: choose from {', '.join(PLANS)}.")
    kept = Journal(journal)
    with open_pool() as pool:
        for name in names or PLANS:
            measuring = Measuring(PLANS[name], pool, kept)
            measured, rows = measuring.track_record(), list(measuring.rows())
            _store_track_record(name, measured)
            _store_rows(measuring.name, rows)
            typer.echo(f"{name}: {measured['one_year']['breach_rate']:.1%} breached at one year")


if __name__ == "__main__":
    typer.run(record)
