"""The tables that `solvency reserve` prints."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from solvency.arrays import whole_sum
from solvency.cli.summary import show_messages
from solvency.cli.tables import MISSING, decimals, folded, money, shown
from solvency.cli.terminal import say
from solvency.report import reserve_words as words
from solvency.report.wording import capitalised
from solvency.results.reserving import (
    METHOD_TITLES,
    LineReserve,
    Reserves,
    Reserving,
    TriangleWorkings,
)

ByHeading = Mapping[str, Sequence[float | None]]  # and then by row

_MARKS = {"x": "excluded, or older than the years in use", "d": "dropped", "s": "selected"}
_CHOSEN = {
    "ultimate": "Ultimate",
    "paid": "Paid",
    "case_reserves": "Case reserves",
    "ibnr": "IBNR",
    "reserve": "Reserve",
}


def show_reserves(reserves: Reserves) -> None:
    dated = f", {reserves.valuation_date}" if reserves.valuation_date else ""
    say(f"{reserves.name}{dated}: reserves")
    say(f"{money(reserves.currency, reserves.unit)}, gross and undiscounted.")
    show_messages([one for one in reserves.messages if one.failed])
    for line in reserves.lines:
        if line.reserving or line.since_previous:
            _heading(line.name)
            _show_line(line, words.since_title(reserves))
    _heading("All lines")
    _show_totals(reserves.lines)
    show_messages([one for one in reserves.messages if not one.failed])


def _heading(name: str) -> None:
    say(f"\n{name}\n{'=' * min(len(name), 79)}\n")


def _show(title: str, rows: Sequence[Sequence[str]], notes: Iterable[str] = ()) -> None:
    say("\n".join([title, *notes, *folded(rows)]))


def _show_line(line: LineReserve, since: str) -> None:
    if reserving := line.reserving:
        origins = [origin.origin for origin in reserving.origins]
        digits = _digits(origin.ultimate for origin in reserving.origins)
        for role, triangle in reserving.triangles.items():
            _show_factors(role, triangle, origins)
        _show_methods(reserving, origins, digits)
        _show("Weights", _weights(reserving))
        rows = _amounts("Origin", origins, _chosen(reserving), digits, "All origins")
        blank = [""] * (len(rows[0]) - 2)
        rows += [[f"+ {a.name}", *blank, shown(a.amount, digits)] for a in reserving.additions]
        rows += [["Total", *blank, shown(line.reserve, digits)]] * bool(reserving.additions)
        _show("The chosen reserve", rows, words.reserve_notes(reserving))
    if seen := line.since_previous:
        amounts = {
            name: [getattr(one, key) for one in seen] for key, name in words.SINCE_HEADINGS.items()
        }
        digits = _digits(one.previous_ultimate for one in seen)
        rows = _amounts("Origin", [one.origin for one in seen], amounts, digits)
        _show(capitalised(since), rows, words.since_notes(line))
    say("Judgement" if line.judgement else "No judgement is applied.")
    for entry in line.judgement:
        say(f"- {entry.description}" + f" Reason: {entry.reason}" * bool(entry.reason))


def _show_factors(role: str, triangle: TriangleWorkings, origins: Sequence[str]) -> None:
    marks = dict.fromkeys(triangle.excluded, "x") | dict.fromkeys(triangle.dropped, "d")

    def cell(factor: float | None, mark: str = " ") -> str:
        return f"{MISSING if factor is None else format(factor, 'z.4f')}{mark}"

    rows = [["Months", *(f"{start}-{end} " for start, end in pairwise(triangle.ages)), "Tail "]]
    for row, (origin, amounts) in enumerate(zip(origins, triangle.amounts, strict=False)):
        ratios = zip(triangle.link_ratios[row], pairwise(amounts), strict=True)
        cells = [
            "" if None in ends else cell(ratio, marks.get((row, step), " "))
            for step, (ratio, ends) in enumerate(ratios)
        ]
        rows.append([origin, *cells, ""])
    for name, by_step in triangle.averages.items():
        rows.append([words.AVERAGE_TITLES[name], *map(cell, by_step), ""])
    typed = ["s" if one else " " for one in triangle.typed]
    rows.append(["Chosen factor", *map(cell, triangle.factors, typed), cell(triangle.tail_factor)])
    to_ultimate = words.to_ultimate([*triangle.factors, triangle.tail_factor])
    rows.append(["To ultimate", *map(cell, to_ultimate)])
    used = {*marks.values(), *typed}
    key = "; ".join(f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in used)
    notes = [words.chosen_average(triangle), *[f"Marks: {key}."] * bool(key)]
    _show(f"{role.title()} link ratios", rows, notes)


def _show_methods(reserving: Reserving, origins: Sequence[str], digits: int) -> None:
    ultimates: dict[str, list[float | None]] = {
        METHOD_TITLES[name]: [origin.ultimates.get(name) for origin in reserving.origins]
        for name in words.methods_in(reserving)
    }
    ultimates["Chosen"] = [origin.ultimate for origin in reserving.origins]
    _show("Ultimate by method", _amounts("Origin", origins, ultimates, digits))
    premium = words.with_total([origin.premium for origin in reserving.origins])
    if premium[-1] is None:
        return
    columns = {"Earned premium": [shown(amount, digits) for amount in premium]}
    for role, triangle in reserving.triangles.items():
        priors = [_percent(origin.loss_ratio) for origin in triangle.by_origin]
        if set(priors) != {MISSING}:
            own = reserving.prior and reserving.prior.method == "cape_cod"
            columns[f"Prior on {role}" if own else "Prior"] = [*priors, ""]
    for title, amounts in ultimates.items():
        columns[title] = [
            _percent(amount / earned if earned and amount is not None else None)
            for amount, earned in zip(words.with_total(amounts), premium, strict=True)
        ]
    rows = zip([*origins, "Total"], *columns.values(), strict=True)
    _show("Loss ratio by method", [["Origin", *columns], *rows])


def _weights(reserving: Reserving) -> list[list[str]]:
    """Origins that follow one another with the same weights share a row."""
    used = [name for name in METHOD_TITLES if any(name in o.weights for o in reserving.origins)]
    rows = [["Origins", *(METHOD_TITLES[name] for name in used)]]
    for label, weights in words.weight_runs(reserving):
        rows.append([label, *(_percent(weights[name]) if name in weights else "" for name in used)])
    return rows


def _chosen(reserving: Reserving) -> ByHeading:
    return {name: [getattr(one, key) for one in reserving.origins] for key, name in _CHOSEN.items()}


def _show_totals(lines: Sequence[LineReserve]) -> None:
    counted = [(line, line.reserving) for line in lines if line.reserving]
    if counted:
        by_line = [_chosen(reserving) for _, reserving in counted]
        amounts = {name: [whole_sum(one[name]) for one in by_line] for name in by_line[0]}
        del amounts["Ultimate"], amounts["Reserve"]  # those of the origins, without additions
        if any(one.additions for _, one in counted):
            amounts["Additions"] = [sum(a.amount for a in one.additions) for _, one in counted]
        amounts["Reserve"] = [line.reserve for line, _ in counted]
        digits = _digits(origin.ultimate for _, one in counted for origin in one.origins)
        names = [line.name for line, _ in counted]
        say("\n".join(folded(_amounts("Line", names, amounts, digits, words.total_label(lines)))))
    for note in words.total_notes(lines):
        say(note)


def _amounts(
    corner: str, labels: Sequence[str], amounts: ByHeading, digits: int, total: str = "Total"
) -> list[list[str]]:
    """With a row of totals. A column that has no figure at all is left out."""
    columns = {name: words.with_total(one) for name, one in amounts.items() if set(one) != {None}}
    rows = zip([*labels, total], *columns.values(), strict=True)
    cells = ([label, *(shown(amount, digits) for amount in row)] for label, *row in rows)
    return [[corner, *columns], *cells]


def _digits(ultimates: Iterable[float]) -> int:
    """One more than they need, since a reserve or a movement is a small part of an ultimate."""
    return decimals(ultimate / 10 for ultimate in ultimates)


def _percent(share: float | None) -> str:
    return MISSING if share is None else f"{share:z,.1%}"
