"""Priors for the line of life on the energy of a cycle."""

from nitinol.priors.prior import JUDGEMENT, Prior, group_scatter


def energy_priors(central_energy_MJ_per_m3: float) -> dict[str, Prior]:
    """Weak priors, with the life stated at an energy in the middle of the tests."""
    return {
        "life": Prior(
            2e4,
            3.0,
            "Life on the fitted line",
            "Any life that a strain-controlled test can reach.",
            JUDGEMENT,
            quantity="cycles",
            at_load=central_energy_MJ_per_m3,
        ),
        "slope": Prior(
            -3.0,
            0.8,
            "Slope 1/B of log life on log energy",
            "From a fixed total of energy, −1, to the steep lines of nearly elastic cycles.",
            JUDGEMENT,
        ),
        "scatter": Prior(
            0.5,
            0.7,
            "Standard deviation of ln life (1/shape for Weibull)",
            "Low-cycle lives scatter by a factor between 1.2 and 5.",
            JUDGEMENT,
        ),
        "life_between_groups": group_scatter(
            0.5, "life", "Lots and laboratories differ in low-cycle life by up to a factor of 3."
        ),
    }
