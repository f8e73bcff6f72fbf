"""The plate, its crack and its repair. Lengths are in mm."""

import math
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fracture.case import polygon
from fracture.case.attachment import Profile
from fracture.case.fields import (
    Angle,
    BearingStress,
    Coordinate,
    Face,
    Length,
    OneOrTwo,
    Positive,
    choice,
    chosen,
    number,
    read_length,
)
from fracture.case.layup import angles_of
from fracture.case.materials import NAMED, PatchMaterial, PlateMaterial
from fracture.case.table import CaseError, CaseTable, shown
from fracture.core import units
from fracture.core.errors import InputError

MAX_FRONT_POINTS = 1000
MIN_ASPECT, MAX_ASPECT = 0.1, 4.0

TAPER_END = 0.1
"""The share of its thickness that a tapered patch keeps at its end."""
BREAKTHROUGH = 0.95
"""The depth, over the thickness, at which the ligament under a crack is taken to break."""

_AT_A_HOLE = ("radius", "count", "x", "y", "side", "bearing_stress")
MAX_EDGE_ANGLE = 75  # Degrees from x, of an edge crack.

CRACK_KEYS = {
    "centre": ("a", "front", "angle", "x", "y"),
    "edge": ("a", "front", "angle", "y", "side"),
    "hole": ("a", "front", "angle", *_AT_A_HOLE),
    "surface": ("a", "c", "face", "x", "y"),
    "corner": ("a", "c", "face", "y", "side"),
    "hole-corner": ("a", "c", "face", *_AT_A_HOLE),
}
"""The keys that each type of crack takes."""

SHAPE_KEYS = {
    "rectangle": ("width", "length", "side_taper"),
    "ellipse": ("width", "length"),
    "octagon": ("width", "length", "chamfer"),
    "polygon": ("outline",),
}
"""The keys that only some shapes of patch take."""


class Plate(CaseTable):
    """A plate: `width` along the crack (x), `length` between the grips (y).

    With a `radius`, that of its mid-surface, it is part of a pressurised cylinder whose axis runs
    along x under the bottom face, and `length` is an arc. `residual_stress` is a table of the
    stress across the crack's plane before it cracked: a file, or { x = [...], stress = [...] }.
    """

    key: ClassVar[str] = "plate"
    _added: ClassVar[tuple[str, ...]] = ("radius", "residual_stress")

    width: Length = Field(description="the full width, along the crack")
    length: Length = Field(description="the length between the grips")
    thickness: Length
    support: Annotated[Literal["none", "edges", "full"], choice("none", "edges", "full")] = "none"
    material: Annotated[PlateMaterial, NAMED] = Field(description="a name, or { E = , nu = }")
    radius: Length | None = None
    residual_stress: Profile | None = None


def _front(value: Any) -> tuple[tuple[float, float], ...]:
    """Return the points (a, z) of a front, from the bottom face up."""
    rows = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(rows, list | tuple) or not 2 <= len(rows) <= MAX_FRONT_POINTS:
        raise InputError(f"give 2 to {MAX_FRONT_POINTS} points, as [[a, z], [a, z], ...].")
    points = []
    for row in rows:
        if not isinstance(row, list | tuple) or len(row) != 2:
            raise InputError(f"{shown(row)} is not a point. Write each as [a, z].")
        try:
            points.append((read_length(row[0]), units.quantity(row[1], units.LENGTH)))
        except InputError as error:
            raise InputError(f"in the point [a, z] = {shown(row)}, {error}") from None
    if points[0][1] > points[-1][1]:
        points.reverse()
    if any(upper[1] <= lower[1] for lower, upper in pairwise(points)):
        raise InputError(
            "z repeats or turns back. List the points [a, z] in order from one face to the other."
        )
    return tuple(points)


