"""Every method scored against real outcomes."""
