"""The two ways in which a model declines to give a number."""


class UnphysicalInput(ValueError):
    """A quantity lies outside the range in which it has a meaning. The message names it."""


class NoSolution(ValueError):
    """Every input is physical, but the model has no answer for them together."""
