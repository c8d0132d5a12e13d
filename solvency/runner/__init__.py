"""`run`, `assess` and `verify`, which assemble results from the other packages."""
