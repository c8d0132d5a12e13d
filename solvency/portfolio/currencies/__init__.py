"""Lines in other currencies: their rates, their amounts and their curves."""
