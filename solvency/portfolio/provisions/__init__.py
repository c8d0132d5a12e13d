"""A line's technical provisions: from its reserve, its unearned premium and what is booked."""