class Crack(CaseTable):
    """The starting crack, measured from its origin: the centre, the edge or the hole's edge.

    A through crack has a length `a` or a `front` of points (a, z). A part-through crack has a
    depth `a` from its `face` and a length `c` along that face.

    `x` and `y` place its centre, or that of its hole. A crack with one tip has a `side`: the edge
    of the plate, or the side of the hole, that it starts from. `bearing_stress` is that of a pin
    in its hole, in place of `Load.bearing_stress`. `angle` turns a through crack anticlockwise, in
    degrees from +x: about its centre, its hole's centre, or its mouth on the plate's edge.
    """

    key: ClassVar[str] = "crack"
    _added: ClassVar[tuple[str, ...]] = ("x", "y", "side", "bearing_stress", "angle")

    type: Annotated[
        Literal["centre", "edge", "hole", "surface", "corner", "hole-corner"], choice(*CRACK_KEYS)
    ] = Field(description="one of " + ", ".join(CRACK_KEYS))
    a: Length | None = None
    c: Length | None = None
    front: Annotated[tuple[tuple[float, float], ...], BeforeValidator(_front)] | None = None
    radius: Length | None = None
    count: OneOrTwo = 1
    face: Face = "top"
    x: Coordinate = 0.0
    y: Coordinate = 0.0
    side: Annotated[Literal["left", "right"], choice("left", "right")] | None = None
    bearing_stress: BearingStress | None = None
    angle: Angle = 0.0

    @property
    def through(self) -> bool:
        """Whether the crack starts through the whole thickness."""
        return "front" in CRACK_KEYS[self.type]

    @property
    def mirrored(self) -> bool:
        """Whether the crack has two tips, which start as mirror images of each other."""
        return self.type in ("centre", "surface") or self.count == 2

    @property
    def reach(self) -> float:
        """The distance from the crack's origin to its leading point."""
        return max(a for a, _ in self.front) if self.front else self.c or self.a or 0.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        keys, kind = CRACK_KEYS[self.type], f'crack.type = "{self.type}"'
        if self.angle and not self.through:
            raise self.refuse(
                "angle",
                f"a part-through crack ({kind}) lies across y and stays in its plane. Remove the "
                "key, and turn the stresses and the patch instead.",
            )
        self.forbid((k for k in Crack.model_fields if k not in ("type", *keys)), f"to {kind}")
        self.only_one_of("a", "front")
        if self.a is None and self.front is None:
            raise self.missing("a", f"give the crack's {'length' if self.through else 'depth'}.")
        if "radius" in keys and self.radius is None:
            raise self.missing("radius", f"{kind} needs the radius of the hole.")
        if "c" in keys and self.c is None:
            raise self.missing("c", f"{kind} needs the crack's length along the face.")
        if self.a and self.c and not MIN_ASPECT <= round(self.a / self.c, 9) <= MAX_ASPECT:
            raise self.refuse(
                "a",
                f"with crack.c = {self.c:g} mm, a/c is {self.a / self.c:.3g}. Keep a/c between "
                f"{MIN_ASPECT:g} and {MAX_ASPECT:g}; a is the depth.",
                "mm",
            )
        if self.type == "edge" and abs((self.angle + 90) % 180 - 90) > MAX_EDGE_ANGLE:
            raise self.refuse(
                "angle",
                "the crack would run all but along the plate's edge. Keep it within "
                f"{MAX_EDGE_ANGLE} degrees of 0.",
            )
        if self.mirrored:
            self.forbid(["side"], "to a crack on both sides of its hole (crack.count = 2)")
        elif self.side is None:
            self.__dict__["side"] = self._usual_side()
        return self

    def _usual_side(self) -> str:
        return "right" if self.radius else "left"

    def _unstated(self) -> set[str]:
        return super()._unstated() | ({"side"} if self.side == self._usual_side() else set())


def _layup(value: object) -> str:
    if isinstance(value, list | tuple):
        value = "[" + "/".join(f"{units.quantity(v, units.NUMBER):g}" for v in value) + "]"
    if not isinstance(value, str):
        raise InputError('this must be a lay-up in quotes, such as "[0_2/45/-45]s".')
    angles_of(value)
    return value.strip()


