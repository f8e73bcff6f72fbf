"""Where a case's tips and holes lie in the plan, and which symmetry it has. Lengths are in mm."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import lazy_loader
import numpy as np

from fracture.case import elasticity
from fracture.case.features import disbond_of
from fracture.case.geometry import Crack, Patch
from fracture.case.outline import outline
from fracture.case.parts import Stringer
from fracture.core.arrays import Floats

if TYPE_CHECKING:
    from fracture.case.model import Case

shapely = lazy_loader.load("shapely")

_DIGITS = 9
"""Two places are the same if they agree to this many decimals of a millimetre."""


@dataclass(frozen=True)
class CrackTip:
    """One end of a starting crack. Points and vectors of the plan are complex numbers, x + i y."""

    crack: int
    """The index in `Case.all_cracks`."""
    origin: complex
    """Of its length: the crack's centre, or the edge of plate or hole."""
    heading: complex
    """The unit vector along which it points."""

    @property
    def direction(self) -> int:
        """1 if it starts towards +x, or else straight towards +y; otherwise -1."""
        return 1 if (self.heading.real, self.heading.imag) > (0, 0) else -1


@dataclass(frozen=True)
class Bore:
    """A hole through the plate, with the bearing stress of its pin in MPa; 0 if it is open."""

    x: float
    y: float
    radius: float
    bearing_stress: float
    crack: int | None
    """The index of the crack whose own hole it is."""


@dataclass(frozen=True)
class Symmetry:
    """Whether x = 0 and y = 0 are planes of symmetry."""

    x: bool
    y: bool


def crack_key(case: Case, index: int) -> str:
    """Return the dotted key of a crack: "crack", or one like "cracks.1"."""
    return f"cracks.{index}" if case.cracks else "crack"


def crack_tips(case: Case) -> tuple[CrackTip, ...]:
    """Return every tip, crack by crack. Of a crack's two, the one at greater x is first."""
    tips = []
    for index, crack in enumerate(case.all_cracks):
        side = 1 if crack.side == "right" else -1
        turned = complex(np.round(np.exp(1j * np.radians(crack.angle)), 15))
        line = turned * CrackTip(index, 0, turned).direction
        if crack.type in ("edge", "corner"):
            mouth = complex(side * case.plate.width / 2, crack.y)
            tips.append(CrackTip(index, mouth, -side * line))
            continue
        for heading in (line, -line) if crack.mirrored else (side * turned,):
            origin = complex(crack.x, crack.y) + heading * (crack.radius or 0.0)
            tips.append(CrackTip(index, origin, heading))
    return tuple(tips)


def crack_ends(case: Case, index: int) -> tuple[complex, complex]:
    """Return the two ends of a starting crack, from left to right."""
    reach = case.all_cracks[index].reach
    tips = [tip for tip in crack_tips(case) if tip.crack == index]
    ends = [tip.origin + a * tip.heading for tip in tips for a in (0.0, reach)]
    ends.sort(key=lambda end: (end.real, end.imag))
    return ends[0], ends[-1]


def crack_line(case: Case, index: int) -> Any:
    """Return a starting crack as a line of shapely. It runs across a hole between two tips."""
    return shapely.LineString([(end.real, end.imag) for end in crack_ends(case, index)])


def where_crack_lies(case: Case, index: int) -> str:
    """Return words like "from x = -10 to 10 mm at y = 0 mm"."""
    start, end = (complex(np.round(each, _DIGITS)) + 0j for each in crack_ends(case, index))
    if start.imag == end.imag:
        return f"from x = {start.real:g} to {end.real:g} mm at y = {end.imag:g} mm"
    return f"from ({start.real:.4g}, {start.imag:.4g}) to ({end.real:.4g}, {end.imag:.4g}) mm"


def bores(case: Case) -> tuple[Bore, ...]:
    """Return every hole: the cracks' own in their order, then those of `Case.holes`."""
    own = [
        Bore(crack.x, crack.y, crack.radius, _bearing_stress(case, crack), index)
        for index, crack in enumerate(case.all_cracks)
        if crack.radius
    ]
    others = [Bore(hole.x, hole.y, hole.radius, hole.bearing_stress, None) for hole in case.holes]
    return (*own, *others)


def bearing_stresses(case: Case) -> dict[str, float]:
    """Return each bearing stress that the case gives, but 0, by its dotted key."""
    given = {"load": case.load.bearing_stress}
    given |= {crack_key(case, k): c.bearing_stress or 0.0 for k, c in enumerate(case.all_cracks)}
    given |= {f"holes.{k}": hole.bearing_stress for k, hole in enumerate(case.holes)}
    return {f"{table}.bearing_stress": stress for table, stress in given.items() if stress}


def room_ahead(case: Case, tip: CrackTip) -> float:
    """Return the length at which a tip that kept its line would meet the plate's edge."""
    return to_edge(tip.origin, tip.heading, complex(case.plate.width, case.plate.length) / 2)


