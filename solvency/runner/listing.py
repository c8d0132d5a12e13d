"""What is stored of a line that comes from a listing, and its choices in words."""

import math
from collections.abc import Iterator

from solvency.messages import listed, percent
from solvency.portfolio.listing.listing import Listed
from solvency.portfolio.listing.spec import LayerSpec
from solvency.reserving.aside import SetAside
from solvency.reserving.checks.effect import amount
from solvency.reserving.judgement import OriginSpan
from solvency.results.data import TriangleData
from solvency.results.listing import AsideOrigin, ClaimsAside, LineListing
from solvency.runner.choice_log import Logged
from solvency.runner.line_data import grid


def line_listing(own: Listed) -> LineListing:
    return LineListing(set_aside=tuple(_set_aside(own)), all_claims=dict(_all_claims(own)))


def _set_aside(own: Listed) -> Iterator[ClaimsAside]:
    view, ceded = own.today, bool(own.cut.layers)

    def reserve(group: SetAside, year: int) -> float:
        return math.fsum(one.reserve for one in group.held if one.month // 12 == year)

    both = zip(view.set_aside(net=False), view.set_aside(net=ceded), view.groups, strict=True)
    for at, (gross, net, (name, uplift)) in enumerate(both):
        claims = int(view.column("opened")[view.parts == at].sum())
        yield ClaimsAside(
            name=name,
            claims=claims if own.listing.spec.columns.claim else None,
            paid=math.fsum(one.paid for one in gross.held),
            case_reserves=math.fsum(one.case_reserves for one in gross.held),
            uplift=uplift,
            reserve=gross.reserve,
            net_reserve=net.reserve if ceded else None,
            origins=tuple(
                AsideOrigin(
                    origin=str(year),
                    reserve=reserve(gross, year),
                    net_reserve=reserve(net, year) if ceded else None,
                )
                for year in sorted({one.month // 12 for one in gross.held})
            ),
        )


def _all_claims(own: Listed) -> Iterator[tuple[str, TriangleData]]:
    day = own.listing.sums.valuation_date
    for prefix in ("", "net_")[: 1 + bool(own.cut.layers)]:
        for role in own.today.roles:
            years, values = own.today.by_year(role, net=bool(prefix))
            yield (
                prefix + role,
                TriangleData(
                    source=own.listing.name,
                    origins=tuple(map(str, years)),
                    ages=tuple(12 * (column + 1) for column in range(len(years))),
                    values=grid(values),
                    origin_months=12,
                    development_months=12,
                    valuation_date=day,
                    partial_months=day.month % 12,
                ),
            )


def on_claims(own: Listed) -> Iterator[Logged]:
    claims, groups = own.claims, iter(own.today.set_aside(net=False))

    def reserved(uplift: float) -> str:
        group, more = next(groups), f" plus {percent(uplift)}" if uplift else ""
        return (
            f"leave the triangles. “{group.name}” adds their case reserves{more}: "
            f"{amount(group.reserve)}."
        )

    rows = f"the rows with {_passing(claims.where)}" if claims.where else "all rows"
    yield "claims", f"The triangles are built from {rows} in {own.listing.name}.", claims.reason
    if first := claims.first_origin:
        text = f"Claims from before {first.origin} {reserved(first.uplift)}"
        yield "claims.first_origin", text, first.reason
    for rule in claims.set_aside:
        which = [f"with {_passing(rule.where)}"] if rule.where else []
        if rule.above is not None:
            which.append(f"that have been over {amount(rule.above / own.exchange_rate)}")
        yield "claims.set_aside", f"Claims {' '.join(which)} {reserved(rule.uplift)}", rule.reason


def on_treaty(own: Listed) -> Iterator[Logged]:
    for layer in own.treaty:
        retention = amount(layer.retention / own.exchange_rate)
        limit = f", up to {amount(layer.limit / own.exchange_rate)}" if layer.limit else ""
        text = f"Each claim{_origins(layer)} cedes what is over {retention}{limit}."
        yield "net.excess_of_loss", text, layer.reason


def _passing(where: dict[str, tuple[str, ...]]) -> str:
    return " and ".join(f"{key} {listed(map(repr, values), 8)}" for key, values in where.items())


def _origins(layer: LayerSpec) -> str:
    origins = layer.origins
    if not isinstance(origins, OriginSpan):
        return f" of {listed(origins)}" if origins else ""
    if origins.latest:
        return f" of the latest {origins.latest} year{'s' * (origins.latest > 1)}"
    ends = (("from", origins.first), ("to", origins.last))
    return " of origins " + " ".join(f"{word} {label}" for word, label in ends if label)
