"""Charts: a few SVG shapes, with every word and figure left to the page as ordinary text.

WeasyPrint sets text inside SVG one letter at a time, which is slow and breaks joined scripts, and
a browser shrinks it with the picture. Text kept outside wraps, falls back to other fonts and stays
readable on a phone.
"""
