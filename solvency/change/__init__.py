"""The analysis of change: from one run to the next, a cause at a time."""
