"""The triangle type, its shape and its plausibility."""
