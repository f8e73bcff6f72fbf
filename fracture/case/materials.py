"""The materials of plate, adhesive and patch: in MPa and per kelvin."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema, core_schema

from fracture.case import library
from fracture.case.fields import Number, Strength, number, ranged
from fracture.case.table import CaseError, CaseTable, nearest, shown
from fracture.core import units
from fracture.core.errors import InputError

MAX_BARE_MODULUS = 2e6  # MPa; diamond has 1.2e6.


class Modulus:
    """Marks an elastic modulus. One outside the usual range counts only with its unit."""

    def __init__(self, least: float) -> None:
        self.least = least

    def read(self, value: object) -> float:
        """Return the modulus in MPa."""
        modulus = ranged(units.STRESS, above=0, at_least=1e-6, at_most=1e13)(value)
        if self._usual(modulus) or (isinstance(value, str) and units.split(value)[1]):
            return modulus
        if modulus < self.least:
            raise InputError(
                f'a bare number is in MPa, and this is far too soft. Write "{modulus:g} GPa", '
                "or whichever unit is meant, in quotes."
            )
        raise InputError(
            f'a bare number is in MPa, and this is far too stiff. Write "{modulus:g} Pa" or '
            f'"{modulus:g} psi", whichever is meant.'
        )

    def write(self, modulus: float) -> float | str:
        """Return what `read` takes back."""
        return modulus if self._usual(modulus) else f"{modulus!r} MPa"

    def _usual(self, modulus: float) -> bool:
        return self.least <= modulus <= MAX_BARE_MODULUS

    def __get_pydantic_core_schema__(self, _: type, __: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            self.read, serialization=core_schema.plain_serializer_function_ser_schema(self.write)
        )


_PER_KELVIN = 'A bare number is per kelvin: write 23e-6, or "12.8e-6 /degF".'
Expansion = Annotated[float, number(units.EXPANSION, above=-2e-3, below=2e-3, advice=_PER_KELVIN)]
Poisson = Annotated[float, number(above=-1, below=0.5, advice="No stable solid has this ratio.")]
MatrixModulus = Annotated[float, Modulus(least=100)]


def _named(value: object) -> object:
    return {"name": value} if isinstance(value, str) else value


# Lets a library name stand for a material's table.
NAMED = BeforeValidator(_named)


def _with_library(
    table: type[CaseTable], values: dict[str, Any], families: tuple[str, ...]
) -> dict[str, Any]:
    """Return `values` over those of the entry that they name. Another name is a mere label."""
    name = values.get("name")
    if not isinstance(name, str):
        return values
    entry = library.find(name)
    if entry and entry.family in families:
        return {**entry.values, **values, "name": entry.name}
    if values.keys() & {"E", "E1", "G"}:
        return values
    names = [entry.name for entry in library.LIBRARY if entry.family in families]
    match = nearest(name, names)
    raise CaseError(
        f"{table.key} = {shown(name)}: the library has no such {' or '.join(families)}. "
        + (f'Is it "{match}"? ' if match else "")
        + f"Choose from {', '.join(names)}, or give the constants in a table."
    )


class PlateMaterial(CaseTable):
    """An isotropic metal. `toughness` (MPa sqrt(m)) and `yield_strength` each give a stop."""

    key: ClassVar[str] = "plate.material"

    name: str | None = None
    E: Annotated[float, Modulus(least=1000)] = Field(description="Young's modulus")
    nu: Poisson = Field(description="Poisson's ratio")
    alpha: Expansion | None = None
    toughness: Annotated[float, number(units.INTENSITY, above=0)] | None = None
    yield_strength: Strength | None = None

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        return _with_library(cls, values, ("alloy",))


class AdhesiveMaterial(CaseTable):
    """An isotropic adhesive. The shear modulus `G` may stand in place of `E`.

    With `shear_yield` it is elastic and perfectly plastic, by von Mises.
    """

    key: ClassVar[str] = "adhesive.material"
    _added: ClassVar[tuple[str, ...]] = ("G", "shear_yield")

    name: str | None = None
    E: Annotated[float, Modulus(least=10)] = Field(description="Young's modulus, or give G")
    nu: Poisson = Field(description="Poisson's ratio")
    alpha: Expansion | None = None
    G: Annotated[float, Modulus(least=4)] | None = None
    shear_yield: Annotated[float, number(units.STRESS, at_least=0.1)] | None = None

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("G") is None:
            return _with_library(cls, values, ("adhesive",))
        if values.get("E") is not None:
            raise CaseError(
                f"{cls.dotted('E')} and {cls.dotted('G')} are given together, but one stands in "
                "place of the other. Keep one of them."
            )
        return _with_library(cls, values, ("adhesive",)) | {"E": "1 GPa"}  # until G is checked

    @model_validator(mode="after")
    def _from_shear_modulus(self) -> Self:
        if self.G is not None:
            self.__dict__["E"] = 2 * self.G * (1 + self.nu)
        return self

    def _unstated(self) -> set[str]:
        return super()._unstated() | ({"E"} if self.G else set())

    @property
    def shear_modulus(self) -> float:
        """G, whichever of the two was given."""
        return self.E / (2 + 2 * self.nu)


class PatchMaterial(CaseTable):
    """An orthotropic ply: 1 along the fibres, 2 across them, 3 through the thickness.

    E3, G13 and nu13 default to E2, G12 and nu12. One of G23 and nu23 may be left out; it then
    follows from G23 = E2 / (2 (1 + nu23)). A metal may be given by `E`, `nu` and `alpha`.
    """

    key: ClassVar[str] = "patch.material"

    name: str | None = None
    E1: Annotated[float, Modulus(least=1000)] = Field(description="the modulus along the fibres")
    E2: MatrixModulus = Field(description="the modulus across the fibres")
    E3: MatrixModulus | None = None
    G12: MatrixModulus = Field(description="the shear modulus in the ply's plane")
    G13: MatrixModulus | None = None
    G23: MatrixModulus | None = None
    nu12: Number = Field(description="the major Poisson's ratio")
    nu13: Number | None = None
    nu23: Annotated[float, number(above=-1)] | None = None
    alpha1: Expansion | None = None
    alpha2: Expansion | None = None

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        given, values = values, _with_library(cls, values, ("composite", "alloy"))
        if "E" not in values or "E1" in values and "E" in given:
            return values
        own = {k: v for k, v in values.items() if k in cls.model_fields and k != "name"}
        rest = {k: v for k, v in values.items() if k not in own}
        try:
            metal = PlateMaterial(**rest)
        except CaseError as error:
            raise CaseError(str(error).replace(PlateMaterial.key, cls.key)) from None
        E, nu, G = f"{metal.E!r} MPa", metal.nu, f"{metal.E / (2 + 2 * metal.nu)!r} MPa"
        isotropic = {"E1": E, "E2": E, "G12": G, "nu12": nu, "nu23": nu}
        return {"name": metal.name, **isotropic, "alpha1": metal.alpha, "alpha2": metal.alpha} | own

    def constants(self) -> dict[str, float]:
        """Return all nine engineering constants, with the defaults filled in."""
        G23 = self.G23 or self.E2 / (2 + 2 * (self.nu23 or 0.0))
        return {
            "E1": self.E1,
            "E2": self.E2,
            "E3": self.E3 or self.E2,
            "G12": self.G12,
            "G13": self.G13 or self.G12,
            "G23": G23,
            "nu12": self.nu12,
            "nu13": self.nu12 if self.nu13 is None else self.nu13,
            "nu23": self.E2 / (2 * G23) - 1 if self.nu23 is None else self.nu23,
        }

    @model_validator(mode="after")
    def _stable(self) -> Self:
        """Demand a positive definite compliance, by its leading minors."""
        if self.G23 is None and self.nu23 is None:
            raise self.missing("G23", "give it, or patch.material.nu23 (near 0.5), or both.")
        c = self.constants()
        ratios = {
            "nu12": c["nu12"] * (c["E2"] / c["E1"]) ** 0.5,
            "nu13": c["nu13"] * (c["E3"] / c["E1"]) ** 0.5,
            "nu23": c["nu23"] * (c["E3"] / c["E2"]) ** 0.5,
        }
        p, q, r = ratios.values()
        if abs(p) >= 1 or 1 - p * p - q * q - r * r - 2 * p * q * r <= 1e-9:
            worst = max(ratios, key=lambda name: abs(ratios[name]))
            raise CaseError(
                f"{self.dotted(worst)} = {c[worst]:g}: with these moduli no stable solid has this "
                "Poisson's ratio (the stiffness is not positive definite). Check the ratios, and "
                "that E1 is the modulus along the fibres."
            )
        return self
