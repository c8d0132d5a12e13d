"""A first pass over a workbook's XML, for three things the reading library cannot do.

It returns error values and uncalculated formulas as blanks, which would pass for the future. It
does not tell percentages from amounts. And it sets memory aside for the whole used area, so one
far-away cell could exhaust it.
"""

import posixpath
import re
from dataclasses import dataclass, field
from itertools import product, starmap
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from solvency.errors import InputError
from solvency.readers.sheets.amounts import UNCALCULATED
from solvency.readers.sheets.cells import cell_name, cell_position, check_extent

Faults = dict[tuple[int, int], str]  # what to show in place of each such cell
Attributes = dict[str, str]


@dataclass(frozen=True)
class SheetSurvey:
    faults: Faults = field(default_factory=dict)
    percentages: set[str] = field(default_factory=set)  # addresses


def _parser() -> Any:
    def refuse(*_: object) -> None:
        raise InputError("the workbook declares XML entities. Save it again from a spreadsheet.")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.buffer_text = True
    return parser


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(archive: ZipFile, part: str, tag: str, within: str = "") -> list[Attributes]:
    found: list[Attributes] = []
    parents = [""]

    def start(name: str, attributes: Attributes) -> None:
        parents.append(_local(name))
        if parents[-1] == tag and within in ("", parents[-2]):
            found.append({_local(key): value for key, value in attributes.items()})

    parser = _parser()
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: parents.pop()
    parser.Parse(archive.read(part), True)
    return found


@dataclass
class _Extent:
    rows: int = 0
    columns: int = 0

    def reach(self, rows: int, columns: int) -> None:
        if rows > self.rows or columns > self.columns:
            self.rows, self.columns = max(rows, self.rows), max(columns, self.columns)
            check_extent(self.rows, self.columns)


@dataclass
class _ExcelPass:
    parser: Any
    percent_styles: set[str]
    percentages: set[str] = field(default_factory=set)
    extent: _Extent = field(default_factory=_Extent)
    errors: Faults = field(default_factory=dict)
    formulas: Faults = field(default_factory=dict)  # the saved result of each that is not text
    row: int = -1
    column: int = -1
    kind: str = ""

    def start(self, name: str, attributes: Attributes) -> None:
        tag = _local(name)
        self.parser.CharacterDataHandler = None
        if tag == "c":
            self.kind = attributes.get("t", "n")
            named = attributes.get("r")
            self.row, self.column = cell_position(named) if named else (self.row, self.column + 1)
            if attributes.get("s") in self.percent_styles:
                self.percentages.add(cell_name(self.row, self.column))
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag in ("v", "is", "f"):
            self.extent.reach(self.row + 1, self.column + 1)
            place = self.row, self.column
            if tag == "f" and self.kind == "n":
                self.formulas[place] = ""
            elif tag == "v" and (self.kind == "e" or place in self.formulas):
                self.parser.CharacterDataHandler = self.value

    def value(self, text: str) -> None:
        saved = self.errors if self.kind == "e" else self.formulas
        saved[self.row, self.column] = saved.get((self.row, self.column), "") + text.strip()

    def end(self, name: str) -> None:
        """Extensions after the cells have formulas of their own, which belong to no cell."""
        if name.endswith("sheetData"):
            self.parser.StartElementHandler = self.parser.CharacterDataHandler = None


def _percent_styles(archive: ZipFile) -> set[str]:
    part = "xl/styles.xml"
    if part not in archive.namelist():
        return set()
    formats = {"9": "0%", "10": "0.00%"}  # built in
    formats |= {f["numFmtId"]: f.get("formatCode", "") for f in _elements(archive, part, "numFmt")}
    percent = {key for key, code in formats.items() if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)}
    styles = _elements(archive, part, "xf", within="cellXfs")
    return {str(i) for i, style in enumerate(styles) if style.get("numFmtId") in percent}


def survey_xlsx(archive: ZipFile, sheet: str) -> SheetSurvey:
    workbook = "xl/workbook.xml"
    key = next(s["id"] for s in _elements(archive, workbook, "sheet") if s["name"] == sheet)
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    target = next(link["Target"] for link in links if link["Id"] == key)
    part = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    found = _ExcelPass(_parser(), _percent_styles(archive))
    found.parser.StartElementHandler, found.parser.EndElementHandler = found.start, found.end
    with archive.open(part) as xml:
        found.parser.ParseFile(xml)
    # Programs that cannot calculate save nothing, or 0 with a request to calculate on opening.
    pending = any("fullCalcOnLoad" in each for each in _elements(archive, workbook, "calcPr"))
    unsaved = {"", "0"} if pending and set(found.formulas.values()) <= {"", "0"} else {""}
    stale = [place for place, result in found.formulas.items() if result in unsaved]
    return SheetSurvey(dict.fromkeys(stale, UNCALCULATED) | found.errors, found.percentages)


@dataclass
class _OpenDocumentPass:
    sheets: dict[str, SheetSurvey] = field(default_factory=dict)
    sheet: SheetSurvey = field(default_factory=SheetSurvey)
    extent: _Extent = field(default_factory=_Extent)
    earlier_cells: int = 0
    rows: range = range(0)
    columns: range = range(0)
    in_error: bool = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "table:table":
            self.earlier_cells += self.extent.rows * self.extent.columns
            self.sheet = self.sheets.setdefault(attributes.get("table:name", ""), SheetSurvey())
            self.rows, self.extent, self.in_error = range(0), _Extent(), False
        elif name == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + count), range(0)
        elif name in ("table:table-cell", "table:covered-table-cell"):
            count = int(attributes.get("table:number-columns-repeated", 1))
            self.columns = range(self.columns.stop, self.columns.stop + count)
            self.in_error = attributes.get("calcext:value-type") == "error"
            if attributes.keys() & {"office:value-type", "office:value", "table:formula"}:
                self.extent.reach(self.rows.stop, self.columns.stop)
            if attributes.get("office:value-type") == "percentage":
                self.sheet.percentages.update(starmap(cell_name, product(self.rows, self.columns)))

    def text(self, text: str) -> None:
        if self.in_error and text.strip():
            self.sheet.faults.update(dict.fromkeys(product(self.rows, self.columns), text.strip()))


def survey_ods(archive: ZipFile) -> tuple[dict[str, SheetSurvey], int]:
    """Each sheet's survey, and the cells in use on all sheets, since all are loaded at once."""
    found, parser = _OpenDocumentPass(), _parser()
    parser.StartElementHandler, parser.CharacterDataHandler = found.start, found.text
    with archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    return found.sheets, found.earlier_cells + found.extent.rows * found.extent.columns
