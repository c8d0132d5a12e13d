# Rank correlations between the one-year results of two lines of one company, in CAS Schedule P:
# US lines over eleven years. They describe ordinary years, and not the tail.
# They give a sensitivity alone. The headline keeps the law's correlations, or the user's.
within_segment: 0.19
between_segments: 0.12
