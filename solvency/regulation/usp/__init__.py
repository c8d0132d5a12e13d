"""Undertaking-specific parameters (Articles 218 to 220 and Annex XVII)."""
