"""Each signal, its parameter and their product, so that a calibrated range can be traced."""

from collections.abc import Iterator

from solvency.models.calibrated.leg import CalibratedLeg
from solvency.results.backtest import HORIZONS
from solvency.results.stored import Exhibit, exhibit

_TITLES = {
    "recent": "Recent link ratios",
    "case": "Case reserves",
    "premium": "Premium",
    "paid": "The paid chain ladder",
    "error_and_volume": "Mack's error, averaged with the amount at risk",
    "error": "Mack's error",
    "adverse_trend": "Recent link ratios running high",
    "incurred_error": "Mack's error on incurred claims",
    "case_disagreement": "Disagreement with case reserves",
    "premium_disagreement": "Disagreement with premium",
    "paid_disagreement": "Disagreement with the paid chain ladder",
}
# The parameters, the table's title, their name and how their effects combine.
_PARTS = (
    ("weights", "What moves the median from the reserve", "Weight", "up"),
    ("loadings", "What sets the width", "Loading", "in squares to the scale"),
)


def workings(leg: CalibratedLeg, *, named: bool) -> Iterator[Exhibit]:
    """`named` says which triangle each table is of."""
    for part, title, weight, adding in _PARTS:
        columns = [("Signal", "text")]
        for horizon in ("One year", "Ultimate"):
            columns += [(f"{horizon}: amount", "amount"), (weight, "factor"), ("Effect", "amount")]
        said = f"The effects add {adding}."
        if leg.annual is not leg.ladder:
            said += (
                " They are those of the triangle regrouped into years, and are then multiplied by "
                f"{leg.carried:.3f} for the reserve by shorter periods."
            )
        title += f": the {leg.annual.book.basis} part" * named
        yield exhibit(title, columns, list(_rows(leg, part)), said)


def _rows(leg: CalibratedLeg, part: str) -> Iterator[list[str | float]]:
    for name in getattr(leg.parameters["one_year"], part):
        row: list[str | float] = [_TITLES[name]]
        for horizon in HORIZONS:
            signals = leg.reading.signals[horizon]
            amount = (signals.pulls if part == "weights" else signals.spreads)[name]
            parameter = getattr(leg.parameters[horizon], part)[name]
            row += [amount, parameter, amount * parameter]
        yield row
