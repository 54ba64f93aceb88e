"""What a fatigue analysis needs from a finite-element result."""

from nitinol.mechanics.strain_fields.richardson import MeshConvergence, mesh_convergence
from nitinol.mechanics.strain_fields.tensor_method import AlternatingAndMean, alternating_and_mean
from nitinol.mechanics.strain_fields.transformed import transformed_size

__all__ = [
    "AlternatingAndMean",
    "MeshConvergence",
    "alternating_and_mean",
    "mesh_convergence",
    "transformed_size",
]
