"""The own funds that may cover each requirement (Article 82)."""

from solvency.regulation.inputs import OwnFunds
from solvency.regulation.law import OwnFundsRules
from solvency.results.regulation import Cover


def excess_restricted(law: OwnFundsRules, funds: OwnFunds) -> float:
    """Restricted Tier 1 beyond its limit, which counts as Tier 2."""
    share = law.restricted_share_of_tier_1
    return max(0.0, funds.tier_1_restricted - max(0.0, funds.tier_1) * share / (1 - share))


def scr_cover(law: OwnFundsRules, funds: OwnFunds, scr: float) -> Cover:
    tier_1, tier_2 = _basic_tiers(law, funds)
    lower = tier_2 + funds.tier_2_ancillary + min(funds.tier_3, law.scr_tier_3 * scr)
    return _cover(tier_1 + min(lower, law.scr_lower_tiers * scr), scr)


def mcr_cover(law: OwnFundsRules, funds: OwnFunds, mcr: float) -> Cover:
    tier_1, tier_2 = _basic_tiers(law, funds)
    return _cover(tier_1 + min(tier_2, law.mcr_tier_2 * mcr), mcr)


def _basic_tiers(law: OwnFundsRules, funds: OwnFunds) -> tuple[float, float]:
    excess = excess_restricted(law, funds)
    return funds.tier_1 + funds.tier_1_restricted - excess, funds.tier_2 + excess


def _cover(eligible: float, requirement: float) -> Cover:
    return Cover(eligible_own_funds=eligible, ratio=eligible / requirement if requirement else None)
