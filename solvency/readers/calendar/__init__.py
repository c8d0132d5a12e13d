"""Entries to origins, ages and diagonals."""
