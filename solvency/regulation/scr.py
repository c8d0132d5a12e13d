"""From premium and reserve risk to the Solvency Capital Requirement."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from solvency.regulation.inputs import Operational, PositionInputs
from solvency.regulation.law import Aggregation, OperationalRules
from solvency.results.regulation import Scr


def operational_risk(law: OperationalRules, inputs: Operational, bscr: float) -> float:
    """Article 204."""

    def with_growth(earned: float, prior: float) -> float:
        return earned + max(0.0, earned - law.growth_threshold * prior)

    premiums = law.premium * with_growth(inputs.earned_premium, inputs.prior_earned_premium)
    premiums += law.life_premium * with_growth(
        inputs.life_earned_premium, inputs.life_prior_earned_premium
    )
    provisions = law.provisions * max(0.0, inputs.technical_provisions)
    provisions += law.life_provisions * max(0.0, inputs.life_technical_provisions)
    basic = min(law.bscr_cap * bscr, max(premiums, provisions))
    return basic + law.unit_linked_expenses * inputs.unit_linked_expenses


def solvency_capital(
    law: Aggregation,
    operational_law: OperationalRules,
    inputs: PositionInputs,
    *,
    non_life_risk: float,
    health_risk: float,
) -> Scr:
    """Articles 87, 114, 144 and 145, given the two charges for premium and reserve risk."""
    non_life, non_life_saving = _joined(
        law.non_life, premium_reserve=non_life_risk, **inputs.non_life.model_dump()
    )
    nslt, nslt_saving = _joined(
        law.health_nslt, premium_reserve=health_risk, lapse=inputs.health.lapse
    )
    health, health_saving = _joined(
        law.health, nslt=nslt, slt=inputs.health.slt, catastrophe=inputs.health.catastrophe
    )
    others = {"market": inputs.market, "default": inputs.default, "life": inputs.life}
    modules, saving = _joined(law.bscr, **others, health=health, non_life=non_life)
    intangible = law.intangible_factor * inputs.intangible_assets
    bscr = modules + intangible
    operational = operational_risk(operational_law, inputs.operational, bscr)
    relief = inputs.technical_provisions_adjustment + inputs.deferred_tax_adjustment
    return Scr(
        non_life_premium_and_reserve=non_life_risk,
        non_life_catastrophe=inputs.non_life.catastrophe,
        non_life_lapse=inputs.non_life.lapse,
        non_life_diversification=non_life_saving,
        non_life=non_life,
        health_premium_and_reserve=health_risk,
        health_lapse=inputs.health.lapse,
        health_nslt_diversification=nslt_saving,
        health_nslt=nslt,
        health_slt=inputs.health.slt,
        health_catastrophe=inputs.health.catastrophe,
        health_diversification=health_saving,
        health=health,
        **others,
        diversification=saving,
        intangible=intangible,
        bscr=bscr,
        operational=operational,
        technical_provisions_adjustment=inputs.technical_provisions_adjustment,
        deferred_tax_adjustment=inputs.deferred_tax_adjustment,
        before_add_on=bscr + operational + relief,
        capital_add_on=inputs.capital_add_on,
        total=bscr + operational + relief + inputs.capital_add_on,
    )


def _joined(rows: Mapping[str, Sequence[float]], /, **parts: float) -> tuple[float, float]:
    """Capital joined by a correlation matrix, and what that takes off the plain sum."""
    amounts = np.array([parts[name] for name in rows])
    total = math.sqrt(amounts @ np.array(list(rows.values())) @ amounts)
    return total, total - float(amounts.sum())
