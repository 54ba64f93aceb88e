"""A simulated metal whose parts break point by point. It shares no code with the models.

Each point of a field has its own threshold of transformation, weaker in a larger point, and its own
inclusions, as many as its volume holds. A part breaks when its first point does. Nothing here is
the two-mode law, which only approximates what these specimens do.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri


@dataclass(frozen=True)
class Part:
    """Points with a volume in mm³, a place in mm, and strains as fractions."""

    volume: np.ndarray
    amplitude: np.ndarray
    mean: np.ndarray
    pre: np.ndarray
    place: np.ndarray
    copies: int = 1

    def at(self, amplitude, mean=None, pre=None):
        """Scaled so that its worst point has these strains."""
        worst = self.amplitude.argmax()
        wanted = {"amplitude": amplitude, "mean": mean, "pre": pre}
        scaled = {
            n: getattr(self, n) * x / getattr(self, n)[worst]
            for n, x in wanted.items()
            if x is not None
        }
        return replace(self, **scaled)


@dataclass(frozen=True)
class Metal:
    """The ``*_by_*`` are changes in ln equivalent amplitude for each 1 % of that strain."""

    threshold: float = 0.0072
    threshold_shape: float = 22.0
    inclusions_per_mm3: float = 2e5
    inclusion_strength: float = 0.0092
    inclusion_scatter: float = 0.18
    late_slope: float = 10.0
    plateau: float = 0.0078
    early_by_mean: float = -0.03
    late_by_mean: float = 0.03
    by_tensile_pre: float = -0.01
    by_compressive_pre: float = 0.02

    def lives(self, part, rng):
        """The life of one such part. Its copies are as many further chances for each point."""
        early, late, volume = self._loads(part)
        transforms = rng.exponential(size=len(volume)) < self._thresholds(early, volume)
        quick = 2e4 * (early / 0.01) ** -2.6 * rng.lognormal(0, 0.35)
        rank = rng.exponential(size=len(volume)) / (self.inclusions_per_mm3 * volume)
        weakest = self.inclusion_strength * np.exp(
            self.inclusion_scatter * ndtri(np.minimum(rank, 1))
        )
        slow = 1e8 * (weakest / late) ** self.late_slope
        return min(quick[transforms].min(initial=np.inf), slow.min())

    def risk(self, part, cycles, patient_scatter=0.0):
        """The probability of fracture, for lives well past those of transforming points."""
        scores, weights = np.polynomial.hermite_e.hermegauss(61 if patient_scatter else 1)
        risks = []
        for score in scores:
            early, late, volume = self._loads(
                replace(part, amplitude=part.amplitude * np.exp(patient_scatter * score))
            )
            needed = np.log(
                late * (cycles / 1e8) ** (1 / self.late_slope) / self.inclusion_strength
            )
            weak = self.inclusions_per_mm3 * volume * ndtr(needed / self.inclusion_scatter)
            risks.append(-np.expm1(-np.sum(weak + self._thresholds(early, volume))))
        return float(np.average(risks, weights=weights))

    def strength(self, part, cycles, risk, patient_scatter=0.0):
        """The peak amplitude at which a part has this risk."""
        from scipy.optimize import brentq

        return brentq(lambda x: self.risk(part.at(x), cycles, patient_scatter) - risk, 1e-4, 0.02)

    def _thresholds(self, load, volume):
        return volume / 1e-3 * (load / self.threshold) ** self.threshold_shape

    def _loads(self, part):
        crimped = np.where(part.pre > 0, self.by_tensile_pre, self.by_compressive_pre) * np.abs(
            part.pre
        )
        early = part.amplitude * np.exp(100 * (crimped + self.early_by_mean * np.abs(part.mean)))
        late = part.amplitude * np.exp(
            100 * (crimped + self.late_by_mean * np.maximum(part.mean, 0))
        )
        return early, np.minimum(late, self.plateau), part.copies * part.volume


def half_strut(length, width, thickness, along=12, across=8):
    """A cantilever in bending. Its compressed side is stiffer, and so is strained less.

    Elements are finer toward the root and the edges. Its peak strains are 1.
    """
    x_edges = length * np.linspace(0, 1, along + 1) ** 1.6
    y_edges = width / 2 * np.sin(np.linspace(-1, 1, across + 1) * np.pi / 2)
    x, y = (a.ravel() for a in np.meshgrid(*((e[1:] + e[:-1]) / 2 for e in (x_edges, y_edges))))
    volume = thickness * np.outer(np.diff(y_edges), np.diff(x_edges)).ravel()
    bent = (1 - x / length) * y * np.where(y > 0, 1.0, 0.88)
    bent = bent / bent.max()
    # Past the plateau, strain gathers at the root.
    gathered = np.sign(bent) * np.abs(bent) ** 1.3
    return Part(volume, np.abs(bent), gathered, gathered, np.column_stack([x, y, 0 * x]))


def diamond():
    """An eighth of a diamond specimen."""
    return replace(half_strut(2.0, 0.25, 0.25), copies=8)


def ring(struts=12, rings=4, radius=4.0):
    """One ring of a stent in a vessel that pulses more on one side."""
    half, parts = half_strut(1.5, 0.2, 0.2, 8, 6), []
    pitch = 2 * np.pi * radius / struts
    tilt = np.arcsin(pitch / 3.0)
    for strut in range(struts):
        for end in (0, 1):
            x, y = half.place[:, 0], half.place[:, 1]
            along, side = (3.0 - x, -y) if end else (x, y)
            lean = 1 - 2 * (strut % 2)
            angle = (strut * pitch + along * np.sin(tilt) - lean * side * np.cos(tilt)) / radius
            height = lean * (along - 1.5) * np.cos(tilt) + side * np.sin(tilt)
            place = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])
            pulse = 0.85 + 0.15 * np.cos(2 * np.pi * (strut + end) / struts)
            parts.append(replace(half, amplitude=pulse * half.amplitude, place=place))
    names = ("volume", "amplitude", "mean", "pre", "place")
    return Part(*(np.concatenate([getattr(p, n) for p in parts]) for n in names), copies=rings)


def diamond_strains(amplitude_mm, mean_mm):
    """The specimen's peak strain amplitude and mean strain. Neither is proportional to its load."""
    softened = 1 + 0.12 * mean_mm
    return 0.04 * amplitude_mm * softened * (1 + 0.8 * amplitude_mm), 0.02 * mean_mm * (
        1 + 0.25 * mean_mm
    )


def tested(metal, parts, runouts, rng):
    """Each part's count when its test ended, and whether it had broken."""
    lives = np.array([metal.lives(part, rng) for part in parts])
    return np.minimum(lives, runouts), lives < runouts
