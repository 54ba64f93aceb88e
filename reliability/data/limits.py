"""The largest input that the models take."""

MAX_SPECIMENS = 100_000