def to_edge(point: complex, heading: complex, corner: complex) -> float:
    """Return the distance along a unit vector to the edge of a plate with corners at +-corner."""
    return min(
        (math.copysign(half, along) - at) / along
        for half, at, along in (
            (corner.real, point.real, heading.real),
            (corner.imag, point.imag, heading.imag),
        )
        if along
    )


def may_turn(case: Case) -> bool:
    """Return whether a through crack of the case can leave its line."""
    return case.analysis.path == "free" and not symmetry(case).y


def symmetry(case: Case) -> Symmetry:
    """Return the planes in which geometry, cracks, materials and loads are all mirror images.

    A disbond or a heated disc has the symmetry of the cracks or of the patch. y = 0 counts only
    if every crack lies on it, and x = 0 only if none does.
    """
    if case.load.shear_stress or (case.patch and not elasticity.keeps_symmetry(case)):
        return Symmetry(x=False, y=False)
    on_plane = not any(tip.origin.imag or tip.heading.imag for tip in crack_tips(case))
    along_plane = any(not (tip.origin.real or tip.heading.real) for tip in crack_tips(case))
    pinned = any(bore.bearing_stress for bore in bores(case))
    return Symmetry(
        x=not along_plane and _is_mirrored(case, -1.0, 1.0),
        y=on_plane and not pinned and _is_mirrored(case, 1.0, -1.0),
    )


def is_coupon(case: Case) -> bool:
    """Return whether the case is one section, drawn out along y: the first release's kind."""
    crack, patch = case.crack, case.patch
    if len(case.all_cracks) > 1 or case.plate.radius or case.stringers or case.holes:
        return False
    if crack.x or crack.y or crack_tips(case)[0].heading != 1:
        return False
    if _bearing_stress(case, crack) or case.load.shear_stress:
        return False
    if patch is None:
        return True
    if patch.shape != "rectangle" or patch.angle or patch.side_taper or patch.offset_y:
        return False
    return not (patch.offset and crack.mirrored) and elasticity.is_balanced(case)


def _bearing_stress(case: Case, crack: Crack) -> float:
    return case.load.bearing_stress if crack.bearing_stress is None else crack.bearing_stress


def _is_mirrored(case: Case, flip_x: float, flip_y: float) -> bool:
    if patch := case.patch:
        disbond, off_plane = disbond_of(case), patch.offset if flip_x < 0 else patch.offset_y
        loose_ends = disbond is not None and disbond.at == "end"
        if (loose_ends and patch.angle % 90) or (
            (loose_ends or case.load.local_cure) and off_plane
        ):
            return False
        if not _patch_is_mirrored(patch, np.array([flip_x, flip_y])):
            return False
    return _parts(case, 1.0, 1.0) == _parts(case, flip_x, flip_y)


def _parts(case: Case, flip_x: float, flip_y: float) -> Counter[Hashable]:
    """Return the tips, holes and stringers, each with its place times the flips."""

    def place(x: float, y: float) -> tuple[float, float]:
        return round(flip_x * x, _DIGITS), round(flip_y * y, _DIGITS)

    parts: list[Hashable] = []
    for tip in crack_tips(case):
        crack = case.all_cracks[tip.crack]
        front = crack.type, crack.a, crack.c, crack.front, crack.face
        origin, heading = (place(each.real, each.imag) for each in (tip.origin, tip.heading))
        parts.append((origin, heading, front))
    parts += [(place(bore.x, bore.y), bore.radius, bore.bearing_stress) for bore in bores(case)]
    parts += [(place(stringer.x, 0.0), _section(stringer)) for stringer in case.stringers]
    return Counter(parts)


def _section(stringer: Stringer) -> Hashable:
    """Return all that the model takes from a stringer, but its place."""
    materials = tuple((m.E, m.nu, m.alpha) for m in (stringer.material, stringer.bond.material))
    bond = stringer.bond.thickness, stringer.bond.material.shear_yield
    return stringer.face, stringer.flange, stringer.web, bond, materials


def _patch_is_mirrored(patch: Patch, flips: Floats) -> bool:
    if patch.shape == "ellipse":
        upright = patch.angle % 90 == 0 or patch.width == patch.length
        return upright and not (patch.offset if flips[0] < 0 else patch.offset_y)
    shape = outline(patch)
    if not _same_points(shape.points, shape.points * flips):
        return False
    if patch.shape != "rectangle" or not shape.ridges:
        return True
    # A square that stands on a corner is symmetric only if its ends and sides taper alike.
    ridge = np.vstack([points for points, _ in shape.ridges])
    return _same_points(ridge, ridge * flips)


def _same_points(first: Floats, second: Floats) -> bool:
    apart = np.abs(first[:, None] - second).max(axis=2)
    return bool(apart.min(axis=1).max() < 10.0**-_DIGITS)
