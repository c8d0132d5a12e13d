"""Every method by name. A module is imported only when its method is used."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, cast

from solvency.errors import InputError
from solvency.schema import nearest

if TYPE_CHECKING:
    from solvency.models.base import Method


@dataclass(frozen=True)
class Entry:
    title: str
    home: str  # module:class, under solvency.models
    has_risk: bool = True  # False for a point estimate


METHODS = {
    "mack": Entry("Mack and Merz-Wüthrich", "mack:Mack"),
    "mack_bootstrap": Entry("Mack bootstrap", "mack_bootstrap:MackBootstrap"),
    "odp_bootstrap": Entry("ODP bootstrap", "odp_bootstrap:OdpBootstrap"),
    "rjmcmc": Entry("RJMCMC", "rjmcmc.model:Rjmcmc"),
    "lognormal_bootstrap": Entry("Lognormal bootstrap", "lognormal_bootstrap:LognormalBootstrap"),
    "bayes_lognormal": Entry("Bayesian lognormal", "bayes.lognormal:BayesLognormal"),
    "bayes_exponential": Entry("Bayesian exponential", "bayes.exponential:BayesExponential"),
    "robust": Entry("Robust model", "robust.model:Robust"),
    "calibrated": Entry("Calibrated", "calibrated.model:Calibrated"),
    "munich": Entry("Munich chain ladder", "munich:Munich", has_risk=False),
    "jab": Entry("JAB chain", "jab:Jab", has_risk=False),
}
DEFAULT_METHODS = ("mack", "mack_bootstrap", "odp_bootstrap", "rjmcmc", "calibrated")


def method_class(name: str) -> "type[Method]":
    if name not in METHODS:
        raise InputError(f"Unknown method {name!r}. {nearest(str(name), METHODS)}")
    module, attribute = METHODS[name].home.split(":")
    return cast("type[Method]", getattr(import_module(f"solvency.models.{module}"), attribute))
