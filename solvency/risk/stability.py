"""Whether a model's draws bear any likeness to the chain ladder they come from."""

from contextlib import suppress

from solvency.errors import NotApplicable
from solvency.models.base import Findings
from solvency.models.laws import Law
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.mack import mack_errors

_MOST_DRIFT = 0.2  # of the mean, as a share of the chain-ladder reserve
_MOST_SPREAD = 3.0  # of the standard deviation, as a multiple of Mack's


def judge_stability(fit: ChainLadder, ultimate: Law) -> Findings:
    rounding, signs = 1e-9 * float(abs(fit.ultimates).sum()), []
    mean, sd = ultimate.mean, ultimate.sd
    if mean is not None and abs(mean - fit.reserve) > _MOST_DRIFT * abs(fit.reserve) + rounding:
        signs.append(f"its mean is more than {_MOST_DRIFT:.0%} from the chain-ladder reserve")
    with suppress(NotApplicable):  # with no Mack error, the mean is the only yardstick
        if sd is not None and sd > _MOST_SPREAD * mack_errors(fit).total + rounding:
            signs.append(f"its standard deviation is over {_MOST_SPREAD:g} times Mack's")
    if not signs:
        return Findings(diagnostics={"unstable": False})
    return Findings(
        warnings=(f"The simulation is unstable: {' and '.join(signs)}. Do not rely on it.",),
        flags=("unstable",),
        diagnostics={"unstable": True},
    )
