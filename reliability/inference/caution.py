"""Sampler settings for posteriors that are known to be awkward."""

from dataclasses import replace

from nitinol.reliability.inference.diagnostics import MAX_DRAWS, Sampling


def cautious(sampling: Sampling | None, target_accept: float, chain_factor: int = 1) -> Sampling:
    """The user's settings, with steps at least this careful and chains this many times as long."""
    asked = sampling or Sampling()
    return replace(
        asked,
        draws=min(chain_factor * asked.draws, MAX_DRAWS),
        target_accept=max(asked.target_accept, target_accept),
    )
