"""Sgambitterra, Magarò, Niccoli, Furgiuele and Maletta 2021.

Fatigue crack growth in austenitic and martensitic NiTi: modeling and experiments.
"""

from nitinol.mechanics.crack import ParisLaw
from nitinol.priors.materials.published import Published

_SOURCE = "Sgambitterra et al. 2021"
_SCOPE = (
    "Long cracks in 0.5 mm ESE(T) specimens at 25 °C and R = 0.05, against effective ΔK of "
    "4.6 MPa√m and more; that is no threshold. The paper prints no units: mm/cycle is inferred."
)

PARIS_AUSTENITIC = Published(ParisLaw(1.4e-7, 2.53), _SOURCE, _SCOPE)
PARIS_MARTENSITIC = Published(ParisLaw(5.3e-9, 3.25), _SOURCE, _SCOPE)
