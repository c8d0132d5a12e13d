"""CSV and other text files, whatever their encoding and separator."""

import csv
import io
import re

from solvency.errors import InputError
from solvency.readers.options import FileOptions
from solvency.readers.sheets.amounts import is_amount
from solvency.readers.sheets.cells import MAX_CELLS, Remarks, Sheet, check_extent, to_cell
from solvency.readers.sheets.periods import meanings
from solvency.readers.sheets.text import decode

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.I)
_SAMPLE = 30_000


def read_delimited(content: bytes, options: FileOptions, remarks: Remarks) -> Sheet:
    text, encoding = decode(content, options.encoding)
    separator, start = separator_of(text, options)
    text = text[start:]
    if text.count("\n") + (separator != " ") * text.count(separator) > MAX_CELLS:
        raise InputError(f"the file is over the limit of {MAX_CELLS:,} cells. Split it up.")
    rows = _split(text, separator)
    check_extent(len(rows), max(map(len, rows), default=0))
    remarks.notes += format_notes(encoding, separator)
    return Sheet([[to_cell(cell) for cell in row] for row in rows], separator=separator)


def separator_of(text: str, options: FileOptions) -> tuple[str, int]:
    """The separator of a file that begins with this text, and where its first row starts."""
    if not text.strip():
        raise InputError("the file is empty.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF|\{\s*\"|\[\s*[\[{])", text, re.I):
        raise InputError("this is not a table of text. Save it as CSV or xlsx from a spreadsheet.")
    if declared := _DECLARED.match(text):  # a spreadsheet does not count this line as a row
        return options.separator or declared[1], declared.end()
    return options.separator or _likeliest_separator(text[:_SAMPLE]), 0


def format_notes(encoding: str, separator: str) -> list[str]:
    if encoding in ("utf-8", "ascii") and separator == ",":
        return []
    return [f"Read as {encoding} text separated by {_SEPARATORS.get(separator, repr(separator))}."]


def _likeliest_separator(sample: str) -> str:
    """The one that leaves most digits in cells that are whole amounts, percentages or labels."""

    def digits(separator: str) -> int:
        try:
            rows = split_rows(sample, separator, strict=False)
        except csv.Error:
            return 0
        cells = (cell for row in rows if len(row) > 1 for cell in row)
        return sum(
            sum(map(str.isdigit, cell))
            for cell in cells
            if is_amount(to_cell(cell.rstrip("% "))) or meanings(to_cell(cell))
        )

    present = [separator for separator in _SEPARATORS if separator in sample]
    scores = {separator: digits(separator) for separator in present}
    if " " in scores:  # spaces also part the words of titles and pad cells, so must win clearly
        scores[" "] //= 2
    return max(scores, key=scores.__getitem__, default=",")


def _split(text: str, separator: str) -> list[list[str]]:
    try:
        return split_rows(text, separator, strict=True)
    except (csv.Error, ValueError):
        pass
    try:
        rows = split_rows(text, separator, strict=False)
        swallowing = (i for i, row in enumerate(rows) if any("\n" in cell for cell in row))
        line = next(swallowing, None)
    except (csv.Error, ValueError):
        raise InputError("a cell is too long to be read. Look for an unclosed quote.") from None
    if line is not None:
        raise InputError(f"a quote on line {line + 1} is not closed. Close or remove it.")
    return rows


def split_rows(text: str, separator: str, *, strict: bool) -> list[list[str]]:
    if separator == " ":
        return [_words(line) for line in text.split("\n")]
    lines = io.StringIO(text)
    return list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict))


def _words(line: str) -> list[str]:
    """A printed table's cells. Words before numbered headings are one label: Accident year."""
    words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
    count = next((i for i, word in enumerate(words) if any(map(str.isdigit, word))), 0)
    if count > 1 and not meanings(words[count]).keys() - {""} and len(words[count]) < 4:
        return [" ".join(words[:count]), *words[count:]]
    return words
