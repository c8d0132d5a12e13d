"""Figures that must add up, as the pack and the terminal both lay them out."""
