"""Run methods over a panel of windows, and score them."""

from collections import Counter
from collections.abc import Sequence

from solvency.backtest.journal import Journal, fingerprint
from solvency.backtest.panel import Panel
from solvency.backtest.predict import Batch, Prediction, Trial, predict_batch
from solvency.backtest.scores import Case, score_horizon
from solvency.backtest.totals import rank_correlations, total_case
from solvency.backtest.windows import Window
from solvency.models.registry import METHODS
from solvency.results.backtest import HORIZONS, STANDARD_FORMULA, Backtest, Horizon, MethodTest
from solvency.sampling.pool import Pool, Progress
from solvency.version import __version__

_BATCH = 8  # an interruption loses little even of a slow sampler's work
_REASONS = 5


def run_backtest(
    panel: Panel,
    trials: Sequence[Trial],
    pool: Pool,
    journal: Journal | None = None,
    progress: Progress = lambda method: None,
) -> Backtest:
    journal = journal or Journal()
    predicted = [_predict_all(trial, panel.windows, pool, journal, progress) for trial in trials]
    common = {horizon: _common_windows(predicted, horizon) for horizon in HORIZONS}
    return Backtest(
        version=__version__,
        source=panel.source,
        sample=panel.sample,
        caveat=panel.caveat,
        notes=panel.notes,
        windows=len(panel.windows),
        companies=len({window.company for window in panel.windows}),
        simulations=trials[0].simulations,
        seed=trials[0].seed,
        methods=tuple(
            _scored(trial, panel, predictions, common)
            for trial, predictions in zip(trials, predicted, strict=True)
        ),
        basis=panel.basis,
        totals=len(panel.portfolios),
    )


def _predict_all(
    trial: Trial, windows: Sequence[Window], pool: Pool, journal: Journal, progress: Progress
) -> list[Prediction]:
    keys = [fingerprint(trial, window) for window in windows]
    left = [place for place, key in enumerate(keys) if key not in journal.predictions]
    for _ in range(len(windows) - len(left)):
        progress(trial.method)
    groups = [left[start : start + _BATCH] for start in range(0, len(left), _BATCH)]
    batches = [Batch(trial, tuple(windows[place] for place in group)) for group in groups]
    for group, predictions in zip(groups, pool.map(predict_batch, batches), strict=True):
        journal.add({keys[place]: each for place, each in zip(group, predictions, strict=True)})
        for _ in group:
            progress(trial.method)
    return [journal.predictions[key] for key in keys]


def _common_windows(predicted: Sequence[Sequence[Prediction]], horizon: Horizon) -> set[int]:
    scored = [
        {place for place, each in enumerate(predictions) if horizon in each.forecasts}
        for predictions in predicted
    ]
    return set.intersection(*filter(None, scored)) if any(scored) else set()


def _scored(
    trial: Trial,
    panel: Panel,
    predictions: Sequence[Prediction],
    common: dict[Horizon, set[int]],
) -> MethodTest:
    windows, horizons, shared, totals = panel.windows, {}, {}, {}
    for horizon in HORIZONS:
        cases: dict[int, Case] = {
            place: (windows[place], each.forecasts[horizon])
            for place, each in enumerate(predictions)
            if horizon in each.forecasts
        }
        if cases:
            horizons[horizon] = score_horizon(list(cases.values()), horizon)
        if cases and common[horizon]:
            kept = [cases[place] for place in sorted(common[horizon])]
            same = len(kept) == len(cases)
            shared[horizon] = horizons[horizon] if same else score_horizon(kept, horizon)
        whole = (places for places in panel.portfolios if cases.keys() >= set(places))
        if portfolios := [[cases[place] for place in places] for places in whole]:
            joined = [total_case(lines, horizon) for lines in portfolios]
            totals[horizon] = score_horizon(joined, horizon)
        if horizon == "one_year":
            dependence = tuple(rank_correlations(portfolios))
    statuses = Counter(each.status for each in predictions)
    reasons = Counter(each.reason for each in predictions if each.reason)
    is_formula = trial.method == STANDARD_FORMULA
    return MethodTest(
        name=trial.method,
        title="Standard formula" if is_formula else METHODS[trial.method].title,
        settings={key: str(value) for key, value in trial.settings.items()},
        windows=len(windows),
        not_applicable=statuses["not_applicable"],
        failed=statuses["failed"],
        flagged=Counter(flag for each in predictions for flag in each.flags),
        reasons=dict(reasons.most_common(_REASONS)),
        horizons=horizons,
        common=shared,
        totals=totals,
        dependence=dependence,
    )
