"""Fatigue tests: the typed lives, and how a table of them is read."""
