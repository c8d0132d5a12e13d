"""S.28.01: the Minimum Capital Requirement."""

from collections.abc import Iterator

from solvency.report.workbook.layout import Area, Items, Value, pick
from solvency.report.workbook.templates.codes import segment_codes
from solvency.report.workbook.templates.form import (
    NOT_STORED,
    ONE_SOURCE,
    Template,
    amounts_table,
    capital_notes,
    forms,
    picked_rows,
)
from solvency.results.portfolio import Results
from solvency.results.regulation import Mcr, Position

_LIFE = {
    "R0210": ("With profits, guaranteed benefits", "life.guaranteed"),
    "R0220": ("With profits, future discretionary benefits", "life.discretionary"),
    "R0230": ("Index-linked and unit-linked", "life.unit_linked"),
    "R0240": ("Other life and health obligations", "life.other"),
}


def template(results: Results) -> Template:
    positions = (one for one in results.regulation.positions if one.basis == "standard_formula")
    position = next(positions, None)
    mcr = position.mcr if position else None
    tables = _tables(mcr, pick(position, "scr.total" if position and position.scr else "last_scr"))
    missing = [] if mcr else ["It needs solvency_position.mcr in the portfolio file."]
    notes = [*capital_notes(results), ONE_SOURCE, *missing]
    footnotes = list(_footnotes(position, mcr)) if position and mcr else []
    return Template("S.28.01", "S.28.01.01", forms(results, tables), notes, footnotes)


def _footnotes(position: Position, mcr: Mcr) -> Iterator[str]:
    yield "Volumes are floored at 0. A line of business with no line is empty."
    if position.scr is None:
        yield "R0310 is `last_scr`, as it was given: this run calculates no SCR."
    if mcr.linear_life is None:
        yield "R0200 to R0250 are empty, as solvency_position.mcr gives no `life` obligations."
    elif mcr.life is None:
        yield f"R0210 to R0250 are empty. {NOT_STORED}"


def _tables(mcr: Mcr | None, scr: Value) -> list[Area]:
    volumes = {item.segment: item for item in (mcr.segments if mcr else ())}
    segments = [
        (codes.name, codes.mcr_row, pick(item, "best_estimate"), pick(item, "written_premium"))
        for key, codes in segment_codes().items()
        for item in [volumes.get(key)]
    ]
    overall = {
        "R0300": ("Linear MCR", "linear"),
        "R0320": ("MCR cap", "cap"),
        "R0330": ("MCR floor", "floor"),
        "R0340": ("Combined MCR", "combined"),
        "R0350": ("Absolute floor", "absolute_floor"),
        "R0400": ("Minimum Capital Requirement", "total"),
    }
    rows = picked_rows(mcr, overall)
    rows.insert(1, ("SCR", "R0310", scr))
    non_life = picked_rows(mcr, {"R0010": ("Non-life result", "linear_non_life")})
    life = picked_rows(mcr, {"R0200": ("Life result", "linear_life")})
    at_risk: Items = ("Capital at risk", "R0250", None, pick(mcr, "life.capital_at_risk"))
    heads = {"C0020": "Net best estimate", "C0030": "Net written premium"}
    life_heads = {"C0050": "Net best estimate", "C0060": "Net capital at risk"}
    return [
        amounts_table("Linear formula, non-life", {"C0010": "Value"}, non_life),
        amounts_table("Volumes", heads, segments),
        amounts_table("Linear formula, life", {"C0040": "Value"}, life),
        amounts_table("Overall calculation", {"C0070": "Value"}, rows),
        amounts_table("Volumes, life", life_heads, [*picked_rows(mcr, _LIFE), at_risk]),
    ]
