"""Volume measures and geographic diversification (Article 116 and Annex III)."""

from solvency.regulation.law import Rules
from solvency.regulation.line import Lines, RegulatoryLine


def premium_volume(rules: Rules, lines: Lines, region: int | None = None) -> float:
    """Article 116(3). The larger of next and last year is taken after the lines are added up."""
    next_year = last_year = rest = 0.0
    for line in lines:
        share = _share(line, region, "premium")
        rest += share * (line.inputs.premium_volume or 0.0)
        if parts := line.inputs.premium:
            long_contracts = rules.future_premium.long_contract_weight * parts.future_long
            next_year += share * parts.next_year
            last_year += share * (parts.next_year if parts.capped else parts.last_year)
            rest += share * (parts.future_existing + parts.future_short + long_contracts)
    return max(next_year, last_year) + rest


def reserve_volume(lines: Lines, region: int | None = None) -> float:
    """Article 116(6). The floor at zero applies after the lines are added up."""
    return max(0.0, sum(_share(line, region, "reserve") * line.best_estimate for line in lines))


def diversification(rules: Rules, lines: Lines, *, premium: bool) -> float:
    """DIV of Annex III, for lines that all give their regions."""
    regions = sorted({region for line in lines for region in line.inputs.regions or ()})
    volumes = [
        reserve_volume(lines, region) + (premium_volume(rules, lines, region) if premium else 0.0)
        for region in regions
    ]
    total = sum(volumes)
    return sum((volume / total) ** 2 for volume in volumes) if total else 1.0


def _share(line: RegulatoryLine, region: int | None, part: str) -> float:
    if region is None:
        return 1.0
    shares = (line.inputs.regions or {}).get(region)
    return float(getattr(shares, part)) if shares else 0.0
