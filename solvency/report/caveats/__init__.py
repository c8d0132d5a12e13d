"""What the reader must be told about the figures, gathered once for every page."""
