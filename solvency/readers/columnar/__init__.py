"""Files of millions of rows, read by an embedded DuckDB."""
