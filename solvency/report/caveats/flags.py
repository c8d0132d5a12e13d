"""Which methods and sensitivities are in doubt, and on which lines."""

from collections.abc import Iterable

from solvency.report.pack import Pack
from solvency.report.scaled import method_in_total
from solvency.report.wording import in_prose, shortened
from solvency.results.data import Role
from solvency.results.line import LineResult
from solvency.results.method import FLAGS
from solvency.results.total import Sensitivity


def flagged(pack: Pack, method: str, flag: str) -> list[LineResult]:
    return [
        line
        for line in pack.modelled
        if method in line.methods
        and flag in line.methods[method_in_total(pack.results, method, line)].flags
    ]


def doubts(pack: Pack, method: str) -> str:
    """A method's flags on any line, in a few words to stand under its name."""
    found = [
        text.removeprefix("is ") for flag, text in FLAGS.items() if flagged(pack, method, flag)
    ]
    own = (test for test in pack.results.sensitivities if test.method == method)
    return in_prose(filter(None, [*found, *map(implausible_on, own)]))


def implausible_on(test: Sensitivity) -> str:
    lines = in_prose((shortened(move.line) for move in test.implausible), 2)
    return lines and f"implausible on {lines}"


def implausible_bases(pack: Pack, lines: Iterable[LineResult]) -> set[Role]:
    """The triangles on which any of these lines has such a figure."""
    names = {line.name for line in lines}
    tests = pack.results.sensitivities
    return {
        one.basis for one in tests if one.basis and names & {move.line for move in one.implausible}
    }


def is_wild(pack: Pack, test: Sensitivity) -> bool:
    """Such a figure is shown, but is in no title, ranking or range."""
    return bool(test.implausible or flagged(pack, test.method or "", "unstable"))
