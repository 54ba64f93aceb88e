"""The self-test: published and independently computed cases, run on this installation."""
