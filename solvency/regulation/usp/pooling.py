"""The data of a segment's lines added up: a USP belongs to a segment (Article 218)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from solvency.errors import NotApplicable
from solvency.messages import listed
from solvency.regulation.inputs import History, PremiumHistory
from solvency.regulation.line import Lines
from solvency.results.regulation import Condition
from solvency.triangles.accident_years import accident_years
from solvency.triangles.triangle import Triangle

WHOLE_SEGMENT = "The data are those of the whole segment"
_Data = TypeVar("_Data")


@dataclass(frozen=True)
class Pooled(Generic[_Data]):
    data: _Data
    lines: Lines  # those whose data are in it
    conditions: tuple[Condition, ...]  # how the sum was made; none for a segment of one line


def pooled_triangle(peers: Lines) -> Pooled[Triangle]:
    """Net payments by accident year. At least one of `peers` must have such a triangle."""
    annual = {}
    for line in peers:
        try:
            if line.paid:
                annual[line.name] = accident_years(line.paid)
        except NotApplicable:  # it is named as left out, and gives the reason itself
            continue
    lines = [line for line in peers if line.name in annual]
    if ceded := [
        line for line in lines if not line.retained and any(one.retained for one in lines)
    ]:
        return pooled_triangle([line for line in peers if line not in ceded])  # they add nothing
    if len(lines) == 1:
        return _pooled(annual[lines[0].name], lines, peers, [])
    annual, gaps = _to_one_date(annual)
    # Rows are counted back from the latest diagonal, which all the triangles now share.
    years = max(one.last_diagonal for one in annual.values()) + 1
    rows = max(years - 1 - one.last_diagonal + len(one.origins) for one in annual.values())
    columns = max(len(one.ages) for one in annual.values())
    values = np.zeros((rows, columns))
    ceded_whole = not any(line.retained for line in lines)
    for line in lines:
        own = annual[line.name]
        first, (count, width) = years - 1 - own.last_diagonal, own.values.shape
        carried = np.pad(own.values, ((0, 0), (0, columns - width)), mode="edge")
        values[first : first + count] += (ceded_whole or line.retained) * carried
        if count < rows:
            gaps.append(_shorter(line.name, count, rows))
        if width < min(columns, own.last_diagonal + 1):
            gaps.append(f"{line.name} is taken to pay nothing after development year {width}.")
    values[np.add.outer(np.arange(rows), np.arange(columns)) >= years] = np.nan
    origins = tuple(str(row + 1) for row in range(rows))
    return _pooled(Triangle(values=values, origins=origins), lines, peers, gaps)


def _to_one_date(annual: Mapping[str, Triangle]) -> tuple[dict[str, Triangle], list[str]]:
    ends = {name: one.valuation_date for name, one in annual.items() if one.valuation_date}
    if len({day.month for day in ends.values()}) > 1:
        raise NotApplicable(f"The accident years of {listed(ends)} end in different months.")
    cut, gaps = dict(annual), []
    if ends and (undated := [name for name in annual if name not in ends]):
        gaps.append(f"{listed(undated)}: with no dates, the data are taken to end with the others.")
    for name, day in ends.items():
        if later := day.year - (earliest := min(ends.values())).year:
            if later > annual[name].last_diagonal:
                raise NotApplicable(
                    f"{name} begins after {earliest}, when another line's data end."
                )
            cut[name] = annual[name].cut_back(later)
            gaps.append(f"{name} is cut back to {earliest}, when another line's data end.")
    return cut, gaps


def pooled_history(peers: Lines, key: str) -> Pooled[History]:
    """Histories have no dates, so their last years are taken to be the same year."""
    given = {line.name: one for line in peers if (one := getattr(line.inputs.usp, key))}
    if len({one.basis for one in given.values() if isinstance(one, PremiumHistory)}) > 1:
        raise NotApplicable(f"The histories of {listed(given)} mix gross and net. Give one basis.")
    years = max(len(one.volumes) for one in given.values())
    sums, gaps = np.zeros((2, years)), []
    for name, one in given.items():
        count = len(one.volumes)
        sums[:, years - count :] += [one.volumes, one.outcomes]
        if count < years:
            gaps.append(_shorter(name, count, years))
    history = History.model_construct(volumes=tuple(sums[0]), outcomes=tuple(sums[1]))
    return _pooled(history, [line for line in peers if line.name in given], peers, gaps)


def _shorter(name: str, count: int, years: int) -> str:
    return f"{name} has {count} of the {years} years, and is taken to have no business in the rest."


def _pooled(data: _Data, lines: Lines, peers: Lines, gaps: list[str]) -> Pooled[_Data]:
    if len(peers) == 1:
        return Pooled(data, lines, ())
    names = listed(line.name for line in lines)
    detail = [f"They are the sum of {names}." if len(lines) > 1 else f"They are those of {names}."]
    if left_out := [line.name for line in peers if line not in lines]:
        detail.append(
            f"The estimate does not apply to lines without such data: {listed(left_out)}."
        )
    condition = Condition(
        condition=WHOLE_SEGMENT,
        status="not_met" if left_out else "unknown" if gaps else "met",
        detail=" ".join([*detail, *gaps]),
    )
    return Pooled(data, lines, (condition,))
