"""The calibration section: its settings, and how a tensile fit is laid out."""
