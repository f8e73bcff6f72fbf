"""The adhesive between plate and patch, and where it has come loose. Lengths are in mm."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fracture.case.fields import Flag, Length, Positive, choice, number
from fracture.case.materials import NAMED, AdhesiveMaterial
from fracture.case.table import CaseTable
from fracture.core import units


class DisbondGrowth(CaseTable):
    """`half_height` grows by C dG^m a cycle, in `rate_unit`, with dG in N/mm.

    dG = (sqrt(G_max) - sqrt(G_min))^2, where each root has the sign of the bond's shear.
    """

    key: ClassVar[str] = "adhesive.disbond.growth"

    C: Positive = Field(description="the growth in one cycle at dG = 1 N/mm, which is 1 kJ/m^2")
    m: Annotated[float, number(above=0, at_most=25)] = Field(description="the exponent of dG")
    rate_unit: Annotated[
        str, BeforeValidator(lambda value: units.canonical(str(value), units.RATE))
    ] = Field(description='the unit of growth that C was fitted in, such as "mm/cycle"')

    @property
    def mm_per_rate_unit(self) -> float:
        """The growth in mm per cycle that a rate of 1 stands for."""
        return units.factor(self.rate_unit, units.RATE)


class Disbond(CaseTable):
    """A region with no bond: around each crack, or `at` each end of the patch.

    Without `half_width` it follows the crack's tips, or spans the patch's end. With `growth`,
    `half_height` is that at the start.
    """

    key: ClassVar[str] = "adhesive.disbond"
    _added: ClassVar[tuple[str, ...]] = ("at", "growth")

    shape: Annotated[Literal["strip", "ellipse"], choice("strip", "ellipse")] = Field(
        description='"strip" or "ellipse"'
    )
    half_height: Length = Field(
        description="its extent to either side of the crack, or in from each end of the patch"
    )
    half_width: Length | None = None
    at: Annotated[Literal["crack", "end"], choice("crack", "end")] = "crack"
    growth: DisbondGrowth | None = None

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        at_end = str(values.get("at")).strip().lower() == "end"
        return values | {"shape": "strip"} if at_end and not values.get("shape") else values

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.at == "end" and self.shape != "strip":
            raise self.refuse(
                "shape", 'a disbond at the patch\'s end (at = "end") is a strip. Remove the key.'
            )
        return self


class Adhesive(CaseTable):
    """The layer between plate and patch. If `cracked`, it cracks with the plate."""

    key: ClassVar[str] = "adhesive"

    thickness: Length
    cracked: Flag = True
    material: Annotated[AdhesiveMaterial, NAMED] = Field(description="a name, or { E = , nu = }")
    disbond: Disbond | None = None

    @property
    def parts_with_crack(self) -> bool:
        """Whether it is cracked or loose over a crack."""
        return self.cracked or (self.disbond is not None and self.disbond.at == "crack")
