"""The methods across the lines: what would otherwise stand under each method of each line."""

from solvency.report.appendix import LINES
from solvency.report.appendix.methods.records import record_tables
from solvency.report.appendix.methods.settings import settings_tables
from solvency.report.appendix.methods.workings import workings_tables
from solvency.report.blocks import Section
from solvency.report.pack import Pack


def page(pack: Pack) -> Section | None:
    blocks = [*record_tables(pack), *settings_tables(pack), *workings_tables(pack)]
    title = "Each method's record, settings and diagnostics"
    return Section("methods", "Methods", title, blocks, LINES, False) if blocks else None
