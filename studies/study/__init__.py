"""A study file, what its sections are given and hand back, and the folder of its results."""
