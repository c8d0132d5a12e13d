"""Models of future payments, a family to a folder, and the registry of every method."""
