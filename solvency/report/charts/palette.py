"""Okabe and Ito's colours, each with one meaning."""

MODEL = "#0072B2"
MODEL_LIGHT = "#9CC8E3"
MODEL_PALE = "#DCECF6"
FORMULA = "#E69F00"
ADVERSE = "#D55E00"
FAVOURABLE = "#009E73"
PRIOR = "#8C949C"
INK = "#1D2733"
GRID = "#E3E7EB"

# For series that mean none of the above.
SERIES = (MODEL, INK, "#56B4E9", "#CC79A7", FAVOURABLE, PRIOR)
DASHES = ("", "6 3", "2 2", "8 2 2 2")