class Patch(CaseTable):
    """A patch on the top face, or on each face; `length` is along the load.

    Its thickness comes from one of `stiffness_ratio` (all patches over the plate), `thickness`
    (of one patch) and `layup`. `taper` is the length thinned at each end of a rectangle, and all
    round any other `shape`. The patch is turned by `angle` degrees about its centre, fibres and
    all, and that centre is put at (`offset`, `offset_y`).

    A polygon is given by the points of its `outline`, from that centre. Its `width` and `length`
    are then their extents.
    """

    key: ClassVar[str] = "patch"
    _added: ClassVar[tuple[str, ...]] = (
        "shape",
        "chamfer",
        "outline",
        "side_taper",
        "offset_y",
        "angle",
    )

    width: Length = Field(description="the full width, along the crack")
    length: Length = Field(description="the full length, along the load")
    sides: OneOrTwo = 1
    taper: Annotated[float, number(units.LENGTH, at_least=0)] = 0.0
    offset: Annotated[float, number(units.LENGTH)] = 0.0
    stiffness_ratio: Positive | None = None
    thickness: Length | None = None
    layup: Annotated[str, BeforeValidator(_layup)] | None = None
    ply_thickness: Length | None = None
    material: Annotated[PatchMaterial, NAMED] = Field(description="a name, or a ply's constants")
    shape: Annotated[Literal["rectangle", "ellipse", "octagon", "polygon"], choice(*SHAPE_KEYS)] = (
        "rectangle"
    )
    chamfer: Length | None = None
    outline: Annotated[polygon.Points, BeforeValidator(polygon.read_points)] | None = None
    side_taper: Annotated[float, number(units.LENGTH, at_least=0)] = 0.0
    offset_y: Coordinate = 0.0
    angle: Angle = 0.0

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Give a polygon its width and length."""
        points, shape = values.get("outline"), None
        with suppress(InputError):  # A bad choice is reported with the other values.
            shape = chosen(values.get("shape") or "rectangle", tuple(SHAPE_KEYS))
        if shape == "polygon" and points is None:
            raise CaseError(
                "patch.outline is missing: a polygon needs its corners, as [[x, y], [x, y], ...], "
                "in place of patch.width and patch.length."
            )
        if points is None or shape is None:
            return values
        if shape != "polygon":
            raise CaseError(
                f'patch.outline does not apply to patch.shape = "{shape}". Remove it, or set '
                'patch.shape = "polygon".'
            )
        for name in ("width", "length"):
            if values.get(name) is not None:
                raise CaseError(
                    f"patch.{name} = {shown(values[name])}: this key does not apply to a polygon, "
                    "whose size is that of patch.outline. Remove it."
                )
        try:
            x, y = zip(*polygon.read_points(points), strict=True)
        except InputError as error:
            raise CaseError(f"patch.outline = {shown(points)}: {error}") from None
        return values | {"width": max(x) - min(x), "length": max(y) - min(y)}

    def _unstated(self) -> set[str]:
        return super()._unstated() | ({"width", "length"} if self.outline else set())

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.only_one_of("stiffness_ratio", "thickness", "layup")
        if self.layup is None:
            self.forbid(["ply_thickness"], "without patch.layup")
        elif self.ply_thickness is None:
            raise self.missing("ply_thickness", "patch.layup needs the thickness of one ply.")
        if not (self.stiffness_ratio or self.thickness or self.layup):
            raise self.missing("stiffness_ratio", "give it, or patch.thickness, or patch.layup.")
        self._check_shape()
        self._check_tapers()
        return self

    def _check_shape(self) -> None:
        kind = f'patch.shape = "{self.shape}"'
        if self.shape != "rectangle":
            self.forbid(["side_taper"], f"to {kind}, which patch.taper thins all round")
        if self.shape != "octagon":
            self.forbid(["chamfer"], f"to {kind}")
        elif self.chamfer is None:
            raise self.missing("chamfer", "give the length cut from each side at each corner.")
        elif self.chamfer >= (most := min(self.width, self.length) / 2):
            raise self.refuse(
                "chamfer",
                f"the cuts would meet (the patch is {self.width:g} by {self.length:g} mm). Set it "
                f'below {most:g} mm, or use patch.shape = "polygon".',
                "mm",
            )

    def _check_tapers(self) -> None:
        if self.shape != "rectangle":
            if self.taper and self.taper >= (most := self._inradius()):
                raise self.refuse(
                    "taper",
                    f"no part of the {self.shape} would have its full thickness. "
                    f"Set it below {most:.5g} mm.",
                    "mm",
                )
            return
        for name, across, edges in (("taper", "length", "ends"), ("side_taper", "width", "sides")):
            size = getattr(self, across)
            if getattr(self, name) >= size / 2:
                raise self.refuse(
                    name,
                    f"the two tapered {edges} would meet (patch.{across} = {size:g} mm). "
                    f"Set it below {size / 2:g} mm.",
                    "mm",
                )

    def _inradius(self) -> float:
        """Return the radius of the largest circle within the outline."""
        if self.outline:
            return polygon.inradius(self.outline)
        to_chamfer = (self.width / 2 + self.length / 2 - (self.chamfer or 0.0)) / math.sqrt(2)
        return min(self.width / 2, self.length / 2, to_chamfer)
