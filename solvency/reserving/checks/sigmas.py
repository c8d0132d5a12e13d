"""Sigmas that are near zero only because their few link ratios happen to coincide."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvency.arrays import Vector, quotient
from solvency.messages import Message, failed_check, listed
from solvency.reserving.checks.effect import amount
from solvency.reserving.development import Development
from solvency.reserving.errors.mack import rough_error
from solvency.reserving.factors import numbered, ratio_ends
from solvency.reserving.methods.chain_ladder import ChainLadder

_FEW_RATIOS = 3
_EARLIER = 3  # steps that a sigma is set against
_NEAR_ZERO = 0.2  # of the sigma that the steps before suggest
_UNDERSTATED = 2.0  # Mack's error on those sigmas, as a multiple of the one given


def understatement(reserve: ChainLadder) -> float:
    """Mack's error with such sigmas raised, less the error as it is."""
    raised = _raised_error(reserve)
    return 0.0 if raised is None else raised - rough_error(reserve)


def _raised_error(reserve: ChainLadder) -> float | None:
    """None where no sigma is near zero."""
    fit, sigmas = reserve.fit, _credible(reserve.fit)
    if (sigmas == fit.sigmas).all():
        return None
    roots = quotient(np.ones_like(sigmas), np.sqrt(np.abs(fit.steps.volumes)))
    errors = np.where(sigmas > fit.sigmas, sigmas * roots, fit.factor_errors)
    raised = replace(fit, steps=replace(fit.steps, sigmas=sigmas, errors=errors))
    return rough_error(reserve.refitted(raised))


def on_sigmas(reserve: ChainLadder) -> Iterator[Message]:
    raised = _raised_error(reserve)
    if raised and raised > _UNDERSTATED * (error := rough_error(reserve)):
        fit = reserve.fit
        steps = np.flatnonzero(_credible(fit) > fit.sigmas)
        sigmas = listed((f"{sigma:.2g}" for sigma in fit.sigmas[steps]), 3)
        yield failed_check(
            "sigma_near_zero",
            f"Mack's sigma is near zero at development {numbered(steps)} ({sigmas}), where it "
            f"rests on a few link ratios that nearly coincide. The standard error is "
            f"{amount(error)}, and would be {amount(raised)} with sigmas like the earlier "
            "ones. Set capital by a method that does not rest on them, such as the ODP bootstrap.",
        )


def _credible(fit: Development) -> Vector:
    """The sigmas, with those near zero raised to what the steps before suggest.

    The variance is taken to fall with the factor's growth, so a step with none needs no sigma.
    """
    sigmas, growth = fit.sigmas.copy(), np.abs(fit.factors - 1)
    counts = np.count_nonzero(ratio_ends(fit.triangle, fit.ratios_used)[0], axis=0)
    for step in np.flatnonzero(counts[1:] <= _FEW_RATIOS) + 1:
        earlier = slice(max(step - _EARLIER, 0), step)
        shares = np.minimum(quotient(growth[step], growth[earlier], 1.0), 1.0)
        suggested = np.median(sigmas[earlier] * np.sqrt(shares))
        if sigmas[step] < _NEAR_ZERO * suggested:
            sigmas[step] = suggested
    return sigmas
