"""One package for each section of a study file. Each reads settings, asks the library, and
lays out the result.
"""
