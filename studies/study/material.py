"""A constitutive law in a study file: a published one by name, or the user's own constants."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from nitinol.mechanics.constitutive.laws import Law
from nitinol.priors.materials import auricchio2016, weaver2023
from nitinol.reliability.data.tensile import parse_temperature
from nitinol.reliability.errors import InputError
from nitinol.reliability.material import law_as_dict, law_from_dict
from nitinol.studies.study.settings import Section, Strain, Stress

_PUBLISHED: dict[str, Law] = {
    "weaver2023": weaver2023.LAW.value,
    "auricchio2016": auricchio2016.LAW.value,
}
Kelvin = Annotated[
    float,
    BeforeValidator(lambda value: parse_temperature(value) if isinstance(value, str) else value),
]


class Material(Section):
    """``material = "weaver2023"``, or a table of constants, which may revise a published law."""

    published: Literal["weaver2023", "auricchio2016"] | None = None
    law: Literal["superelastic", "souza-auricchio"] | None = None
    austenite_modulus_MPa: Stress | None = None
    martensite_modulus_MPa: Stress | None = None
    transformation_strain: Strain | None = None
    loading_start_MPa: Stress | None = None
    loading_end_MPa: Stress | None = None
    unloading_start_MPa: Stress | None = None
    unloading_end_MPa: Stress | None = None
    compression_start_MPa: Stress | None = None
    reference_temperature_K: Kelvin | None = None
    loading_slope_MPa_per_K: float | None = None
    unloading_slope_MPa_per_K: float | None = None
    hardening_MPa: Stress | None = None
    elastic_radius_MPa: Stress | None = None
    slope_MPa_per_K: float | None = None
    transformation_temperature_K: Kelvin | None = None
    poisson_ratio: float | None = None
    temperature_K: Kelvin | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, written: Any) -> Any:
        return {"published": written} if isinstance(written, str) else written

    @model_validator(mode="after")
    def _is_whole(self) -> "Material":
        self.build()
        return self

    def build(self) -> Law:
        """The law that these settings describe."""
        given = self.model_dump(exclude_none=True, exclude={"published"})
        base = law_as_dict(_PUBLISHED[self.published]) if self.published else {}
        if base and given.get("law", base["law"]) != base["law"]:
            raise InputError(f"'{self.published}' is a {base['law']} law.", "Leave out 'law'.")
        return law_from_dict({"law": "superelastic"} | base | given)
