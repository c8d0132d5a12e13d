"""Refit the calibrated method and rewrite its parameters: `python -m solvency.backtest.refit`."""

from collections.abc import Sequence
from typing import Annotated

import typer
import yaml

from solvency.backtest.cas import DEVELOPMENT_YEARS, LAST_FITTED_YEAR, cas_panel
from solvency.backtest.fitting import (
    KINDS,
    Example,
    calibrate,
    calibrations_by_company,
    example,
    forecast,
)
from solvency.backtest.scores import score
from solvency.models.calibrated.calibration import CALIBRATION, Calibration
from solvency.results.backtest import HORIZONS, Score

_HEADER = """\
# Parameters of the calibrated method, described in docs/methods/calibrated.md.
# Written by `python -m solvency.backtest.refit` from the CAS Schedule P data. Do not edit.
"""


def refit(
    score_later_years: Annotated[
        bool, typer.Option("--score", help="Score the later years too. Never design by them.")
    ] = False,
) -> None:
    """Fit to the early valuations, and cross-validate by company within them."""
    panel = cas_panel(DEVELOPMENT_YEARS)
    windows = (*panel.windows, *panel.on("incurred").windows)
    early = [example(window) for window in windows if window.year <= LAST_FITTED_YEAR]
    text = yaml.safe_dump(calibrate(early).model_dump(), sort_keys=False)
    CALIBRATION.write_text(_HEADER + text, encoding="utf-8")
    unseen = calibrations_by_company(early, {window.company for window in windows})
    _show(f"Valuations to {LAST_FITTED_YEAR}, each company left out of its own fit", early, unseen)
    if score_later_years:
        later = [example(window) for window in windows if window.year > LAST_FITTED_YEAR]
        _show("Later valuations, each company left out of its own fit", later, unseen)


def _show(title: str, examples: Sequence[Example], unseen: dict[str, Calibration]) -> None:
    typer.echo(f"\n{title}\n{'':32}breaches  capital  pinball x 1000     KS")
    for kind in KINDS:
        for horizon in HORIZONS:
            cases = [
                forecast(each, kind, horizon, unseen[each.window.company])
                for each in examples
                if kind in each.readings
            ]
            found = Score.model_validate(score(cases, horizon))
            typer.echo(
                f"{kind:23}{horizon:9}{found.breach_rate:8.2%}{found.median_capital:9.0%}"
                f"{1000 * found.pinball_loss:16.1f}{found.ks_distance:7.3f}"
            )


if __name__ == "__main__":
    typer.run(refit)
