"""The ``[inclusions]`` section: how large the largest inclusions are."""
