"""The Minimum Capital Requirement (Articles 248 to 251 and Annex XIX)."""

from solvency.regulation.inputs import McrInputs
from solvency.regulation.law import Rules
from solvency.regulation.line import Lines, by_segment
from solvency.results.regulation import Mcr, McrLife, McrSegment


def minimum_capital(
    rules: Rules, inputs: McrInputs, lines: Lines, *, scr: float, unit: float
) -> Mcr | None:
    """None where the rules hold no MCR."""
    if rules.mcr is None or rules.mcr_factors is None:
        return None
    volumes = tuple(_volumes(key, members) for key, members in by_segment(lines).items())
    factors = rules.mcr_factors.segments
    non_life = sum(
        factors[volume.segment].provisions * volume.best_estimate
        + factors[volume.segment].premium * volume.written_premium
        for volume in volumes
    )
    life = None
    if inputs.life:
        life = sum(factor * getattr(inputs.life, kind) for kind, factor in rules.mcr.life)
    linear = non_life + (life or 0.0)
    floor, cap = rules.mcr.floor * scr, rules.mcr.cap * scr
    combined = min(max(linear, floor), cap)
    absolute = inputs.absolute_floor
    if absolute is None:
        assert rules.mcr_floors and inputs.undertaking  # refused on entry otherwise
        absolute = rules.mcr_floors.amounts[inputs.undertaking] / unit
    return Mcr(
        segments=volumes,
        linear_non_life=non_life,
        linear_life=life,
        linear=linear,
        floor=floor,
        cap=cap,
        combined=combined,
        absolute_floor=absolute,
        total=max(combined, absolute),
        life=McrLife(**dict(inputs.life)) if inputs.life else None,
    )


def _volumes(segment: str, lines: Lines) -> McrSegment:
    provisions = sum(line.best_estimate + (line.premium_provision.net or 0.0) for line in lines)
    written = sum(line.inputs.written_premium or 0.0 for line in lines)
    return McrSegment(
        segment=segment, best_estimate=max(0.0, provisions), written_premium=max(0.0, written)
    )
