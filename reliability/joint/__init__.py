"""Metallography, fracture origins, hardness and fatigue lives in one posterior."""

from nitinol.reliability.data.inclusions.in_specimens import joint_columns
from nitinol.reliability.joint.fitting import fit_joint
from nitinol.reliability.joint.posterior import JointPosterior

__all__ = ["JointPosterior", "fit_joint", "joint_columns"]
