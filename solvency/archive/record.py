"""The record of how a run was made."""

import hashlib
import json
import platform
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from importlib import metadata

from solvency.models.registry import METHODS, method_class
from solvency.portfolio.listing.load import is_of_previous
from solvency.portfolio.portfolio import Portfolio
from solvency.results.record import RunRecord, Term
from solvency.version import __version__

# Those that read the inputs or have a hand in the figures.
_LIBRARIES = ("llvmlite", "numba", "numpy", "pydantic", "python-calamine", "pyyaml", "scipy")


def run_record(portfolio: Portfolio) -> RunRecord:
    inputs = tuple(copy.record for copy in portfolio.copies)
    libraries = (*_LIBRARIES, "duckdb") if portfolio.listing else _LIBRARIES
    essentials = [
        __version__,
        portfolio.seed,
        portfolio.simulations,
        portfolio.methods,
        portfolio.rules.name,
        [file.sha256 for file in inputs if not is_of_previous(file)],
    ]
    return RunRecord(
        identifier=hashlib.sha256(json.dumps(essentials).encode()).hexdigest()[:12],
        created=datetime.now(UTC).replace(microsecond=0),
        version=__version__,
        python=platform.python_version(),
        platform=f"{platform.system()} {platform.machine()}",
        libraries={name: metadata.version(name) for name in libraries},
        seed=portfolio.seed,
        simulations=portfolio.simulations,
        methods=portfolio.methods,
        glossary=glossary([*portfolio.methods, *(line.estimator for line in portfolio.lines)]),
        overrides=portfolio.overrides.model_dump(mode="json", exclude_none=True),
        settings={
            line.name: {
                method: method_class(method)
                .Settings.model_validate(line.settings.get(method, {}))
                .model_dump(mode="json")
                for method in portfolio.methods
            }
            for line in portfolio.lines
            if line.book
        },
        inputs=inputs,
    )


def glossary(methods: Iterable[str | None]) -> dict[str, Term]:
    known = {name: METHODS[name] for name in methods if name in METHODS}
    return {name: Term(title=one.title, description=one.description) for name, one in known.items()}


def software_changes(then: RunRecord, now: RunRecord) -> Iterator[str]:
    def software(record: RunRecord) -> dict[str, str]:
        own = {"Solvency": record.version, "Python": record.python, "platform": record.platform}
        return own | record.libraries

    before, after = software(then), software(now)
    for name in before | after:
        if before.get(name) != after.get(name):
            yield f"{name} was {before.get(name, 'not used')} and is {after.get(name, 'not used')}"
