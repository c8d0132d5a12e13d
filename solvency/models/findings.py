"""Putting together what several checks have found."""

from solvency.models.base import Findings


def merged(*parts: Findings) -> Findings:
    return Findings(
        warnings=tuple(warning for part in parts for warning in part.warnings),
        flags=tuple(flag for part in parts for flag in part.flags),
        diagnostics={key: value for part in parts for key, value in part.diagnostics.items()},
        exhibits=tuple(exhibit for part in parts for exhibit in part.exhibits),
    )
