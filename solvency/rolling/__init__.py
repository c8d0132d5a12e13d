"""A portfolio file carried forward to a later valuation date."""
