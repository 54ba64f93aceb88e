"""Data, Bayesian models, sampling, checks and risk.

The life models are here. Each physics model, and the device, has a sub-package of its own.
"""

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.reader import read_lives
from nitinol.reliability.data.lives.strain_table import read_strain_table
from nitinol.reliability.data.tables import FileOptions
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.life.assumptions import Assumption
from nitinol.reliability.life.laws import Basquin, CoffinManson, FatigueLimit, LifeModel, TwoMode
from nitinol.reliability.life.maximum_likelihood import maximum_likelihood
from nitinol.reliability.life.posterior import LifePosterior, fit
from nitinol.reliability.life.sensitivity import sensitivity
from nitinol.reliability.life.simulation import simulate
from nitinol.reliability.loading import load_posterior

__all__ = [
    "Assumption",
    "Basquin",
    "CoffinManson",
    "Criterion",
    "FatigueLimit",
    "FileOptions",
    "Finding",
    "InputError",
    "LifeModel",
    "LifePosterior",
    "Lives",
    "Sampling",
    "TwoMode",
    "fit",
    "load_posterior",
    "maximum_likelihood",
    "read_lives",
    "read_strain_table",
    "sensitivity",
    "simulate",
]
