"""Superelastic constants from one tensile test, the checks on them, and their Abaqus card."""
