"""The portfolio as it stood at its own date, as far as its data can still be read."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path, PureWindowsPath

from solvency.errors import InputError
from solvency.portfolio.files import Files
from solvency.portfolio.line import Line
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.problems import Problems
from solvency.portfolio.read_line import LineReader
from solvency.portfolio.spec import PortfolioSpec
from solvency.readers.yaml import YamlFile, read_document
from solvency.refusals import Location
from solvency.rolling.files import named_files
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, kw_only=True)
class OldPortfolio:
    document: YamlFile
    content: bytes
    files: Files
    spec: PortfolioSpec
    lines: tuple[Line | InputError, ...]  # or why the line's data could not be read

    @property
    def day(self) -> date | None:
        """The valuation date, or else the last day of the data. None if they have no dates."""
        if self.spec.valuation_date:
            return self.spec.valuation_date
        places = (("lines", place) for place in range(len(self.lines)))
        ends = [triangle.valuation_date for loc in places for triangle in self.triangles(loc)]
        return max(filter(None, ends), default=None)

    def is_read(self, loc: Location) -> bool:
        return isinstance(self.lines[int(loc[1])], Line)

    def triangles(self, loc: Location) -> list[Triangle]:
        """Gross, then any net, of the line that holds this key. Raises if they were not read."""
        line = self.lines[int(loc[1])]
        if isinstance(line, InputError):
            why = f"The roll needs the old data of {self.line_name(loc)}, for its ages and dates."
            raise InputError(*line.problems, f"{why} Put them back, and roll again.")
        books = [book for book in (line.book, line.net_book) if book]
        if loc[2:3] != ("factors",):
            return [book.triangle for book in books]
        return [triangle for book in books if (triangle := getattr(book, str(loc[3])))]

    def line_name(self, loc: Location) -> str | None:
        """None for a key of the portfolio itself."""
        return str(self.spec.lines[int(loc[1])]["name"]).strip() if loc[0] == "lines" else None


def read_old(path: Path) -> OldPortfolio:
    """Raises `InputError` for any problem but a named file that is missing or unreadable."""
    files, document = Files(path), read_document(path)
    lines: tuple[Line | InputError, ...] | None = None
    try:
        lines = load_portfolio(path).lines
    except InputError as error:
        names = [f"{PureWindowsPath(name).name}:" for name in named_files(document.data)]
        if not all(any(name in problem for name in names) for problem in error.problems):
            raise
    spec = PortfolioSpec.checked(document.data, str(path))
    return OldPortfolio(
        document=document,
        content=files.copies()[0].content,
        files=files,
        spec=spec,
        lines=lines or tuple(_line(document, spec, place) for place in range(len(spec.lines))),
    )


def _line(document: YamlFile, spec: PortfolioSpec, place: int) -> Line | InputError:
    problems = Problems(document)
    reader = LineReader(portfolio=spec, curve=None, files=Files(document.path), problems=problems)
    (line,) = reader.read_all({place: spec.lines[place]}, {})
    try:
        problems.raise_any()
    except InputError as error:
        return error
    assert line is not None  # without it there was a problem
    return line
