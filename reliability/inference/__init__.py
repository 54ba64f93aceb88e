"""What every Bayesian model shares: definition, compiling, sampling, checking and storage."""
