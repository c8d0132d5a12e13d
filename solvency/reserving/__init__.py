"""A line's book and its checks, its development under judgement, and its reserve."""
