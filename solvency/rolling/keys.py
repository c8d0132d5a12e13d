"""Which keys of the portfolio file a roll treats in which way. A new key is added here.

A pattern is a dotted path, in which `*` is any key or any entry of a list, and `a|b` is either.
"""

from collections.abc import Iterator
from typing import Any

from solvency.refusals import Location


def _under(parents: tuple[str, ...], *keys: str) -> tuple[str, ...]:
    return tuple(f"{parent}.{key}" for parent in parents for key in keys)


_LINE = ("lines.*",)
_CLAIMS = (*_LINE, "lines.*.net")  # where data are named
_FITS = (*_LINE, "lines.*.factors.paid|incurred")  # where factors are chosen

TRIANGLES = _under(_CLAIMS, "paid|incurred|case_reserves")
AMOUNTS_BY_ORIGIN = _under(_CLAIMS, "earned_premium|paid_to_date")
PRICE_INDEXES = _under(_LINE, "inflation.index")
TABLES = (*TRIANGLES, *AMOUNTS_BY_ORIGIN, *PRICE_INDEXES)  # a path, or `file` and its options
_SOURCES = (*TABLES, *_under(_FITS, "pattern"))  # a benchmark gains no new period
LISTING_FILES = ("claims.file", "claims.file.*")
FILES = (
    *LISTING_FILES,
    *_SOURCES,
    *_under((*_SOURCES, "discount", "lines.*.discount"), "file"),
    "report.logo|templates",
)
RANGES = (*TABLES, "claims")  # where a `range` with a last cell would cut off new data
TREATIES = _under(_LINE, "net.excess_of_loss")  # one layer, or a list

# Rewritten, since they count the triangle's columns or describe the old date.
STEPS = _under(_FITS, "selected_factors.*", "exclude.*.link_ratio")
CELLS = _under(_FITS, "exclude.*.cell")
TAILS = _under(_FITS, "tail")
EXPIRING = _under(_LINE, "elapsed")

# Kept, but a new origin is missing from them.
ORIGINS = _under(_LINE, "exposure.origins")
SELECT = _under(_LINE, "select")
BY_ORIGIN = (
    *AMOUNTS_BY_ORIGIN,
    *_under(_LINE, "exposure.loss_ratio"),
    *_under(("settings", "lines.*.settings"), "*.prior_ultimates"),
)

# Amounts in a list, each with the key beside it that says what it is for.
NAMED_AMOUNTS = {
    "lines.*.select.*": (("ultimate",), "origins"),
    "lines.*.additions.*": (("amount",), "name"),
    "lines.*.claims.set_aside.*": (("above", "uplift"), "name"),
}
# Listed for review only where they name a year or a quarter.
IF_DATED = ("claims.file|sheet", *_under(_LINE, "claims.where"))

# Every other key is listed for review, so one that nobody has thought about is not passed over.
TIMELESS = (
    "name|valuation_date|currency|unit|simulations|seed|methods|selected_method",
    "scale_other_methods",
    "claims.unit|columns|origin_period|development_period",
    "claims.range|decimal|day_first|encoding|separator|year_end",
    "dependence.copula|synchronous",
    "risk_adjustment",
    "solvency_position.mcr.undertaking",
    "report.status|locale|colour|logo|templates",
    *_under(
        _LINE,
        "name|segment|basis|scale_to_booked|selected_method|non_proportional_cover",
        "currency",
        "claims.first_origin.origin",
        "claims.set_aside.*.name|where",
        "exposure.method|origins|trend|decay",
        "select.*.origins|use",
        "additions.*.name",
        "usp.reserve_method|net_of_reinsurance|includes_expenses",
    ),
    *_under(
        _FITS,
        "exclude|latest_years|last_sigma|average|drop|pattern|pattern_weight",
        "tail.curve|years|fit_from|from_age",
    ),
)
TIMELESS_IF_BARE = _under(_LINE, "net", "claims.first_origin")  # `none`, and a label
# A method's settings are timeless but for these, which are amounts, rates or column numbers.
DATED_SETTINGS = ("prior_ultimates", "inflation_rate", "changepoint", "scale_until")
# Of a file's options, those that may choose one date's figures from it.
CHOOSERS = ("sheet", "where", "column", "columns")


def find(data: object, patterns: tuple[str, ...]) -> Iterator[tuple[Location, Any]]:
    """Each place that fits a pattern and is not empty, with its value."""
    for pattern in patterns:
        yield from _descend(data, pattern.split("."), ())


def fits(loc: Location, patterns: tuple[str, ...]) -> bool:
    return any(len(steps) == len(loc) for steps in _through(loc, patterns))


def leads_to(loc: Location, patterns: tuple[str, ...]) -> bool:
    """Whether a pattern names something below this place."""
    return any(len(steps) > len(loc) for steps in _through(loc, patterns))


def children(value: object) -> list[tuple[str | int, Any]]:
    if isinstance(value, dict):
        return list(value.items())
    return list(enumerate(value)) if isinstance(value, list) else []


def _through(loc: Location, patterns: tuple[str, ...]) -> Iterator[list[str]]:
    return (steps for pattern in patterns if all(map(_takes, steps := pattern.split("."), loc)))


def _takes(step: str, key: str | int) -> bool:
    return step == "*" or key in step.split("|")


def _descend(value: object, steps: list[str], loc: Location) -> Iterator[tuple[Location, Any]]:
    if steps:
        for key, child in children(value):
            if _takes(steps[0], key):
                yield from _descend(child, steps[1:], (*loc, key))
    elif value is not None:
        yield loc, value
