"""Opening a saved posterior that predicts lives, whichever model it holds."""

from os import PathLike

from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.posterior import read_stored
from nitinol.reliability.life.posterior import LifePosterior


def load_posterior(path: str | PathLike[str]) -> LifePosterior:
    """The life or joint posterior in a file, or in a results folder."""
    stored = read_stored(path)
    if stored.kind == "life":
        return LifePosterior.restore(stored)
    if stored.kind == "joint":
        from nitinol.reliability.joint.posterior import JointPosterior

        return JointPosterior.restore(stored)
    problem = f"This is a posterior of the kind '{stored.kind}', which gives no life at a load."
    raise InputError(problem, "Give the results of a life fit.", file=str(path))
