"""A line's judgement keys, with the files that they name read in; and the same for its net book."""

from typing import Any

from solvency.errors import InputError, NotApplicable
from solvency.messages import Message
from solvency.portfolio.files import Files
from solvency.portfolio.problems import Problems
from solvency.portfolio.spec import LineSpec, OwnChoicesSpec, PatternFile
from solvency.readers.patterns import read_pattern
from solvency.readers.sheets.cells import Remarks
from solvency.refusals import Location
from solvency.reserving.book import Book
from solvency.reserving.checks import paired
from solvency.reserving.checks.keys import settled
from solvency.reserving.choice import reserve_of
from solvency.reserving.choices.origins import origin_row
from solvency.reserving.choices.weights import Chosen
from solvency.reserving.judgement import Benchmark, ByTriangle, Judgement, OwnChoices, Selection
from solvency.reserving.uses import ROLES, other


def read_judgement(
    spec: LineSpec, files: Files, problems: Problems, loc: Location
) -> tuple[Judgement, list[Message]]:
    """All but `inflation`, whose index is read against the triangle."""
    remarks = Remarks()

    def read(choices: LineSpec | OwnChoicesSpec, keys: Any, *place: str) -> dict[str, Any]:
        found = {key: getattr(choices, key) for key in keys}
        if isinstance(source := choices.pattern, PatternFile):
            found["pattern"] = found["pattern_weight"] = None
            with problems.at(*loc, *place, "pattern"):
                shares = read_pattern(files.file(source.file), source, remarks)
                given = {"shares": shares, "reason": source.reason}
                found["pattern"] = Benchmark.checked(given, source.file)
                found["pattern_weight"] = choices.pattern_weight
        return found

    own = {
        role: OwnChoices(
            **read(getattr(spec.factors, role), OwnChoices.model_fields, "factors", role)
        )
        for role in ROLES
    }
    factors = ByTriangle(paid=own["paid"], incurred=own["incurred"], reason=spec.factors.reason)
    keys = read(spec, Judgement.model_fields) | {"inflation": None}
    judgement = Judgement(**keys | {"factors": factors})
    return judgement, list(remarks.messages)


def netted(net: Book, gross: Book) -> Book:
    """Typed amounts are gross. Net claims retain all that a stated ultimate adds."""
    beside = other(net.basis)
    if getattr(net, beside) is None and beside not in net.roles:  # its figures are only shown
        factors = net.judgement.factors.model_copy(update={beside: OwnChoices()})
        net = net.judged(factors=factors)
    if not (stated := Chosen.of(gross).stated):
        return net
    entries = [Selection(origins="all", use={net.basis: 1.0})]
    entries += [entry for entry in net.judgement.select if entry.use]
    try:
        before, own = (
            reserve_of(paired(settled(one.judged(select=tuple(entries))))[0])
            for one in (gross, net)
        )
    except NotApplicable as reason:
        raise InputError(f"a stated ultimate cannot be carried to net claims. {reason}") from None
    for row, ultimate in stated.items():
        label = gross.triangle.origins[row]
        at = origin_row(net.triangle, label, "select")
        added = ultimate - before.paid[row] - before.by_origin[row]
        entries.append(
            Selection(origins=(label,), ultimate=own.paid[at] + own.by_origin[at] + added)
        )
    return net.judged(select=tuple(entries))
