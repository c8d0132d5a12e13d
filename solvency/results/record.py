"""How a run was made, and how its report is to look."""

from datetime import datetime
from typing import Literal

from pydantic import JsonValue

from solvency.results.stored import Stored


class InputFile(Stored):
    name: str  # as the portfolio file gives it
    stored_as: str  # the copy, relative to the run folder
    sha256: str
    size: int  # bytes


class Term(Stored):
    title: str
    description: str


class RunRecord(Stored):
    identifier: str  # a digest of the inputs, the settings and the release
    created: datetime
    version: str
    python: str
    platform: str
    libraries: dict[str, str]
    seed: int
    simulations: int
    methods: tuple[str, ...]
    glossary: dict[str, Term] = {}  # each method that was run or gave a best estimate
    # What the command line changed in the portfolio file: simulations, seed, methods, rules.
    overrides: dict[str, JsonValue] = {}
    # Every method's settings with their defaults filled in, by line and then by method.
    settings: dict[str, dict[str, dict[str, JsonValue]]] = {}
    inputs: tuple[InputFile, ...]  # the portfolio file first


class ReportOptions(Stored):
    title: str | None = None
    author: str | None = None
    purpose: str | None = None
    decision: str | None = None  # what the board is asked to decide
    status: Literal["draft", "final"] = "draft"
    locale: str = "en_GB"
    colour: str | None = None  # "#rrggbb"
    logo: str | None = None  # a data: address
    # The actuary's own words, by page: summary, reserves, change, range, lines, standard_formula,
    # horizon, sensitivity, backtest, provisions, regulatory, reliance.
    commentary: dict[str, str] = {}
    templates: str | None = None  # the copy of the firm's templates, relative to the run folder
