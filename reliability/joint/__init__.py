"""Metallography, fracture origins, hardness and fatigue lives in one posterior."""
