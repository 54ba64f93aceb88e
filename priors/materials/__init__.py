"""Published constants, one module for each paper.

Each is a `Published`: its `value` is ready for `nitinol.mechanics`, and its `source` and `scope`
say where it comes from and what it covers. They describe those authors' material, not yours.
"""

from nitinol.priors.materials import (
    auricchio2016,
    bagheri2022,
    mahtabi2016,
    sgambitterra2021,
    weaver2023,
)
from nitinol.priors.materials.published import Published

__all__ = [
    "Published",
    "auricchio2016",
    "bagheri2022",
    "mahtabi2016",
    "sgambitterra2021",
    "weaver2023",
]
