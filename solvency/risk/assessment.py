"""From a method's outlook and findings to its result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from solvency.findings import Findings
from solvency.messages import Message, sentences
from solvency.models.outlook import Outlook
from solvency.results.method import MethodResult, OriginResult
from solvency.risk.measures import capital_quantile, measured, percentiles


@dataclass(frozen=True, eq=False)
class Assessment:
    """A result, with the distributions from which lines are joined. Those hold the draws."""

    result: MethodResult
    outlook: Outlook | None = None  # as modelled
    compared: Outlook | None = None  # discounted where there are rates; net on net triangles
    messages: tuple[Message, ...] = ()

    def saying(self, *messages: Message) -> Self:
        """With these messages in place of its own, and the warnings and flags that they make."""
        found = Findings(*messages)
        words = {"warnings": sentences(found.messages), "flags": found.flags}
        return replace(self, result=self.result.model_copy(update=words), messages=found.messages)


def reported(findings: Findings, **figures: Any) -> Assessment:
    result = MethodResult(diagnostics=findings.diagnostics, exhibits=findings.exhibits, **figures)
    return Assessment(result).saying(*findings.messages)


def assessed(
    findings: Findings,
    outlook: Outlook,
    discounted: Outlook | None,
    by_origin: Sequence[OriginResult],
    sds: Sequence[float | None],
    **others: Any,
) -> Assessment:
    """`sds` are those of each year's claims development result."""
    nominal, later = measured(outlook), map(capital_quantile, outlook.later_years)
    ultimate_sd, ratio = nominal.ultimate.sd, None
    if ultimate_sd and None not in sds:
        ratio = sum((sd / ultimate_sd) ** 2 for sd in sds if sd)
    found = reported(
        findings,
        reserve=outlook.central,
        cdr_sd_by_year=tuple(sds),
        cdr_value_at_risk_by_year=(nominal.one_year.value_at_risk, *later),
        cascade_variance_ratio=ratio,
        discounted=measured(discounted) if discounted else None,
        by_origin=tuple(by_origin),
        distributions=percentiles(outlook),
        **dict(nominal) | others,
    )
    return replace(found, outlook=outlook, compared=discounted or outlook)
