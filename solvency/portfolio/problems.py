"""Every problem in a portfolio file, gathered with its line and key."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import ValidationError

from solvency.errors import InputError
from solvency.readers.yaml import YamlFile
from solvency.refusals import Location, explain, meant, refusal
from solvency.schema import Schema

_S = TypeVar("_S", bound=Schema)


class Problems:
    def __init__(self, document: YamlFile) -> None:
        self.document = document
        self._found: dict[str, int] = {}  # each message, with its line in the file

    def __len__(self) -> int:
        return len(self._found)

    def add(self, loc: Location, fix: str) -> None:
        line = self.document.line(loc)
        self._found.setdefault(refusal(f"{self.document.path}, line {line}", loc, fix), line)

    def note(self, loc: Location, error: InputError) -> None:
        for problem in error.problems:
            self.add((*loc, *error.place), problem)

    @contextmanager
    def at(self, *loc: str | int) -> Iterator[None]:
        """Note an `InputError` against a key, and carry on."""
        try:
            yield
        except InputError as error:
            self.note(loc, error)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*sorted(self._found, key=self._found.__getitem__))

    def validate(
        self, schema: type[_S], data: object, loc: Location, fallback: Mapping[str, Any]
    ) -> tuple[_S | None, set[str | int]]:
        """The checked data, and the keys left out because they are wrong.

        What remains can still be looked into, with `fallback` in place of required keys.
        """
        try:
            return schema.model_validate(data), set()
        except ValidationError as error:
            self._add_all(loc, explain(schema, data, error))
            wrong = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
        if not isinstance(data, dict):
            return None, wrong
        # A misspelt key is missing under its right name, which must not be reported again.
        right = {meant(str(key), schema) for key in wrong}
        sound = {key: value for key, value in data.items() if key not in wrong}
        try:
            return schema.model_validate({**fallback, **sound}), wrong | right
        except ValidationError as error:
            self._add_all(loc, explain(schema, data, error))
            return None, wrong

    def _add_all(self, loc: Location, found: Iterator[tuple[Location, str]]) -> None:
        for place, fix in found:
            self.add((*loc, *place), fix)
