"""Each method's settings and diagnostics: in words if the lines agree, or else line by line."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping

from pydantic import JsonValue

from solvency.report.appendix.methods.workings import CONVERGENCE
from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.formats import Formats, significant_decimals
from solvency.report.pack import Pack
from solvency.report.rolled import footnote, marked
from solvency.report.wording import capitalised, joined, sentence, spelled
from solvency.results.line import LineResult

# Words of a stored key or value that plain lower case would garble.
_WORDS = {
    "ar": "autoregression",
    "cv": "CV",
    "dic": "DIC",
    "geweke": "Geweke z",
    "rereserve": "re-reserving",
    "sd": "SD",
    "se": "standard error",
}
_PHRASES = {
    "r hat": "R-hat",
    "p value": "p-value",
    "burn in": "burn-in",
    "paid incurred correlation": "correlation of paid and incurred",
    "modal": "likeliest",
    "^redrawn": "pseudo triangles drawn again",
    "^residuals": "number of residuals",
}
# For the note under the table, by the key that calls for it.
_MEANINGS = {
    "row_prior_cv": "CV: standard deviation over the mean.",
    "dispersion": "Dispersion: an increment's variance over its mean, in the portfolio's own unit.",
    "jump_rate": "Jump rate: the share of draws that changed the truncation index.",
    "r_hat": "R-hat: how far the chains disagree, at worst; it is 1 where they agree.",
    "effective_sample_size": "Effective sample: the independent draws that the chains are worth.",
}
_BY_ORIGIN = ("process_se", "parameter_se")  # of Mack's method, which a line's own tables give
_LONGEST_LIST = 6  # longer ones, and nested values, are left to the exhibits and to results.json
_ACROSS = 6  # lines in one table

_ByLine = dict[str, dict[str, str]]  # each key's value in words, by line


def settings_tables(pack: Pack) -> list[Table]:
    found = {name: _by_line(pack, name) for name in pack.results.method_titles}
    same = {name: _same(pack, name, values) for name, values in found.items()}
    if not any(found.values()):
        return []
    parts = math.ceil(len(pack.modelled) / _ACROSS)
    size, tables = math.ceil(len(pack.modelled) / parts), []
    used = {key for values in found.values() for key in values}
    meanings = (text for key, text in _MEANINGS.items() if key in used)
    exhibits = (e for line in pack.modelled for one in line.methods.values() for e in one.exhibits)
    criteria = dict.fromkeys(one.note for one in exhibits if one.title == CONVERGENCE)
    note = joined(*meanings, *criteria, footnote(pack.modelled))
    for part in range(parts):
        lines, rows = pack.modelled[part * size : (part + 1) * size], []
        for name, values in found.items():
            own = [
                Row([capitalised(_worded(key)), *(texts.get(line.name, "") for line in lines)])
                for key, texts in values.items()
                if key not in same[name] and any(line.name in texts for line in lines)
            ]
            said = "" if part else capitalised(sentence(_listed(same[name])))
            if own or said:
                rows += [Row([Cell(pack.method(name), detail=said, span=1 + len(lines))], "group")]
                rows += own
        by_line = any(row.style != "group" for row in rows)
        heads = [Head("Method", "text", 24), *(Head(marked(one) * by_line) for one in lines)]
        title = "Settings and diagnostics" + f" ({part + 1} of {parts})" * (parts > 1)
        basis = "What stands under a method's name holds on every line that it ran on"
        if rows:
            last = note * (part == parts - 1)
            tables.append(Table(title, heads, rows, basis * (len(lines) > 1), last, dense=True))
    return tables


def described(values: Mapping[str, JsonValue], formats: Formats) -> str:
    """Settings or diagnostics as a run of words."""
    return _listed({key: _value(value, formats) for key, value in values.items()})


def _by_line(pack: Pack, method: str) -> _ByLine:
    found: dict[str, dict[str, JsonValue]] = defaultdict(dict)
    for line in _ran_on(pack, method):
        settings = pack.results.record.settings.get(line.name, {}).get(method, {})
        diagnostics = line.methods[method].diagnostics
        # A flag stands beside the method's figures already.
        shown = {"unstable", *(_BY_ORIGIN if line.reserve_errors and method == "mack" else ())}
        values = dict(settings)
        for key, value in diagnostics.items():
            if key not in shown and value != settings.get(key):
                values[f"{key}_as_used" if settings.get(key) is not None else key] = value
        for key, value in values.items():
            if _value(value, pack.formats):
                found[key][line.name] = value
    return {key: _along_row(values, pack.formats) for key, values in found.items()}


def _along_row(values: Mapping[str, JsonValue], formats: Formats) -> dict[str, str]:
    """Measurements share the decimals that give the largest four figures."""
    measured = [value for value in values.values() if isinstance(value, float) and value % 1]
    if len({*measured}) < 2:
        return {line: _value(value, formats) for line, value in values.items()}
    decimals = min(max(significant_decimals(max(map(abs, measured)), 4), 0), 6)
    return {
        line: formats.number(one, decimals) if isinstance(one, float) else _value(one, formats)
        for line, one in values.items()
    }


def _ran_on(pack: Pack, method: str) -> list[LineResult]:
    results = ((line, line.methods.get(method)) for line in pack.modelled)
    return [line for line, result in results if result and result.status == "ok"]


def _same(pack: Pack, method: str, values: _ByLine) -> dict[str, str]:
    count = len(_ran_on(pack, method))
    return {
        key: next(iter(texts.values()))
        for key, texts in values.items()
        if len(texts) == count and len({*texts.values()}) == 1
    }


def _listed(texts: Mapping[str, str]) -> str:
    return "; ".join(f"{_worded(key)}: {text}" for key, text in texts.items() if text)


def _worded(key: str) -> str:
    text = " ".join(_WORDS.get(word, word) for word in key.split("_"))
    for words, phrase in _PHRASES.items():
        text = re.sub(rf"\b{words}\b", phrase, text)
    return text


def _value(value: JsonValue, formats: Formats) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return "".join(formats.general(value))  # plain text, which no column lines up
    if isinstance(value, str):
        return spelled(value)
    if isinstance(value, list) and len(value) <= _LONGEST_LIST:
        return ", ".join(filter(None, (_value(item, formats) for item in value)))
    return ""
