"""Excess of loss at a later date: old origins keep their layers, and a new one needs cover."""

from collections.abc import Iterator
from datetime import date

from solvency.messages import listed
from solvency.portfolio.listing.cuts import cut_of
from solvency.portfolio.listing.spec import LayerSpec, LineClaims
from solvency.readers.calendar.origins import period_label
from solvency.readers.sheets.periods import month_of
from solvency.reserving.judgement import OriginSpan
from solvency.rolling import keys
from solvency.rolling.before import OldPortfolio
from solvency.rolling.review import Caution
from solvency.rolling.rewriting import Rewrite, as_typed

_NOT_COVERED = (
    "No layer of the treaty covers the new origin shown, so its net claims will be its gross "
    "claims. If the treaty was renewed, extend a layer's `origins`, or add a layer."
)


def on_treaties(old: OldPortfolio, day: date) -> Iterator[Rewrite | Caution]:
    listing, then = old.spec.claims, old.spec.valuation_date
    if listing is None or then is None:
        return
    length = listing.origin_months
    new_origins = range((month_of(then) // length + 1) * length, month_of(day) + 1, length)
    for loc, typed in keys.find(old.document.data, keys.TREATIES):
        places = (
            {(*loc, at): one for at, one in enumerate(typed)}
            if isinstance(typed, list)
            else {loc: typed}
        )
        treaty = [LayerSpec.checked(one) for one in places.values()]
        layers = cut_of(LineClaims(), treaty, listing, then).layers
        for place, spec, layer in zip(places, treaty, layers, strict=True):
            if isinstance(spec.origins, OriginSpan) and spec.origins.latest:
                # Left to move with the date, it would take the cover from its oldest origin.
                first = period_label(layer.spans[0][0], length)
                yield Rewrite((*place, "origins", "latest"), as_typed(first), renamed="from")
        spans = [span for layer in layers for span in layer.spans]
        bare = [month for month in new_origins if not any(a <= month < b for a, b in spans)]
        if bare:
            yield Caution(loc, _NOT_COVERED, listed([period_label(one, length) for one in bare]))
