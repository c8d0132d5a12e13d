"""A line's risk by origin, beside its reserve where that is one plain chain ladder."""

from dataclasses import replace

from solvency.report.appendix.choice import loss_ratios
from solvency.report.appendix.origin_tables import OriginColumn, oldest_together, origin_tables
from solvency.report.appendix.rounding import SharedRounding, line_rounding
from solvency.report.blocks import Table
from solvency.report.chosen import as_at_risk, is_chosen
from solvency.report.formats import MISSING, Formats
from solvency.report.pack import AS_MODELLED
from solvency.report.wording import in_prose, joined
from solvency.results.backtest import HORIZONS
from solvency.results.data import Projection
from solvency.results.line import LineResult, selected_result
from solvency.results.method import Risk
from solvency.results.reserving import Reserving

_ERRORS = "Mack's standard error"
_PARTS = {
    "one_year": "One year",
    "ultimate": "Ultimate",
    "process": "Process",
    "parameter": "Parameter",
}


def results_by_origin(line: LineResult, projection: Projection, formats: Formats) -> list[Table]:
    """For a line with no workings of a choice, whose projection is therefore its reserve."""
    origins = projection.by_origin
    latest, ultimates = [one.latest for one in origins], [one.ultimate for one in origins]
    formats = formats.fitting(sum(ultimates), 10)
    amounts: dict[str, list[float | None]] = {
        f"Latest {line.basis}": [*latest, sum(latest)],
        "Ultimate": [*ultimates, sum(ultimates)],
        "Reserve": [*(one.reserve for one in origins), line.reserve],
    }
    cells = {head: list(map(formats.amount, one)) for head, one in amounts.items()}
    if reserving := line.reserving:
        so_far = [one.ultimate for one in reserving.origins]
        cells["Loss ratio"] = loss_ratios(reserving, so_far, formats)
    columns = [OriginColumn(head, one, "Chain ladder") for head, one in cells.items() if one]
    risks = [] if line.rolled_forward else _risks(line, projection, formats)
    on_risk = _on_risks(line) * (not line.rolled_forward)
    note = ""
    # Where no payments are given, the incurred amounts stand in for them.
    if line.basis == "incurred" and any(one.paid != one.latest for one in origins):
        note += " The reserve includes case reserves."
    if shares := [formats.portion(one.elapsed, 0) for one in origins if one.elapsed < 1]:
        note += (
            " *\u00a0Partly elapsed: the ultimate is the whole period's, but the reserve covers "
            f"only the {in_prose(shares)} of its claims that are taken to have occurred."
        )
    names = [*(one.origin + "*" * (one.elapsed < 1) for one in origins), "Total"]
    basis = f"{AS_MODELLED} · {formats.units}"
    together = origin_tables(
        "Results by origin", names, columns + risks, basis, (on_risk + note).strip()
    )
    if len(together) == 1 or not risks:
        return together
    return [
        *origin_tables("Results by origin", names, columns, basis, note.strip()),
        *origin_tables("Risk by origin", names, risks, basis, on_risk),
    ]


def risk_by_origin(
    line: LineResult, projection: Projection, reserving: Reserving, formats: Formats
) -> list[Table]:
    """For a line whose reserve has tables of its own."""
    formats = formats.fitting(sum(abs(one.ultimate) for one in reserving.origins), 11)
    if line.rolled_forward:
        return []
    apart = as_at_risk(line)
    note = joined(
        _on_risks(line),
        apart and f"An origin's risk is that of its reserve {apart}.",
        "Only the total has the additions' share." * bool(reserving.additions),
    )
    if not (columns := _risks(line, projection, formats)):
        return []
    origins, zero = [one.origin for one in reserving.origins], formats.amount(0.0)
    riskless = [all(one.cells[row] == zero for one in columns) for row in range(len(origins))]
    names, spans = zip(*oldest_together(origins, riskless, longer_than=0), strict=True)
    columns = [
        replace(one, cells=[*(one.cells[span][0] for span in spans), one.cells[-1]])
        for one in columns
    ]
    basis = f"{AS_MODELLED} · {formats.units}"
    return origin_tables("Risk by origin", [*names, "Total"], columns, basis, note)


def _errors(line: LineResult, projection: Projection) -> dict[str, list[float | None]]:
    """By origin, where they are known so, and then in total."""
    if errors := line.reserve_errors:
        rows = (*errors.by_origin, errors.total)
        return {part: [getattr(one, part) for one in rows] for part in _PARTS}
    if line.reserving:  # the reserve has none, and those of the basis's chain ladder are not its
        return {}
    return {
        "one_year": [*(one.one_year_se for one in projection.by_origin), projection.one_year_se],
        "ultimate": [*(one.mack_se for one in projection.by_origin), projection.mack_se],
    }


def _risks(line: LineResult, projection: Projection, formats: Formats) -> list[OriginColumn]:
    result = selected_result(line)
    own = {one.origin: one for one in (result.by_origin if result else ())}
    rows = (*(own.get(one.origin) for one in projection.by_origin), result)
    rounding = line_rounding(line, formats)
    horizons = {
        _PARTS[horizon]: [getattr(one, horizon, None) for one in rows] for horizon in HORIZONS
    }
    return [
        *(
            OriginColumn(_PARTS[part], list(map(formats.amount, errors)), _ERRORS)
            for part, errors in _errors(line, projection).items()
        ),
        *(
            OriginColumn(head, [_at_risk(risk, rounding) for risk in risks], "Value at risk")
            for head, risks in horizons.items()
            if any(risks)
        ),
    ]


def _at_risk(risk: Risk | None, rounding: SharedRounding) -> str:
    return rounding.amount(risk.value_at_risk, risk.simulation_error) if risk else MISSING


def _on_risks(line: LineResult) -> str:
    return f"{_ERRORS} cannot be estimated." * bool(line.reserving and not line.reserve_errors)


def in_total(line: LineResult, projection: Projection, formats: Formats) -> str:
    """Mack's errors in a sentence, for a line that is rolled forward and has none by origin."""
    totals = {part: errors[-1] for part, errors in _errors(line, projection).items()}
    if not line.rolled_forward or totals.get("ultimate") is None:
        return ""
    said = {part: formats.amount(error) for part, error in totals.items()}
    note = (
        f"{_ERRORS}{' of the chosen reserve' * is_chosen(line)}, in {formats.units}, is "
        f"{said['one_year']} over one year and {said['ultimate']} to ultimate"
    )
    if "process" in said:
        note += f", with a process error of {said['process']} and a parameter error of "
        note += said["parameter"]
    return note + "."
