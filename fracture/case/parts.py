"""The parts of which a panel may have several: stringers and holes. Lengths are in mm."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from fracture.case.fields import BearingStress, Coordinate, Face, Length
from fracture.case.geometry import Crack
from fracture.case.load_cases import LoadCase
from fracture.case.materials import AdhesiveMaterial, PlateMaterial
from fracture.case.table import CaseError, CaseTable, shown, standing_at


def _material_at(table: type[CaseTable], place: str) -> BeforeValidator:
    """Return the validator of a material, or its name, at another place than its usual one."""

    def read(value: object) -> object:
        with standing_at(table, place):
            given = {"name": value} if isinstance(value, str) else value
            if isinstance(given, Mapping):
                return table(**{str(name): item for name, item in given.items()})
            return given

    return BeforeValidator(read)


class Flange(CaseTable):
    """The part of a stringer that lies on the plate."""

    key: ClassVar[str] = "stringers.flange"

    width: Length = Field(description="the full width, along x")
    thickness: Length


class Web(CaseTable):
    """The part of a stringer that stands on the middle of its flange."""

    key: ClassVar[str] = "stringers.web"

    height: Length = Field(description="its height beyond the flange")
    thickness: Length


class Bond(CaseTable):
    """The layer between the plate and a stringer's flange. It cracks with the plate."""

    key: ClassVar[str] = "stringers.bond"

    thickness: Length
    material: Annotated[
        AdhesiveMaterial, _material_at(AdhesiveMaterial, "stringers.bond.material")
    ] = Field(description="a name, or { E = , nu = }")


class Stringer(CaseTable):
    """A metal stiffener, bonded along y for the plate's whole length. It never cracks.

    Without a `web` it is a strap. On a curved plate it is a frame.
    """

    key: ClassVar[str] = "stringers"

    x: Coordinate = Field(description="the place of the flange's middle")
    face: Face = "bottom"
    material: Annotated[PlateMaterial, _material_at(PlateMaterial, "stringers.material")] = Field(
        description="a name, or { E = , nu = }"
    )
    flange: Flange = Field(description="{ width = , thickness = }")
    web: Web | None = None
    bond: Bond = Field(description="{ thickness = , material = }")

    @property
    def span(self) -> tuple[float, float]:
        """The x of the flange's two edges."""
        return self.x - self.flange.width / 2, self.x + self.flange.width / 2

    @model_validator(mode="after")
    def _web_on_flange(self) -> Self:
        if self.web and self.web.thickness > self.flange.width:
            raise self.web.refuse(
                "thickness",
                "the web is wider than the flange that it stands on. Keep it to "
                f"stringers.flange.width = {self.flange.width:g} mm.",
                "mm",
            )
        return self


class Hole(CaseTable):
    """A hole through the plate, with no crack of its own.

    `bearing_stress` is a pin's force over 2 r t, in MPa at the peak. The pin pushes towards +y.
    """

    key: ClassVar[str] = "holes"

    x: Coordinate = Field(description="the place of its centre, from the plate's centre")
    y: Coordinate = Field(description="the place of its centre, from the plate's centre")
    radius: Length
    bearing_stress: BearingStress = 0.0


LISTS: dict[str, tuple[type[CaseTable], int]] = {
    "cracks": (Crack, 8),
    "holes": (Hole, 40),
    "stringers": (Stringer, 12),
    LoadCase.key: (LoadCase, 20),
}
"""Each list of tables in a case, with the class of its entries and the most that it may have."""


def list_of(key: str) -> tuple[str, list[str]] | None:
    """Return the one of the `LISTS` that a dotted key names or leads into, and its other parts."""
    for name in LISTS:
        if f"{key}.".startswith(f"{name}."):
            return name, key.split(".")[name.count(".") + 1 :]
    return None


def entries(name: str, given: object) -> tuple[Any, ...]:
    """Return the checked entries of one of the `LISTS`."""
    table, most = LISTS[name]
    if given is None:
        return ()
    if not isinstance(given, list | tuple):
        raise CaseError(
            f"{name} = {shown(given)}: this must be a list of tables. Write each under its own "
            f"heading [[{name}]], with two pairs of brackets."
        )
    if len(given) > most:
        raise CaseError(f"{name}: there are {len(given):,}, and the limit is {most}. Give fewer.")
    checked = []
    for index, entry in enumerate(given):
        if isinstance(entry, Mapping):
            with standing_at(table, f"{name}.{index}"):
                entry = table(**{str(key): value for key, value in entry.items()})
        if not isinstance(entry, table):
            raise CaseError(
                f"{name}.{index} = {shown(entry)}: this must be a table of keys. Write it under a "
                f"heading [[{name}]]."
            )
        checked.append(entry)
    return tuple(checked)
