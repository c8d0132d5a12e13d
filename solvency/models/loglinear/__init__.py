"""Regressions on log increments: one bootstrap and two Bayesian models."""
