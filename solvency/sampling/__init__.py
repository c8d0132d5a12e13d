"""Random streams, variates and distributions, and the threads or cluster that draw them."""
