"""Ranges that allow for model error, fitted to what happened to real reserves."""
