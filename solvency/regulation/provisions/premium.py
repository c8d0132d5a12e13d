"""The premium provision: claims and expenses on cover still to run, less premium still to come."""

from solvency.regulation.inputs import LineInputs
from solvency.results.provisions import GrossToNet


def premium_provision(inputs: LineInputs, discount_factor: float) -> GrossToNet:
    """Booked amounts win. `discount_factor` is the average one of the claims on unearned premium.

    A calculated gross amount never stands beside a booked net one: the gap between two valuations
    would pass for a recoverable.
    """
    gross, net, unearned = inputs.gross_premium_provision, inputs.premium_provision, inputs.unearned
    if unearned and net is None:
        claims = unearned.claims * discount_factor
        if gross is None:
            gross = claims + unearned.expenses - unearned.receivable
        net = gross - (unearned.ceded or 0.0) * claims
    return GrossToNet.of(gross, net)
