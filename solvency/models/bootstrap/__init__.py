"""The bootstraps of Mack's model and of the over-dispersed Poisson."""
