"""Adverse development covers (Articles 117(4) and 148(4)), from 30 January 2027."""

from solvency.regulation.inputs import AdverseDevelopmentCover
from solvency.regulation.law import Rules
from solvency.regulation.line import Lines


def segment_cover(lines: Lines) -> AdverseDevelopmentCover | None:
    return next(filter(None, (line.inputs.adverse_development_cover for line in lines)), None)


def why_no_credit(rules: Rules, cover: AdverseDevelopmentCover, sigma: float) -> str | None:
    if rules.adverse_development_cover is None:
        return f"the {rules.name} rules do not recognise one"
    if cover.nominal_best_estimate is None or cover.attachment is None:
        return None
    sigmas = rules.adverse_development_cover.attachment_limit_sigmas
    limit = cover.nominal_best_estimate * (1 + sigmas * sigma)
    # A cover written exactly at the limit must not fail on the rounding of that product.
    if cover.attachment > limit * (1 + 1e-12):
        return f"it attaches at {cover.attachment:,.10g}, above the limit of {limit:,.10g}"
    return None


def cover_factor(rules: Rules, cover: AdverseDevelopmentCover | None, sigma: float) -> float:
    """What multiplies the reserve sigma, given the Annex's `sigma`. It has no cap at 1."""
    law = rules.adverse_development_cover
    if cover is None or law is None or why_no_credit(rules, cover, sigma):
        return 1.0
    if cover.factor is not None:
        return cover.factor
    assert cover.nominal_best_estimate and cover.cover_size and cover.attachment is not None
    stress = law.stress_sigmas * sigma * cover.nominal_best_estimate
    recovery = min(cover.nominal_best_estimate + stress - cover.attachment, cover.cover_size)
    relief = recovery * cover.cession_share * law.prudence - cover.additional_premium
    return max(0.0, 1 - relief / stress)
