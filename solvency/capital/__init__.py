"""From lines to totals: like for like, dependence and what-ifs."""
