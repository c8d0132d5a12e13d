"""Every method, declared once. A module is imported only when its method is used."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, cast

from solvency.errors import InputError
from solvency.messages import nearest

if TYPE_CHECKING:
    from solvency.models.base import Method
    from solvency.reserving.methods.estimate import Estimate


@dataclass(frozen=True)
class Entry:
    title: str
    home: str  # module:class
    description: str  # for the report's glossary
    has_risk: bool = True  # False for an `Estimate`, which `best_estimate` may then name
    default: bool = False  # run where a portfolio names no methods
    synchronous: bool = False  # lines can share its draws
    sample: int | None = None  # for a slow method, the windows that its back-test record rests on
    fitted: bool = False  # to the back-test's early years, so its record rests on the later ones
    # Under `scale_other_methods`, a line that it refuses enters its total on the selected method.
    takes_stand_ins: bool = False


METHODS = {
    "mack": Entry(
        "Mack and Merz-Wüthrich",
        "solvency.models.mack:Mack",
        "Formulas for the chain ladder's error, with a lognormal distribution around it.",
        default=True,
    ),
    "mack_bootstrap": Entry(
        "Mack bootstrap",
        "solvency.models.bootstrap.mack:MackBootstrap",
        "Simulates future claims by resampling the link ratios' residuals.",
        default=True,
        synchronous=True,
    ),
    "odp_bootstrap": Entry(
        "ODP bootstrap",
        "solvency.models.bootstrap.odp:OdpBootstrap",
        "Simulates future claims by resampling an over-dispersed Poisson model.",
        default=True,
        synchronous=True,
    ),
    "rjmcmc": Entry(
        "RJMCMC",
        "solvency.models.rjmcmc.model:Rjmcmc",
        "A Bayesian model that lets the data say where a smooth tail curve takes over.",
        default=True,
        sample=1000,
    ),
    "lognormal_bootstrap": Entry(
        "Lognormal bootstrap",
        "solvency.models.loglinear.bootstrap:LognormalBootstrap",
        "Resamples a regression on the logarithms of the increments.",
    ),
    "bayes_lognormal": Entry(
        "Bayesian lognormal",
        "solvency.models.loglinear.lognormal:BayesLognormal",
        "A Bayesian regression on the logarithms of the increments.",
        sample=250,
    ),
    "bayes_exponential": Entry(
        "Bayesian exponential",
        "solvency.models.loglinear.exponential:BayesExponential",
        "A Bayesian model in which increments are exponentially distributed.",
        sample=250,
    ),
    "robust": Entry(
        "Robust model",
        "solvency.models.robust.model:Robust",
        "A Bayesian model with heavy tails, so that outliers count for less.",
        sample=80,
    ),
    "calibrated": Entry(
        "Calibrated",
        "solvency.models.calibrated.model:Calibrated",
        "A range fitted to insurers' real outcomes, so that it allows for model error.",
        default=True,
        fitted=True,
        takes_stand_ins=True,
    ),
    "munich": Entry(
        "Munich chain ladder",
        "solvency.reserving.methods.munich:Munich",
        "A reserve that draws paid and incurred projections together. It has no range.",
        has_risk=False,
    ),
    "jab": Entry(
        "JAB chain",
        "solvency.reserving.methods.jab:Jab",
        "A reserve from paid development, adjusted by paid-to-incurred ratios. It has no range.",
        has_risk=False,
    ),
}
USUAL_METHOD = "mack_bootstrap"  # gives the headline, unless another is selected
DEFAULT_METHODS = tuple(name for name, entry in METHODS.items() if entry.default)


def method_class(name: str) -> "type[Method] | type[Estimate]":
    if name not in METHODS:
        raise InputError(f"Unknown method {name!r}. {nearest(str(name), METHODS)}")
    return cast("type[Method] | type[Estimate]", resolve_name(METHODS[name].home))
