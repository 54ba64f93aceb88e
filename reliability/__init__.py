"""Data, Bayesian models, sampling, checks and risk."""
