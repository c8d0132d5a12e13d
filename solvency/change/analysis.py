"""From the figures that one run stored to those that the next did, with nothing left over."""

import math
from collections.abc import Iterable, Iterator, Sequence, Set

from solvency.archive.record import software_changes
from solvency.archive.stored_run import StoredRun
from solvency.capital.headline import Headlines
from solvency.change.causes import CAUSES, like_for_like, pairs, stages
from solvency.change.experience import experiences
from solvency.change.levels import Level, level, movement, noise, total_movement
from solvency.change.notes import experience_notes, line_notes, run_notes
from solvency.change.origins import Emergence
from solvency.change.stale import unchanged_inputs
from solvency.change.walk import line_walk, movements, total_walk
from solvency.errors import InputError, NotApplicable
from solvency.messages import Message
from solvency.portfolio.portfolio import Portfolio
from solvency.results.change import Change, ChangeStep, Experience, Figures, LineChange
from solvency.results.checks import once
from solvency.results.line import LineResult
from solvency.results.portfolio import Results
from solvency.results.total import Total
from solvency.sampling.pool import Pool, Progress

STEP_COUNT = len(CAUSES)  # how many times `analyse_change` calls `step`
_OF_DATA = ("restated", "run_off", "new_origins")
_SOFTWARE = "Changes in the software"
_ROUNDING = 1e-9  # relative: what another processor's order of addition may leave


def check_comparable(previous: Results, portfolio: Portfolio) -> None:
    """Models work in the data's own amounts, so those of two runs are never converted."""
    problems = []
    if previous.unit != portfolio.unit:
        problems.append(
            f"The previous run has unit {previous.unit:,g} and the new one {portfolio.unit:,g}. "
            "Run one of them again with its amounts in the other's unit."
        )
    if previous.currency and portfolio.currency not in (None, previous.currency):
        problems.append(
            f"The previous run is in {previous.currency} and the new one in {portfolio.currency}. "
            "Convert the data of one of them, and run it again."
        )
    then, now = previous.valuation_date, portfolio.valuation_date
    if then and now and now < then:
        problems.append(
            f"The previous run is valued at {then}, after the new one at {now}. Give the earlier "
            "run as the previous one."
        )
    if problems:
        raise InputError(*problems)


def with_change(
    previous: StoredRun, portfolio: Portfolio, results: Results, pool: Pool, step: Progress
) -> Results:
    """The results with their analysis of change, and the previous run among their inputs."""
    inputs = (*results.record.inputs, *(copy.record for copy in previous.copies()))
    stale = tuple(unchanged_inputs(previous.portfolio, portfolio))
    return results.model_copy(
        update={
            "messages": once([*results.messages, *stale]),
            "warnings": (*results.warnings, *map(_with_line, stale)),
            "change": analyse_change(previous, portfolio, results, pool, step),
            "record": results.record.model_copy(update={"inputs": inputs}),
        }
    )


def _with_line(message: Message) -> str:
    return message.about(message.line).text if message.line else message.text


def analyse_change(
    previous: StoredRun,
    portfolio: Portfolio,
    results: Results,
    pool: Pool,
    step: Progress = lambda _: None,
) -> Change:
    before = previous.results
    check_comparable(before, portfolio)
    old, new = like_for_like(previous.portfolio), like_for_like(portfolio)
    shared = pairs(old, new)
    headlines = Headlines(pool) if before.total.selected and results.total.selected else None
    emerged = {name: seen for name, pair in shared.items() if (seen := Emergence.of(pair))}
    by_line, experience = experiences(old, emerged, headlines)
    walk, way = _Steps(old, headlines), list(stages(old, new, shared))
    for cause, stage in way:
        step(f"Change: {CAUSES[cause]}")
        walk.take(cause, stage)
    walk.check_arrived()
    walk.join({cause for pair in shared.values() for cause in pair.joined})
    then, now = _total(before.total), _total(results.total)
    # What the stored figures have that the same inputs do not give today.
    software = movement(movement(walk.first.figures, then), movement(walk.last.figures, now))
    moved = {name: movements(pair, way) for name, pair in shared.items()}
    lines = tuple(_lines(before, results, by_line, emerged, moved))
    return Change(
        previous_run=before.record.identifier,
        previous_valuation_date=before.valuation_date,
        previous_rules=before.rules,
        previous=then,
        current=now,
        noise=noise(walk.first, walk.last),
        steps=(ChangeStep(key="software", label=_SOFTWARE, movement=software), *walk.steps),
        lines=lines,
        walk=total_walk(line.walk for line in lines if line.walk),
        experience=experience,
        notes=(
            *run_notes(before, results),
            *(f"{name}: {note}" for name, pair in shared.items() for note in line_notes(pair)),
            *walk.notes,
            *_software_notes(before, results, software, then),
            *map(_with_line, unchanged_inputs(previous.portfolio, portfolio)),
            *experience_notes(before, by_line),
        ),
    )


