"""The tables of the chosen reserve, each figure with the formula that gives it."""
