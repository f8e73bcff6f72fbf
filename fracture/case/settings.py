"""The loads, the numerical settings and the inputs of an assessment."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fracture.case.attachment import File
from fracture.case.fields import (
    BearingStress,
    Face,
    Flag,
    Length,
    Positive,
    ShearStrain,
    Strain,
    Strength,
    Stress,
    TemperatureChange,
    choice,
    number,
)
from fracture.case.load_cases import LoadCase, check_names
from fracture.case.parts import entries
from fracture.case.table import CaseTable, shown
from fracture.core import units
from fracture.core.errors import InputError

_HOTTER = "It is how much hotter the disc was than the rest of the plate, so it is positive."


class LocalCure(CaseTable):
    """While the patch cured, a disc about its centre was `rise` kelvin hotter than the rest."""

    key: ClassVar[str] = "load.local_cure"

    radius: Length = Field(description="that of the heated disc, which must hold the patch")
    rise: Annotated[float, number(units.TEMPERATURE, at_least=0, below=2e3, advice=_HOTTER)] = (
        Field(description="how much hotter the disc was than the rest of the plate")
    )


class Load(CaseTable):
    """The loads at the peak of the cycle, in MPa; all but the temperature vary in phase.

    `max_stress` is the force over the plate's gross section. A positive `bending_stress` puts the
    top face in tension. `temperature_change` is service minus stress-free, in kelvin.
    `bearing_stress` is that of a pin in a hole crack's own hole: its force over 2 r t.
    `shear_stress` is sigma_xy on all four edges.
    """

    key: ClassVar[str] = "load"
    _added: ClassVar[tuple[str, ...]] = ("bearing_stress", "shear_stress", "local_cure")

    max_stress: Stress = Field(description="the peak force over the plate's gross section")
    ratio: Annotated[float, number(at_least=-1e6, at_most=1e6)] | None = None
    grips: Annotated[Literal["clamped", "free"], choice("clamped", "free")] = "clamped"
    spectrum: File | None = None
    flights_per_pass: Positive | None = None
    hours_per_pass: Positive | None = None
    transverse_stress: Stress = 0.0
    bending_stress: Stress = 0.0
    bearing_stress: BearingStress = 0.0
    shear_stress: Stress = 0.0
    temperature_change: TemperatureChange = 0.0
    local_cure: LocalCure | None = None

    @model_validator(mode="after")
    def _cycles(self) -> Self:
        self.only_one_of("ratio", "spectrum")
        if self.spectrum is None:
            self.forbid(["flights_per_pass", "hours_per_pass"], "without load.spectrum")
        if self.ratio is None:
            return self
        if self.ratio == 1:
            raise self.refuse(
                "ratio", "the load would not vary. Give the valley over the peak, such as 0.1."
            )
        if self.ratio * self.max_stress > self.max_stress:
            raise self.refuse(
                "ratio",
                f"the peak, load.max_stress = {self.max_stress:g} MPa, would lie below the valley, "
                f"{self.ratio * self.max_stress:g} MPa. The ratio is valley over peak: set it "
                f"{'below' if self.max_stress > 0 else 'above'} 1.",
            )
        if self.ratio > 1 and self.max_stress == 0 and (self.bending_stress or self.shear_stress):
            raise self.refuse("ratio", "the peak would lie below the valley. Set it below 1.")
        return self


class Analysis(CaseTable):
    """How the case is solved. `max_advance` is the largest advance of one step, in mm.

    A through crack turns as the load leads it, unless `path` is "straight". It then keeps its line,
    and the law sees K_I alone. With `contact`, a crack's faces cannot overlap.
    """

    key: ClassVar[str] = "analysis"
    _added: ClassVar[tuple[str, ...]] = ("path", "contact")

    nonlinear: Flag = True
    accuracy: Annotated[
        Literal["draft", "standard", "fine"], choice("draft", "standard", "fine")
    ] = "standard"
    stepping: Annotated[Literal["controlled", "explicit"], choice("controlled", "explicit")] = (
        "controlled"
    )
    max_advance: Length | None = None
    path: Annotated[Literal["free", "straight"], choice("free", "straight")] = "free"
    contact: Flag = False


def _constants(value: object) -> dict[str, float | str]:
    if not isinstance(value, Mapping) or not value:
        raise InputError("this must be a table that names an S-N model and gives its constants.")
    for name, item in value.items():
        numeric = isinstance(item, int | float) and not isinstance(item, bool)
        if not (isinstance(item, str | bool) or numeric and -math.inf < item < 1e300):
            raise InputError(f"{name} = {shown(item)} must be a finite number or a word.")
    return {str(k): str(v) if isinstance(v, str | bool) else float(v) for k, v in value.items()}


SNConstants = Annotated[dict[str, float | str], BeforeValidator(_constants)]


class Assessment(CaseTable):
    """The inputs of `assess`. A check whose allowable is left out is not assessed.

    `log_C_deviation` is the standard deviation of log10 C. Peak stresses and strains are averaged
    over `averaging_length`. `adhesive_shear_yield` is no allowable: past it, an elastic bond is
    flagged. `design_a` is the length of the crack with which the checks are made. `service_life`
    is the cycles for which the fatigue checks must hold; by default, those that the crack takes.
    """

    key: ClassVar[str] = "assessment"
    _added: ClassVar[tuple[str, ...]] = ("plate_sn", "service_life", "cases")

    limit_stress: Strength | None = None
    detectable_a: Length | None = None
    design_a: Length | None = None
    inspection_face: Face = "bottom"
    scatter_factor: Annotated[float, number(at_least=1)] = 2.0
    log_C_deviation: Annotated[float, number(at_least=0, at_most=2)] | None = None
    averaging_length: Length | None = None
    adhesive_shear_strain: ShearStrain | None = None
    adhesive_shear_yield: Strength = 30.0
    adhesive_peel: Strength | None = None
    patch_strain: Strain | None = None
    patch_sn: SNConstants | None = None
    plate_sn: SNConstants | None = None
    service_life: Positive | None = None
    cases: tuple[LoadCase, ...] = ()

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        check_names(cases := entries(LoadCase.key, values.get("cases")))
        return values | {"cases": cases}
