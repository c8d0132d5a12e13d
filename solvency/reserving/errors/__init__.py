"""Mack's and Merz-Wüthrich's errors: in closed form, and by shocks."""
