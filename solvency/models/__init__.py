"""One stochastic model a file or folder."""
