"""Finite-element fields: tables of points, Abaqus field reports, and meshes with results."""
