"""From the methods and settings that a user names to the trials of a back-test."""

import re
from collections.abc import Sequence
from typing import Any

import yaml

from solvency.backtest.predict import Trial
from solvency.errors import InputError
from solvency.models.registry import method_class
from solvency.results.backtest import STANDARD_FORMULA


def plan_trials(
    methods: Sequence[str], settings: Sequence[str], simulations: int, seed: int
) -> list[Trial]:
    """The standard formula, then each method. A setting is written `method.key=value`."""
    names = [name.strip().lower() for name in methods]
    chosen: dict[str, dict[str, Any]] = {name: {} for name in names if name != STANDARD_FORMULA}
    if not chosen:
        raise InputError("--methods: name a method. The standard formula is always scored too.")
    schemas = {name: method_class(name).Settings for name in chosen}
    for setting in settings:
        method, key, value = _parsed(setting)
        if method not in chosen:
            raise InputError(f"--set {setting}: {method} is not among --methods. Add it there.")
        chosen[method][key] = value
    for name, schema in schemas.items():
        schema.checked(chosen[name], f"--set {name}")
    chosen = {STANDARD_FORMULA: {}, **chosen}
    return [
        Trial(method=name, settings=own, simulations=simulations, seed=seed)
        for name, own in chosen.items()
    ]


def _parsed(setting: str) -> tuple[str, str, Any]:
    advice = InputError(f"--set {setting}: write it like rjmcmc.row_prior_cv=0.1.")
    if (parts := re.fullmatch(r"(\w+)\.(\w+)=(.+)", setting.strip())) is None:
        raise advice
    try:
        return parts[1], parts[2], yaml.safe_load(parts[3])
    except (yaml.YAMLError, ValueError):
        raise advice from None
