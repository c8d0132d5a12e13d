"""A benchmark pattern in a sheet: where it lies, its ages and its shares."""
