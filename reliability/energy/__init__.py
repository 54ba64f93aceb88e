"""Life from the total energy of a cycle, and its comparison with the mean-stress models."""
