"""Measure the record that ships with each method: `python -m solvency.backtest.record`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
import yaml

from solvency.backtest.cas import CAVEAT, DEVELOPMENT_YEARS, LAST_FITTED_YEAR, cas_panel
from solvency.backtest.journal import Journal
from solvency.backtest.predict import Trial
from solvency.backtest.run import run_backtest
from solvency.models.registry import METHODS
from solvency.results.backtest import STANDARD_FORMULA
from solvency.runner.track_record import RECORD
from solvency.sampling.pool import Pool, open_pool

_SIMULATIONS, _SEED = 10_000, 1
_HEADER = """\
# Each method's record on the CAS Schedule P data, described in docs/backtest.md.
# Written by `python -m solvency.backtest.record`. Do not edit.
"""


@dataclass(frozen=True)
class Plan:
    method: str
    sample: int | None = None  # windows, for a slow method
    fitted: bool = False
    paid_only: bool = False


PLANS = {
    STANDARD_FORMULA: Plan(STANDARD_FORMULA),
    **{name: Plan(name, one.sample, one.fitted) for name, one in METHODS.items() if one.has_risk},
    **{
        f"{name}_paid_only": Plan(name, one.sample, fitted=True, paid_only=True)
        for name, one in METHODS.items()
        if one.fitted
    },
}


def measure(plan: Plan, pool: Pool, journal: Journal) -> dict[str, Any]:
    """The fields of a `TrackRecord`, but for its name and the shared caveat."""
    panel, basis = cas_panel(DEVELOPMENT_YEARS), ""
    if plan.fitted:
        panel = panel.valued(LAST_FITTED_YEAR + 1, sys.maxsize)
        data = "paid claims alone" if plan.paid_only else "paid claims, incurred claims and premium"
        basis = f" Fitted on earlier years, and given {data}."
    panel = panel.sampled(plan.sample or sys.maxsize, _SEED)
    trial = Trial(method=plan.method, simulations=_SIMULATIONS, seed=_SEED)
    tested = run_backtest(panel.paid_only() if plan.paid_only else panel, [trial], pool, journal)
    (found,) = tested.methods
    scores = {name: each.overall.model_dump() for name, each in found.horizons.items()}
    return {
        **found.model_dump(include={"windows", "not_applicable", "failed"}),
        "sample": panel.sample + basis,
        "simulations": _SIMULATIONS,
        "one_year": _rounded(scores["one_year"]),
        "ultimate": _rounded(scores.get("ultimate")),
    }


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_rounded(each) for each in value]
    return round(value, 5) if isinstance(value, float) else value


def record(
    names: Annotated[list[str] | None, typer.Argument(help="Default: every method.")] = None,
    journal: Annotated[Path | None, typer.Option(help="A file from which to resume.")] = None,
) -> None:
    """Back-test the named methods, and replace their entries in the shipped record."""
    if unknown := set(names or ()) - set(PLANS):
        raise typer.BadParameter(f"{', '.join(sorted(unknown))}: choose from {', '.join(PLANS)}.")
    kept = Journal(journal)
    with open_pool() as pool:
        for name in names or PLANS:
            measured = measure(PLANS[name], pool, kept)
            entries = yaml.safe_load(RECORD.read_bytes())["methods"] | {name: measured}
            methods = {key: entries[key] for key in PLANS if key in entries}
            text = yaml.safe_dump({"caveat": CAVEAT, "methods": methods}, sort_keys=False)
            RECORD.write_text(_HEADER + text, encoding="utf-8")
            typer.echo(f"{name}: {measured['one_year']['breach_rate']:.1%} breached at one year")


if __name__ == "__main__":
    typer.run(record)
