"""The incurred triangle of a line that gives its payments and its case reserves."""

from dataclasses import replace

import numpy as np

from solvency.errors import InputError
from solvency.messages import Message, listed
from solvency.triangles.triangle import Triangle, extent, same_cells

_USUAL_IN_BALANCES = ("looks_incremental", "drop_to_zero")
_FEWEST_COLUMNS = 4  # for an origin's balance to have had time to fall


def incurred_from(paid: Triangle, balances: Triangle) -> tuple[Triangle, list[Message]]:
    """Paid plus the balances, and what there is to say of the balances."""
    if not same_cells(paid, balances):
        raise InputError(
            f"paid has {extent(paid)}, but the case reserves have {extent(balances)}. Give both "
            "for the same cells, with a balance of 0 where no claim is open."
        )
    found = [one for one in balances.messages if one.code not in _USUAL_IN_BALANCES]
    found += _slips(paid, balances)
    incurred = replace(balances, values=paid.values + balances.values, warnings=(), messages=())
    return incurred, [one.about("Case reserves") for one in found]


def _slips(paid: Triangle, balances: Triangle) -> list[Message]:
    values, oldest = balances.values, balances.latest_amounts[0]
    stays_up = len(paid.ages) >= _FEWEST_COLUMNS and oldest > 0.9 * np.nanmax(values[0]) > 0
    if stays_up and not (values < 0.99 * paid.values).any():
        text = (
            "They never fall below the amount paid, and do not run off. If the file holds paid "
            "plus case reserves, give it as `incurred`: here payments would count twice."
        )
        return [Message("case_reserves_look_incurred", text)]
    rows = np.flatnonzero((values < 0).any(axis=1))
    if 2 * len(rows) > len(values):
        text = (
            f"They turn negative for origin {listed((paid.origins[row] for row in rows), 5)}. Give "
            "the balance held at each date as a positive amount, and not its movement."
        )
        return [Message("case_reserves_negative", text)]
    return []
