"""What can be said of any model: how its outlook stands to the chain ladder it comes from."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message, failed_check, rounded
from solvency.models.outlook import Outlook
from solvency.reserving.blend.blend import Blend, legs_in
from solvency.reserving.checks.effect import amount
from solvency.reserving.checks.sigmas import understatement
from solvency.reserving.errors.mack import errors_of
from solvency.reserving.errors.together import Together
from solvency.reserving.reserve import Block, Reserve
from solvency.sampling.distributions import quantile

_MOST_DRIFT = 0.2  # of the mean, as a share of the chain-ladder reserve
_MOST_SPREAD = 3.0  # of the standard deviation, as a multiple of Mack's
_MOST_ERRORS = 10.0  # of capital, in Mack's standard errors: four times what a normal gives
_LARGE_CAPITAL = 0.5  # of the reserve
_MOST_OF_ULTIMATE = 1.25  # one-year capital over that to ultimate: simulation error stays below it
_MATERIAL = 0.1  # of the one-year capital


def _causes(reserve: Reserve) -> list[str]:
    """Why a year that goes as expected may move the estimate. The plain chain ladder has none.

    Old ratios leave a window of latest years, an origin on premium brings a ratio that differs
    from the factor, and case reserves develop.
    """
    legs = legs_in(reserve)
    found = {
        "case_reserves": any(leg.held is not None for leg in legs),
        "exposure": any(leg.ladder.on_premium.any() for leg in legs),
        "latest_years": any(leg.ladder.book.judgement.latest_years for leg in legs),
    }
    return [cause for cause, holds in found.items() if holds]


def expected_drift(reserve: Reserve) -> float:
    """The loss over twelve months in which every amount arises just as expected."""
    if not _causes(reserve):
        return 0.0
    block = None
    for leg in reversed(legs_in(reserve)):
        block = Block(payments=leg.ladder.expected[:, None].copy(), partner=block)
    assert block is not None
    return float(reserve.again(block).one_year.sum()) - reserve.total


def _unreserved(reserve: Reserve) -> Vector:
    return reserve.unreserved.sum(axis=0) if isinstance(reserve, Blend) else np.zeros(1)


def on_two_triangles(reserve: Reserve) -> Findings:
    if len(legs := legs_in(reserve)) < 2:
        return Findings()
    together = Together.of(*(leg.ladder.fit for leg in legs))
    return Findings(together.message, paid_incurred_correlation=together.correlation)


def judge_rereserving(reserve: Reserve, outlook: Outlook, simulated: bool) -> Iterator[Message]:
    drift, capital = expected_drift(reserve), quantile(outlook.one_year) - outlook.opening_reserve
    counted = float(_unreserved(reserve)[0])  # by the formula too
    if abs(counted) > _MATERIAL * abs(capital) + 1e-9 * abs(reserve.ultimates).sum():
        yield Message(
            "case_reserves_develop",
            "Origins that are held at their case reserves are expected to develop by "
            f"{amount(counted)} in the next twelve months. That is in the one-year capital, and "
            "not in the reserve.",
        )
    drift -= counted
    if abs(drift) > _MATERIAL * abs(capital) + 1e-9 * abs(reserve.ultimates).sum():
        causes = " and ".join(cause for cause in _causes(reserve) if cause != "case_reserves")
        effect = "raises" if drift > 0 else "lowers"
        end = f"That {effect} the one-year capital." if simulated else "This method ignores that."
        yield Message(
            "rereserving_drifts",
            f"Even if the next twelve months go as expected, re-reserving with {causes} {effect} "
            f"the estimate by {rounded(abs(drift))}. {end}",
        )
    if not simulated and any(leg.ladder.fit.curve for leg in legs_in(reserve)):
        yield Message(
            "tail_curve_not_refitted",
            "This method takes the tail curve's factor as given. The simulations fit the curve "
            "again in each draw, and can show much more risk.",
        )


def judge_stability(reserve: Reserve, outlook: Outlook) -> Findings:
    rounding, signs = 1e-9 * float(abs(reserve.ultimates).sum()), []
    mean, sd, total = outlook.ultimate.mean, outlook.ultimate.sd, reserve.total
    total += float(_unreserved(reserve).sum())
    if mean is not None and abs(mean - total) > _MOST_DRIFT * abs(total) + rounding:
        signs.append(f"its mean is more than {_MOST_DRIFT:.0%} from the chain-ladder reserve")
    with suppress(NotApplicable):  # with no Mack error, the mean is the only yardstick
        if sd is not None and _beyond_yardstick((sd - rounding) / _MOST_SPREAD, reserve):
            signs.append(f"its standard deviation is over {_MOST_SPREAD:g} times Mack's")
    if sd is not None and (outlook.one_year.sd or 0.0) > _MOST_SPREAD * sd + rounding:
        signs.append(f"it varies over {_MOST_SPREAD:g} times as much in one year as to ultimate")
    text = f"The simulation is unstable: {' and '.join(signs)}. Do not rely on it."
    return Findings(failed_check("unstable", text) if signs else None, unstable=bool(signs))


def judge_capital(reserve: Reserve, outlook: Outlook, title: str) -> Iterator[Message]:
    """A long tail can set the capital, above all on a log scale, and leave the moments in range."""
    opening, signs = outlook.opening_reserve, []
    one_year, ultimate = (quantile(one) - opening for one in (outlook.one_year, outlook.ultimate))
    if not one_year > _LARGE_CAPITAL * opening > 0:
        return
    if one_year > _MOST_OF_ULTIMATE * ultimate > 0:
        signs.append(f"above its own figure to ultimate, {rounded(ultimate)}")
    with suppress(NotApplicable):
        if one_year > _MOST_ERRORS * (error := _yardstick(reserve)) > 0:
            signs.append(f"{one_year / error:,.0f} times Mack's standard error")
    if signs:
        yield failed_check(
            "unstable",
            f"{title} gives one-year capital of {rounded(one_year)}: {one_year / opening:,.1f} "
            f"times the reserve, and {' and '.join(signs)}. A few extreme draws set it. Do not "
            "rely on it; compare the other methods.",
        )


def _beyond_yardstick(spread: float, reserve: Reserve) -> bool:
    """The yardstick is no less than Mack's error, and takes longer to find."""
    return spread > errors_of(reserve).total and spread > _yardstick(reserve)


def _yardstick(reserve: Reserve) -> float:
    """Mack's error. Where a sigma is near zero by chance, the fault is not the other method's."""
    return errors_of(reserve).total + sum(understatement(leg.ladder) for leg in legs_in(reserve))
