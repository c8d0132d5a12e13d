"""Benktander's method: Bornhuetter-Ferguson, with that method's own ultimate as the prior."""

import numpy as np

from solvency.reserving.book import Book
from solvency.reserving.development import Development
from solvency.reserving.methods.exposure import Mix, OnPremium
from solvency.reserving.methods.prior import loss_ratios


def benktander(book: Book, fit: Development) -> OnPremium:
    """That comes to trusting an origin's own claims as far as they are developed (Mack 2000)."""
    named = loss_ratios(book)[0].astype(np.float64)
    return OnPremium(book, fit, Mix(own=1 - named, benktander=named))
