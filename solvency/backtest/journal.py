"""Predictions kept on disk as they are made, so that an interrupted back-test can go on."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from solvency.backtest.predict import Prediction, Trial
from solvency.backtest.windows import Window
from solvency.errors import InputError
from solvency.version import __version__


def fingerprint(trial: Trial, window: Window) -> str:
    """Changes with anything that a prediction depends on, so a stale one is never taken up."""
    book = window.book
    facts = (__version__, asdict(trial), book.name, book.unit, book.currency)
    known = (window.outcomes, window.segment, book.roles, book.triangle.first_age)
    digest = hashlib.blake2b(json.dumps((facts, known), sort_keys=True).encode(), digest_size=16)
    triangles = (triangle.values if triangle else None for triangle in (book.paid, book.incurred))
    for amounts in (*triangles, book.premium):
        digest.update(b"none" if amounts is None else amounts.tobytes())
    return digest.hexdigest()


class Journal:
    """One prediction to a line. With no path, they are kept in memory only."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.predictions: dict[str, Prediction] = {}
        if path is not None and path.is_file():
            for line in path.read_bytes().splitlines():
                self._recall(line)

    def _recall(self, line: bytes) -> None:
        key, _, text = line.partition(b" ")
        try:
            prediction = Prediction.model_validate_json(text)
        except ValueError:
            return  # cut short by the interruption: it is predicted again
        if prediction.status != "failed":  # a failure may have been the machine's
            self.predictions[key.decode(errors="replace")] = prediction

    def add(self, predictions: Mapping[str, Prediction]) -> None:
        self.predictions.update(predictions)
        if self.path is None:
            return
        # The line break comes first, to close any line that an interruption left open.
        lines = (f"\n{key} {each.model_dump_json()}" for key, each in predictions.items())
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                file.writelines(lines)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written ({error.strerror}).") from None
