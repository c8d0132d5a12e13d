"""Each of the actuary's choices, laid on the ages and dates of one triangle."""
