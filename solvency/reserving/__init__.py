"""Closed forms, and the reserving method that is applied again in each simulated year."""
