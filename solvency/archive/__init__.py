"""The run folder, its checksums and its record."""