class _Steps:
    """Values each stage in turn. One that has no value joins the next that has."""

    def __init__(self, start: Portfolio, headlines: Headlines | None) -> None:
        self._headlines, self._portfolio = headlines, start
        self._held: list[str] = []  # the causes that wait for a stage with a value
        self._refusal = ""
        self.steps: list[ChangeStep] = []
        self.notes: list[str] = []
        try:
            self.first = self.last = level(start, headlines)
        except NotApplicable as reason:
            raise InputError(f"The previous run cannot be repeated today. {reason}") from None

    def take(self, cause: str, portfolio: Portfolio) -> None:
        if portfolio is self._portfolio:
            self._record(cause, CAUSES[cause], self.last)
            return
        self._portfolio = portfolio
        try:
            reached = level(portfolio, self._headlines)
        except (InputError, NotApplicable) as refusal:
            self._refusal = self._refusal if self._held else str(refusal)
            self._held.append(cause)
            return
        labels = [CAUSES[one] for one in (*self._held, cause)]
        if self._held:
            self.notes.append(f"“{labels[0]}” cannot be measured by itself. {self._refusal}")
        self._record(cause, _together(labels), reached)
        self._held.clear()

    def join(self, causes: Set[str]) -> None:
        """Make one step of these causes and those of the data, in the place of the last."""
        joined = [one for one in self.steps if causes and one.key in {*_OF_DATA, *causes}]
        if len(joined) > 1:
            step = ChangeStep(
                key=joined[-1].key,
                label=_together([one.label for one in joined]),
                movement=total_movement([one.movement for one in joined]),
                noise=math.hypot(*(one.noise for one in joined)),
            )
            kept = (one for one in self.steps if one not in joined[:-1])
            self.steps = [step if one is joined[-1] else one for one in kept]

    def check_arrived(self) -> None:
        if self._held:
            raise InputError(f"The new run cannot be repeated today. {self._refusal}")

    def _record(self, cause: str, label: str, reached: Level) -> None:
        moved = movement(self.last.figures, reached.figures)
        self.steps.append(
            ChangeStep(key=cause, label=label, movement=moved, noise=noise(self.last, reached))
        )
        self.last = reached


def _together(labels: Sequence[str]) -> str:
    return ", with ".join([labels[0], *map(str.lower, labels[1:])])


def _total(total: Total) -> Figures:
    return Figures(
        capital=total.selected.one_year.value_at_risk if total.selected else None,
        standard_formula=total.standard_formula.capital,
        best_estimate=total.best_estimate,
    )


def _lines(
    old: Results,
    new: Results,
    by_line: dict[str, Experience],
    emerged: dict[str, Emergence],
    moved: dict[str, dict[str, float]],
) -> Iterator[LineChange]:
    def figures(lines: Iterable[LineResult]) -> dict[str, Figures]:
        return {
            line.name: Figures(
                capital=line.selected.one_year.value_at_risk if line.selected else None,
                standard_formula=line.standard_formula.capital,
                best_estimate=line.best_estimate,
            )
            for line in lines
        }

    then, now = figures(old.lines), figures(new.lines)
    for name in now | then:
        opening, closing = (one[name].best_estimate if name in one else 0.0 for one in (then, now))
        seen, timeless = emerged.get(name), old.valuation_date == new.valuation_date
        yield LineChange(
            name=name,
            previous=then.get(name),
            current=now.get(name),
            experience=by_line.get(name),
            origins=seen.origins if seen else (),
            walk=line_walk(opening, closing, moved.get(name, {}), seen, timeless=timeless),
        )


def _software_notes(old: Results, new: Results, software: Figures, size: Figures) -> Iterator[str]:
    least = _ROUNDING * math.fsum(abs(amount or 0.0) for _, amount in size)
    if any(abs(amount or 0.0) > least for _, amount in software):
        known = "; ".join(software_changes(old.record, new.record))
        yield (
            f"“{_SOFTWARE}” is what the stored figures have that the same inputs do not give "
            "today." + f" {known}." * bool(known)
        )
