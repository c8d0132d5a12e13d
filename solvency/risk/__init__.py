"""One line, from a model's payments to its outlook and risk measures; and the copula."""
