"""The reporting templates, built as data. Both the sheets and the CSV file are written from it."""

from solvency.report.workbook.layout import Tab
from solvency.report.workbook.templates import cash_flows, claims, mcr, provisions, scr
from solvency.report.workbook.templates.form import Template
from solvency.results.portfolio import Results


def filled(results: Results) -> list[Template]:
    return [
        provisions.template(results),
        *scr.templates(results),
        mcr.template(results),
        *claims.templates(results),
        cash_flows.template(results),
    ]


def sheets(results: Results) -> list[Tab]:
    scaled = f"templates.csv has these amounts times {results.unit:,.10g}: in units of currency."
    return [
        template.sheet(*[scaled] * bool(template.code and results.unit != 1))
        for template in filled(results)
    ]
