"""Solvency II: rule versions, standard formula, own parameters, risk margin, SCR and MCR."""
