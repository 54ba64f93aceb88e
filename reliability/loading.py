"""Opening a saved posterior that predicts lives, whichever model it holds."""

from os import PathLike

from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.posterior import read_stored
from nitinol.reliability.life.posterior import LifePosterior

_OTHER_KINDS = {
    "crack": (
        ": it needs a flaw to start from",
        ". With a field of stresses, this one gives a device's tolerable flaws",
    ),
    "dang-van": (
        ": it holds for one life and one size of specimen",
        ". A device takes this one beside it, as 'dang_van'",
    ),
    "energy": (
        ": it needs each point's stress-strain loop, which a field does not hold",
        " of the same tests",
    ),
    "inclusions": (
        ": it holds sizes and no lives",
        ". A device also takes this one beside a crack fit, as 'inclusions'",
    ),
    "msf": (": it ends at its threshold, below which most of a device lies", " of the same tests"),
}


def load_posterior(path: str | PathLike[str]) -> LifePosterior:
    """Open a saved life or joint posterior.

    Parameters
    ----------
    path
        The posterior's file, or a results folder.

    Returns
    -------
    LifePosterior
        The fit as it was saved. That of a joint fit is a ``JointPosterior``.
    """
    stored = read_stored(path)
    if stored.kind == "life":
        return LifePosterior.restore(stored)
    if stored.kind == "joint":
        # Few users have a joint fit, so the others do not wait for its imports.
        from nitinol.reliability.joint.posterior import JointPosterior

        return JointPosterior.restore(stored)
    raise refusal(stored.kind, str(path))


def refusal(kind: str, file: str | None = None) -> InputError:
    """Why a posterior of this kind gives no life at a load, and what it can do."""
    reason, remedy = _OTHER_KINDS.get(kind, ("", ""))
    problem = f"This is a posterior of the kind '{kind}', which gives no life at a load{reason}."
    return InputError(problem, f"Give the results of a life or joint fit{remedy}.", file=file)
