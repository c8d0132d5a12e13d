"""Choosing and reading a version of the law, ours or the user's."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from solvency.bundled import CONFIGS, read_config
from solvency.errors import InputError
from solvency.messages import nearest
from solvency.readers.yaml import read_document
from solvency.regulation.law import Cited, Rules

VERSIONS = ("qis5", "eu2016", "eu2020", "eu2027", "uk2023")
_BY_DATE = ("eu2016", "eu2020", "eu2027")
_HEADER = {"name", "title", "valid_from", "valid_to", "caveat"}

_Document = dict[str, Any]


def is_rule_file(choice: str | Path | None) -> bool:
    """Whether `rules` names a file of the user's, which a run record must copy."""
    return choice is not None and Path(choice).suffix.lower() in (".yaml", ".yml")


def load_rules(choice: str | Path | None, valuation_date: date | None = None) -> Rules:
    """A version by name, a rule file, or the EU rules in force on the date."""
    if choice is None:
        choice = _in_force(valuation_date)
    if is_rule_file(choice):
        return _own_rules(Path(choice), valuation_date)
    name = _version_name(choice, "rules")
    return Rules.checked(_version(name, valuation_date), f"rules {name}")


def _in_force(day: date | None) -> str:
    if day is None:
        raise InputError(f"Give a valuation_date, or set rules to one of {', '.join(VERSIONS)}.")
    for name in _BY_DATE:
        if _covers(_bundled(name), day):
            return name
    raise InputError(
        f"valuation_date: Solvency II was not in force on {day}. Choose the rules to apply, "
        "such as `rules: eu2020`."
    )


def _covers(version: _Document, day: date) -> bool:
    return bool((version["valid_from"] or day) <= day <= (version["valid_to"] or day))


def _version_name(choice: object, where: str) -> str:
    name = str(choice).strip().lower()
    if name not in VERSIONS:
        raise InputError(f"{where}: {choice!r} is not a rule version. {nearest(name, VERSIONS)}")
    return name


@cache
def _bundled(name: str) -> _Document:
    return dict(read_config(CONFIGS / "rules" / f"{name}.yaml"))


def _version(name: str, day: date | None) -> _Document:
    """A version as amended up to `day`. On a day outside its own life, as last amended."""
    own = dict(_bundled(name))
    base = _version(own.pop("based_on"), None) if "based_on" in own else {}
    if evidence := own.pop("inherited_evidence", None):
        base = _merged(base, {key: {"evidence": evidence} for key in base.keys() - _HEADER})
    amendments = own.pop("amendments", {})
    document = _amended(base, own)
    for start, changes in amendments.items():
        if day is None or not _covers(own, day) or start <= day:
            document = _amended(document, changes)
    return document


def _amended(base: _Document, changes: _Document) -> _Document:
    """A changed group drops its old note, which spoke of the old figures."""
    groups = {key: {"note": None} for key, group in changes.items() if isinstance(group, dict)}
    return _merged(_merged(base, groups), changes)


def _merged(base: _Document, changes: _Document) -> _Document:
    merged = dict(base)
    for key, value in changes.items():
        old = base.get(key)
        both = isinstance(old, dict) and isinstance(value, dict)
        # A matrix given whole may list its rows, and so its columns, in another order.
        whole = both and key == "matrix" and value.keys() == base[key].keys()
        merged[key] = _merged(base[key], value) if both and not whole else value
    return merged


def _own_rules(path: Path, day: date | None) -> Rules:
    own = read_document(path, "rule", "`based_on: eu2020`").data
    if "based_on" not in own:
        raise InputError(f"{path}: say which version this file changes, as `based_on: eu2020`.")
    name = _version_name(own.pop("based_on"), f"{path}: based_on")
    if str(own.get("name", path.stem)).lower() in VERSIONS:
        raise InputError(f"{path}: name: give these rules a name that no built-in version has.")
    header = {"name": path.stem, "title": f"{name}, as changed by {path.name}"}
    for key, group in own.items():
        if isinstance(group, dict):
            own[key] = {"reference": path.name, **group, "evidence": "user"}
    rules = Rules.checked(_amended(_version(name, day), header | own), str(path))
    _check_module_order(rules, path)
    return rules


def _check_module_order(rules: Rules, path: Path) -> None:
    """A module matrix cannot gain a row: there would be no capital to go with it."""
    standard = _bundled("eu2016")["aggregation"]
    for key in standard.keys() - Cited.model_fields.keys() - {"intangible_factor"}:
        if rules.aggregation and list(getattr(rules.aggregation, key)) != list(standard[key]):
            raise InputError(f"{path}: aggregation.{key}: the rows are {', '.join(standard[key])}.")
