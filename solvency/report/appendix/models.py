"""A line's methods side by side, and each one's own diagnostics."""

import math
import re
from collections.abc import Iterator, Mapping

from pydantic import JsonValue

from solvency.report.blocks import Bullets, Cell, Head, Heading, Item, Paragraph, Row, Table
from solvency.report.chosen import is_chosen
from solvency.report.exhibits import exhibit_blocks
from solvency.report.formats import MISSING, Formats
from solvency.report.pack import AS_MODELLED, Pack
from solvency.report.rolled import as_fitted, says_rolled
from solvency.report.scaled import SCALED, scaling_note, with_scaling
from solvency.report.wording import joined, sentence, spelled
from solvency.results.line import LineResult
from solvency.results.method import FLAGS, MethodResult, OriginResult, Risk

_STATES = {"failed": "Failed", "not_applicable": "Not applicable"}
_INFINITE = "infinite"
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
}
_LONGEST_LIST = 6  # longer ones, and nested values, are left to the exhibits and to results.json


def simulated(amount: float | None, risk: Risk | None, formats: Formats) -> str:
    """Another figure from the draws behind `risk`, rounded with the same relative error."""
    if amount is None or risk is None or not risk.value_at_risk:
        return formats.amount(amount)
    return formats.amount(amount, abs(amount * risk.simulation_error / risk.value_at_risk))


def values_at_risk(result: MethodResult | OriginResult | None, formats: Formats) -> list[str]:
    risks = (result.one_year, result.ultimate) if result else (None, None)
    return [
        formats.amount(risk.value_at_risk, risk.simulation_error) if risk else MISSING
        for risk in risks
    ]


def risk_cells(risk: Risk | None, formats: Formats) -> list[str]:
    """Standard deviation, value at risk, its error, and tail value at risk."""
    if risk is None:
        return [MISSING] * 4
    error = risk.simulation_error
    return [
        _INFINITE if risk.sd is None else simulated(risk.sd, risk, formats),
        formats.amount(risk.value_at_risk, error),
        formats.amount(error, error / 30),
        _INFINITE
        if risk.tail_value_at_risk is None
        else formats.amount(risk.tail_value_at_risk, error),
    ]


def methods_table(title: str, rows: list[Row], basis: str, *notes: str) -> Table:
    """Rows of a method, its reserve and `risk_cells` for both horizons."""
    heads = [
        Head("Method", "text", 21),
        *map(Head, ["Reserve", *["SD", "VaR", "Error", "TVaR"] * 2]),
    ]
    note = "SD: standard deviation. Error: the simulation error of VaR. See the glossary for TVaR."
    if any(_INFINITE in row.cells for row in rows):
        note += " Where the tail is too heavy to have a mean, the reserve is the median."
    groups = [("", 2), ("One year", 4), ("Ultimate", 4)]
    return Table(title, heads, rows, basis, joined(note, *notes), groups, dense=True)


def side_by_side(pack: Pack, line: LineResult, formats: Formats) -> Table:
    amounts = (risk.quantile for one in line.methods.values() if (risk := one.ultimate))
    formats = formats.fitting(max(map(abs, amounts), default=0), 7)
    rows = []
    for name, result in line.methods.items():
        marks = [FLAGS[flag].removeprefix("is ") for flag in result.flags]
        if result.scaled_by is not None:
            marks.insert(0, f"{SCALED} by {formats.number(result.scaled_by, 2)}")
        cells: list[str | Cell] = [Cell(pack.method(name), detail="; ".join(marks))]
        if result.status == "ok":
            cells.append(formats.amount(result.reserve, _reserve_error(result)))
            cells += [*risk_cells(result.one_year, formats), *risk_cells(result.ultimate, formats)]
        else:
            reason = joined(f"{_STATES[result.status]}:", sentence(result.reason or ""))
            cells.append(Cell(reason, "aside", span=9))
        rows.append(Row(cells, "selected" if name == line.selected_method else ""))
    notes = _on_reserves(line, formats), scaling_note([line], line.methods)
    return methods_table("Methods side by side", rows, f"{AS_MODELLED} · {formats.units}", *notes)


def _on_reserves(line: LineResult, formats: Formats) -> str:
    if not is_chosen(line):
        return ""
    return (
        "Each method's reserve is its own central estimate, which can differ from the chosen "
        f"reserve of {formats.amount(line.reserve)}."
    )


def _reserve_error(result: MethodResult) -> float:
    """For rounding. With no finite spread, a tenth of the 99.5% point's error stands in."""
    risk = result.ultimate
    if risk is None or not result.simulations:
        return 0.0
    if risk.sd is None:
        return risk.simulation_error / 10
    return risk.sd / math.sqrt(result.simulations)


def diagnostics(pack: Pack, line: LineResult, formats: Formats) -> Iterator[Item]:
    settings = pack.results.record.settings.get(line.name, {})
    said = {*line.warnings, *(one.text for one in pack.results.messages if says_rolled(one))}
    for name, result in line.methods.items():
        if result.status != "ok":
            continue
        flags = [f"This method {FLAGS[flag]}." for flag in result.flags]
        blocks: list[Item] = []
        if own := [*flags, *(text for text in result.warnings if text not in said)]:
            blocks.append(Bullets(own, small=True))
        chosen = settings.get(name, {})
        known = {**chosen, "unstable": "unstable" in result.flags}
        found = {k: v for k, v in result.diagnostics.items() if k not in known or known[k] != v}
        texts = {"Settings": described(chosen, formats), "Diagnostics": described(found, formats)}
        if text := joined(*(f"{label} – {text}." for label, text in texts.items() if text)):
            blocks.append(Paragraph(text, "preface" if result.exhibits else "note"))
        blocks += exhibit_blocks(result.exhibits, formats)
        if blocks:
            title = with_scaling(pack.method(name), [line], name)
            yield Heading(title + as_fitted(line, formats.date))
            yield from blocks


def described(values: Mapping[str, JsonValue], formats: Formats) -> str:
    """Settings or diagnostics as a run of words."""
    texts = ((key, _value(value, formats)) for key, value in values.items())
    return "; ".join(f"{_worded(key)}: {text}" for key, text in texts if text)


def _worded(key: str) -> str:
    text = " ".join(_WORDS.get(word, word) for word in key.split("_"))
    for words, phrase in _PHRASES.items():
        text = re.sub(rf"\b{words}\b", phrase, text)
    return text


def _value(value: JsonValue, formats: Formats) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return formats.general(value)
    if isinstance(value, str):
        return spelled(value)
    if isinstance(value, list) and len(value) <= _LONGEST_LIST:
        return ", ".join(filter(None, (_value(item, formats) for item in value)))
    return ""
