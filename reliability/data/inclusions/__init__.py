"""Measured inclusions: the typed sizes, and how a table of them is read."""
