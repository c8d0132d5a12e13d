"""The Bayesian lognormal and exponential models of the 2011 dissertation."""
