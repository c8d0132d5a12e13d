"""The board's pages, one a file. They give facts; opinions come from the actuary."""
