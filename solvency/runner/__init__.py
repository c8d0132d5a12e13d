"""From a portfolio to results and the run folder."""
