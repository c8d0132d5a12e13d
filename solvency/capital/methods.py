"""Every method on every line, a method or two at a time so that their draws can be let go."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from solvency.capital.like_for_like import assess_line
from solvency.capital.stand_ins import StandIns
from solvency.capital.totals import Joining, Sum
from solvency.messages import Message, note
from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.results.line import LikeForLike
from solvency.results.method import MethodResult
from solvency.results.total import STAND_INS_NOT_ASKED, MethodTotal
from solvency.sampling.pool import Pool, Progress
from solvency.sampling.turns import in_turns

_MOST_IN_TURNS = 1_000_000  # draws over all lines, up to which two methods may hold theirs at once


class ByMethod:
    """Figures by line and then by method, and the totals. Only `selected` still holds draws."""

    def __init__(self, selected: Sum, methods: tuple[str, ...]) -> None:
        self.results: dict[str, dict[str, MethodResult]] = defaultdict(dict)
        self.like_for_like: dict[str, dict[str, LikeForLike]] = defaultdict(dict)
        self.totals: dict[str, MethodTotal | None] = dict.fromkeys(methods)
        self.unavailable: dict[str, str] = {}  # why a total is None
        self.messages: list[Message] = []
        self.selected = selected

    def include(self, other: "ByMethod") -> None:
        for name, results in other.results.items():
            self.results[name] |= results
        for name, compared in other.like_for_like.items():
            self.like_for_like[name] |= compared
        self.totals |= other.totals
        self.unavailable |= other.unavailable
        self.messages += other.messages


def run_methods(joining: Joining, pool: Pool, step: Progress) -> ByMethod:
    portfolio = joining.portfolio
    headline = selected_methods(portfolio)
    figures = ByMethod(Sum(joining, headline), portfolio.methods)
    # The selected methods come last, since their draws are kept to the end.
    order = sorted(portfolio.methods, key=lambda name: (name in headline, name))
    own, advice = {method: ByMethod(figures.selected, ()) for method in order}, {}

    def run(methods: Sequence[str], pool: Pool, step: Progress) -> None:
        for method in methods:
            advice[method] = _run_method(joining, method, order[-1], own[method], pool, step)

    # The slow methods keep the workers busy, while the others' time goes on adding lines up.
    small = portfolio.simulations * len(portfolio.lines) <= _MOST_IN_TURNS
    slow = [name for name in order if small and METHODS[name].sample and name not in headline]
    others = [name for name in order if name not in slow]
    in_turns(partial(run, others), partial(run, slow), pool, step)
    for method in order:
        figures.include(own[method])
    if figures.selected.missing:
        figures.unavailable["selected"] = " ".join(figures.selected.missing)
    else:
        figures.messages.extend(figures.selected.messages())
        # The advice holds only where every selected method gave capital.
        for method in order:
            if text := advice[method]:
                figures.unavailable[method] += f" {text}"
                figures.messages.append(note(STAND_INS_NOT_ASKED, text).on(None, method))
    return figures


def _run_method(
    joining: Joining, method: str, last: str, figures: ByMethod, pool: Pool, step: Progress
) -> str | None:
    """Returns any advice on stand-ins. Lines with no triangle join the headline with the `last`."""
    portfolio = joining.portfolio
    # Where every line selects this method, its total is the selected one.
    total = figures.selected if selected_methods(portfolio) == {method} else Sum(joining, {method})
    stand_ins = StandIns(portfolio, method, pool)
    for line in by_name(portfolio):
        step(f"{METHODS[method].title}: {line.name}")
        found = assess_line(portfolio, line, method, pool)
        figures.results[line.name][method] = found.result
        figures.messages.extend(one.on(line.name, method) for one in found.messages)
        stand_ins.add(total, line, found)
        if line.book and found.outlook:
            figures.like_for_like[line.name][method] = total.lines[line.name]
        if total is not figures.selected and method == (line.selected_method or last):
            figures.selected.add(line, found)
        del found  # before the next line's draws are made
    _store_total(figures, method, total)
    return stand_ins.advice(total)


def selected_methods(portfolio: Portfolio) -> set[str]:
    return {line.selected_method for line in portfolio.lines if line.selected_method}


def by_name(portfolio: Portfolio) -> list[Line]:
    return sorted(portfolio.lines, key=lambda line: line.name)


def _store_total(figures: ByMethod, method: str, total: Sum) -> None:
    if not METHODS[method].has_risk:
        figures.unavailable[method] = "It gives a reserve and no distribution."
    elif total.missing:
        figures.unavailable[method] = " ".join(total.missing)
    else:
        figures.totals[method] = total.total
        figures.messages.extend(one.on(None, method) for one in total.messages())
