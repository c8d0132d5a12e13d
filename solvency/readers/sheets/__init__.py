"""Bytes to cells, and what an amount, a date or an age means."""
