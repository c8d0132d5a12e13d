"""The reserve that `select` and `additions` make of several methods."""
