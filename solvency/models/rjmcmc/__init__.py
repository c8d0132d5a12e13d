"""Reversible-jump MCMC: Verrall and Wüthrich (2012), extended by Gremillet and others (2013)."""
