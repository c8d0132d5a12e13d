"""The lines that take their claims from a listing."""
