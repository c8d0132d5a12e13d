"""The portfolio as it stood at its own date, as far as its data can still be read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import cached_property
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
from solvency.rolling import keys
from solvency.rolling.calendar import blank_triangle
from solvency.rolling.files import named_files
from solvency.triangles.triangle import Triangle

_Lines = dict[int, Line | InputError]  # by place: each line, or why its data could not be read
_PUT_BACK = "The roll needs the old data of {}, for its ages and dates. Put them back, {}."
_OR_FROM_RUN = "or roll the copy of this file in its run's `inputs` folder, which needs no listing"


@dataclass(frozen=True, kw_only=True)
class OldPortfolio:
    document: YamlFile
    content: bytes
    files: Files
    spec: PortfolioSpec
    own_files: _Lines  # the lines that take nothing from a listing

    @property
    def day(self) -> date | None:
        """The valuation date, or else the last day of the data. None if they have no dates."""
        if self.spec.valuation_date:
            return self.spec.valuation_date
        places = (("lines", place) for place in range(len(self.spec.lines)))
        ends = [triangle.valuation_date for loc in places for triangle in self.triangles(loc)]
        return max(filter(None, ends), default=None)

    def is_listed(self, loc: Location) -> bool:
        return loc[1] not in self.own_files

    def is_read(self, loc: Location) -> bool:
        return isinstance(self._line(loc), Line)

    def triangles(self, loc: Location) -> list[Triangle]:
        """Gross, then any net, of the line that holds this key. Raises if they were not read."""
        line = self._line(loc)
        if isinstance(line, InputError):
            then = _OR_FROM_RUN if self.is_listed(loc) else "and roll again"
            raise InputError(*line.problems, _PUT_BACK.format(self.line_name(loc), then))
        books = [book for book in (line.book, line.net_book) if book]
        if loc[2:3] != ("factors",):
            return [book.triangle for book in books]
        return [triangle for book in books if (triangle := getattr(book, str(loc[3])))]

    def calendar(self, loc: Location) -> Triangle | None:
        """A triangle with the line's dates, if they are known. A listing is not read for it."""
        if self.is_listed(loc):
            return self._blank
        return self.triangles(loc)[0] if self.is_read(loc) else None

    def calendars(self, loc: Location) -> list[Triangle]:
        """As `triangles`, for those who only count columns from the first."""
        named = (found[1] for found, _ in keys.find(self.document.data, keys.TRIANGLES))
        return [self._blank] if self.is_listed(loc) and loc[1] not in named else self.triangles(loc)

    def line_name(self, loc: Location) -> str | None:
        """None for a key of the portfolio itself."""
        return str(self.spec.lines[int(loc[1])]["name"]).strip() if loc[0] == "lines" else None

    def _line(self, loc: Location) -> Line | InputError:
        return (self._listed if self.is_listed(loc) else self.own_files)[int(loc[1])]

    @cached_property
    def _listed(self) -> _Lines:
        """A listing may be gigabytes, so it is read only when asked for, and once for all lines."""
        places = [place for place in range(len(self.spec.lines)) if place not in self.own_files]
        return _read(self.document, self.spec, places)

    @cached_property
    def _blank(self) -> Triangle:
        assert self.spec.claims is not None and self.spec.valuation_date is not None  # as checked
        return blank_triangle(self.spec.claims, self.spec.valuation_date)


class _WithoutListing(Files):
    """As if the listing had been moved away, so that the keys are checked and no row is read."""

    def locate(self, name: str) -> Path:
        raise InputError(f"{name}: it was not read.")

    def built(self, name: str) -> None:
        return None


def read_old(path: Path) -> OldPortfolio:
    """Raises `InputError` for any problem but a named file that is missing or unreadable."""
    files, document = Files(path), read_document(path)
    lines: _Lines = {}
    with _files_excused(document):
        if document.data.get("claims") is None:
            lines = dict(enumerate(load_portfolio(path).lines))
        else:
            _check_keys(document)
    spec = PortfolioSpec.checked(document.data, str(path))
    unlisted = spec.model_copy(update={"claims": None})
    for place, entry in enumerate(spec.lines):
        if place not in lines and entry.get("claims") is None:
            lines |= _read(document, unlisted, [place])
    content = files.copies()[0].content
    return OldPortfolio(document=document, content=content, files=files, spec=spec, own_files=lines)


@contextmanager
def _files_excused(document: YamlFile) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        names = [f"{PureWindowsPath(name).name}:" for name in named_files(document.data)]
        real = [one for one in error.problems if not any(name in one for name in names)]
        if real:
            raise InputError(*real) from None


def _check_keys(document: YamlFile) -> None:
    problems, files = Problems(document), _WithoutListing(document.path)
    spec, _ = problems.validate(PortfolioSpec, document.data, (), {})
    if spec and not len(problems):
        reader = LineReader(portfolio=spec, curve=None, files=files, problems=problems)
        reader.read_all(dict(enumerate(spec.lines)), {})
    problems.raise_any()


def _read(document: YamlFile, spec: PortfolioSpec, places: Sequence[int]) -> _Lines:
    problems = Problems(document)
    reader = LineReader(portfolio=spec, curve=None, files=Files(document.path), problems=problems)
    lines = reader.read_all({place: spec.lines[place] for place in places}, {})
    read: _Lines = {place: line for place, line in zip(places, lines, strict=True) if line}
    try:
        problems.raise_any()
    except InputError as error:
        return {place: read.get(place, error) for place in places}
    return read
