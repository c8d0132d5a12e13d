"""Which methods and sensitivities are in doubt, and on which lines."""

from collections.abc import Sequence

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
    return in_prose(filter(None, [*found, *map(_implausible_on, own)]))


def _implausible_on(test: Sensitivity) -> str:
    lines = in_prose((shortened(move.line) for move in test.implausible), 2)
    return lines and f"implausible on {lines}"


def wild_bases(pack: Pack, lines: Sequence[LineResult]) -> dict[Role, str]:
    """The triangles on which any of these lines has a wild figure, with the word for it."""
    names = {line.name for line in lines}
    unstable = (role for line in lines for role, one in line.by_basis.items() if one.unstable)
    return dict.fromkeys(unstable, "unstable") | {
        test.basis: "implausible"
        for test in pack.results.sensitivities
        if test.basis and names & {move.line for move in test.implausible}
    }


def is_wild(pack: Pack, test: Sensitivity) -> bool:
    """Such a figure is shown, but is in no title, ranking or range."""
    on_basis = test.basis in wild_bases(pack, pack.modelled)
    return bool(on_basis or test.implausible or flagged(pack, test.method or "", "unstable"))


def doubts_on(pack: Pack, test: Sensitivity) -> str:
    """A few words to stand under a sensitivity's name."""
    if test.method:
        return doubts(pack, test.method)
    unstable = test.basis and wild_bases(pack, pack.modelled).get(test.basis)
    return _implausible_on(test) or unstable or ""
