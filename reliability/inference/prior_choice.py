"""The priors of a model that has one default set."""

from collections.abc import Iterable, Mapping

from nitinol.priors import Prior
from nitinol.reliability.inference.beliefs import with_beliefs
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.units import LoadKind


def revised_priors(
    defaults: Mapping[str, Prior], beliefs: Iterable[str], grouped: bool, kind: LoadKind = "strain"
) -> dict[str, Prior]:
    """The defaults that the data need, revised by the user's beliefs."""
    needed = {n: p for n, p in defaults.items() if grouped or not n.endswith("_between_groups")}
    return with_beliefs(needed, beliefs, kind)


def priors_of(draws: Draws) -> dict[str, Prior]:
    """The priors that gave these draws, as a ``Problem`` takes them."""
    return {
        name.rpartition("_")[0] if "_between_groups_" in name else name: prior
        for name, prior in draws.priors.items()
    }
