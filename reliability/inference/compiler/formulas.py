"""PyTensor's scalar operations as code: each one's formula, then its derivative by each operand."""

FORMULAS: dict[str, tuple[str, ...]] = {
    "Add": ("{0} + {1}", "1", "1"),
    "Sub": ("{0} - {1}", "1", "-1"),
    "Mul": ("{0} * {1}", "{1}", "{0}"),
    "TrueDiv": ("{0} / {1}", "1.0 / {1}", "-{y} / {1}"),
    "Neg": ("-{0}", "-1"),
    "Sqr": ("{0} * {0}", "2.0 * {0}"),
    "Pow": ("{0} ** {1}", "{1} * {0} ** ({1} - 1.0)", "{y} * log({0})"),
    "Sqrt": ("sqrt({0})", "0.5 / {y}"),
    "Exp": ("exp({0})", "{y}"),
    "Expm1": ("expm1({0})", "exp({0})"),
    "Log": ("log({0})", "1.0 / {0}"),
    "Log1p": ("log1p({0})", "1.0 / (1.0 + {0})"),
    "Abs": ("abs({0})", "select({0} < 0.0, -1.0, 1.0)"),
    "Maximum": ("max({0}, {1})", "{0} >= {1}", "{0} < {1}"),
    "Minimum": ("min({0}, {1})", "{0} <= {1}", "{0} > {1}"),
    "Clip": ("min(max({0}, {1}), {2})", "{y} == {0}", "{0} < {1}", "{0} > {2}"),
    "Switch": ("select({0}, {1}, {2})", "", "{0} != 0", "{0} == 0"),
    "LT": ("{0} < {1}",),
    "LE": ("{0} <= {1}",),
    "GT": ("{0} > {1}",),
    "GE": ("{0} >= {1}",),
    "EQ": ("{0} == {1}",),
    "NEQ": ("{0} != {1}",),
    "AND": ("{0} & {1}",),
    "OR": ("{0} | {1}",),
    "Invert": ("not {0}",),
}

PREAMBLE = '''"""Generated from a PyMC model by nitinol-reliability. It is safe to delete."""

from math import exp, expm1, inf, log, log1p, sqrt

import numpy as np
from numba import carray

from nitinol.reliability.inference.compiler.runtime import (
    add_scaled, all_finite, at_address, log_add, log_normal_cdf, rescale, reweigh, select,
)

'''
LANES_PREAMBLE = """from nitinol.reliability.inference.compiler import lane_runtime
from nitinol.reliability.inference.compiler.lanes import in_every_lane, load, store

"""
