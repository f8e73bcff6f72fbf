"""The further loads and days on which an assessment checks a repair."""

import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from fracture.case.fields import ShearStrain, Strain, Strength, Stress, TemperatureChange, number
from fracture.case.materials import AdhesiveMaterial, Expansion, Modulus, Poisson
from fracture.case.table import CaseError, CaseTable, shown
from fracture.core import units
from fracture.core.errors import InputError

LIMIT, ZERO_LOAD, VALLEY = "limit", "zero load", "valley"
"""The states that every assessment has"""

MAX_NAME = 60


class LoadCaseAdhesive(CaseTable):
    """The constants of the patch's adhesive that differ in one load case.

    With a `name` it is another material, which keeps none of the usual one's constants.
    """

    key: ClassVar[str] = "assessment.cases.adhesive"

    name: str | None = None
    E: Annotated[float, Modulus(least=10)] | None = None
    G: Annotated[float, Modulus(least=4)] | None = None
    nu: Poisson | None = None
    alpha: Expansion | None = None
    shear_yield: Annotated[float, number(units.STRESS, at_least=0.1)] | None = None

    @model_validator(mode="after")
    def _one_modulus(self) -> Self:
        self.only_one_of("E", "G")
        return self


def _adhesive(value: object) -> object:
    if isinstance(value, AdhesiveMaterial):
        return value.model_dump()
    if isinstance(value, Mapping) and "material" in value:
        raise CaseError(
            "assessment.cases.adhesive.material is not a key: a load case's adhesive holds the "
            "material's constants itself, as adhesive = { G = 790, shear_yield = 50 }."
        )
    return {"name": value} if isinstance(value, str) else value


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError('this must be a text in quotes, such as "cold, ultimate".')
    name = unicodedata.normalize("NFC", " ".join(str(value).split()))
    if not 0 < len(name) <= MAX_NAME or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise InputError(f"a name has 1 to {MAX_NAME} characters that can be printed.")
    if name.lower() in (LIMIT, ZERO_LOAD, VALLEY):
        raise InputError("every assessment has a state of this name already. Choose another.")
    return name


class LoadCase(CaseTable):
    """One more state in which the repair is checked. What it leaves out is the case's own.

    `stress` is the remote stress, in MPa, to which the peak loads are scaled: limit load by
    default. `temperature_change` is that day's temperature less the stress-free one. The other
    keys are the adhesive and the allowables of that day, `toughness` being in MPa sqrt(m).
    """

    key: ClassVar[str] = "assessment.cases"

    name: Annotated[str, BeforeValidator(_name)] = Field(description='such as "cold, ultimate"')
    stress: Stress | None = None
    temperature_change: TemperatureChange | None = None
    adhesive: Annotated[LoadCaseAdhesive, BeforeValidator(_adhesive)] | None = None
    adhesive_shear_strain: ShearStrain | None = None
    adhesive_shear_yield: Strength | None = None
    adhesive_peel: Strength | None = None
    patch_strain: Strain | None = None
    yield_strength: Strength | None = None
    toughness: Annotated[float, number(units.INTENSITY, above=0)] | None = None

    def changes(self) -> dict[str, Any]:
        """What its day changes in the model, by dotted key."""
        given = self.adhesive.model_dump(exclude_none=True) if self.adhesive else {}
        values = {f"adhesive.material.{name}": value for name, value in given.items()}
        if "name" in given:
            values = {"adhesive.material": given}
        if self.temperature_change is not None:
            values["load.temperature_change"] = self.temperature_change
        return values


def check_names(cases: tuple[LoadCase, ...]) -> None:
    names = [case.name.lower() for case in cases]
    for index, name in enumerate(names):
        if (first := names.index(name)) < index:
            raise CaseError(
                f"{LoadCase.key}.{index}.name = {shown(cases[index].name)}: "
                f"{LoadCase.key}.{first} has this name too, and a check names its worst case. "
                "Give each its own."
            )
