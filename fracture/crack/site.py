"""Where each tip lies in its plate, and which symmetry that leaves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fracture.case import Case
from fracture.case.panel import crack_key, crack_tips, symmetry, to_edge
from fracture.core.arrays import Floats
from fracture.crack.plan_path import PlanPath, as_pairs


@dataclass(frozen=True, kw_only=True)
class Site:
    """Where one tip grows, in mm.

    Its shape lives in coordinates (xi, z), in which xi - origin is the length along its path. For a
    path along x, xi = direction * x.
    """

    index: int
    """Its place among all the case's tips, as in `tips` of a result"""
    crack: int
    """The index of its crack"""
    direction: int
    """+1 if it starts towards +x, and -1 if towards -x"""
    path: PlanPath
    thickness: float
    hole_radius: float
    """Of its crack's own hole"""
    is_half: bool
    """Whether its crack starts as a surface crack, whose two tips are the ends of one front"""
    mirrored: bool
    """Whether x = 0 is a plane of symmetry"""
    mirror_of: int | None
    """The index of the modelled tip whose image it is. None if it is modelled itself."""
    corner: complex
    """Of the plate, at its greatest x and y"""

    @classmethod
    def of(cls, case: Case) -> "Site":
        """That of the first tip."""
        return all_sites(case)[0]

    @property
    def origin(self) -> float:
        """The xi from which its length is measured."""
        return self.direction * self.path.origin.real + 0.0

    @property
    def x_min(self) -> float:
        """With `x_max`, the modelled part of the plate."""
        return 0.0 if self.mirrored else -self.x_max

    @property
    def x_max(self) -> float:
        return self.corner.real

    @cached_property
    def room(self) -> float:
        """The length at which it would reach the plate's edge, going straight on from its path."""
        end = self.path.stations[-1]
        point, heading = complex(self.path.at(end)), complex(self.path.heading(end))
        return end + to_edge(point, heading, self.corner)

    def placed(self, points: Floats) -> Floats:
        """Points (xi, z) as (x, y, z) in the flat, unrolled plate."""
        xi, z = points.T
        return np.column_stack([as_pairs(self.path.at(xi - self.origin)), z])

    def own(self, points: Floats) -> Floats:
        """Points (x, y, z) on the tip's path as (xi, z)."""
        x, y, z = points.T
        return np.column_stack([self.origin + self.path.station_of(x + 1j * y), z])


def all_sites(case: Case, paths: Sequence[PlanPath] | None = None) -> tuple[Site, ...]:
    """One for each tip, crack by crack. `paths` are those of the modelled tips, if not straight."""
    tips, mirrored = crack_tips(case), symmetry(case).x
    places = np.array([(tip.origin, tip.heading) for tip in tips])
    sites = []
    for index, tip in enumerate(tips):
        is_image = mirrored and (round(tip.origin.real, 9), tip.direction) < (0, 0)
        twin = int(abs(places + places[index].conjugate()).sum(axis=1).argmin())
        site = Site(
            index=index,
            crack=tip.crack,
            direction=tip.direction,
            path=PlanPath(tip.origin, tip.heading),
            thickness=case.plate.thickness,
            hole_radius=case.all_cracks[tip.crack].radius or 0.0,
            is_half=case.all_cracks[tip.crack].type == "surface",
            mirrored=mirrored,
            mirror_of=twin if is_image else None,
            corner=complex(case.plate.width, case.plate.length) / 2,
        )
        sites.append(site)
    return tuple(sites) if paths is None else on_paths(sites, paths)


def on_paths(sites: Sequence[Site], paths: Sequence[PlanPath]) -> tuple[Site, ...]:
    """All of a case's sites, from the paths of the modelled ones."""
    own = dict(zip((s.index for s in sites if s.mirror_of is None), paths, strict=True))
    return tuple(
        replace(s, path=own[s.index] if s.mirror_of is None else own[s.mirror_of].mirrored())
        for s in sites
    )


def stored_paths(sites: Sequence[Site], knots: Sequence[object] | None) -> list[PlanPath]:
    """Those of the modelled sites, from what `PlanPath.to_json` gave for each, if anything."""
    starts = [site.path for site in sites if site.mirror_of is None]
    return [p.with_knots(k) for p, k in zip(starts, knots, strict=True)] if knots else starts


def modelled_sites(case: Case) -> tuple[Site, ...]:
    """Those of the tips in the model: where x = 0 is a plane of symmetry, only on its +x side."""
    return tuple(site for site in all_sites(case) if site.mirror_of is None)


def tips_differ(case: Case) -> bool:
    """Whether more than one tip is modelled."""
    return sum(site.mirror_of is None for site in all_sites(case)) > 1


def tip_name(case: Case, index: int) -> str:
    """Such as "tip 1 (towards -x)" or "tip 2 (cracks.1, towards +x)"."""
    tip = crack_tips(case)[index]
    crack = f"{crack_key(case, tip.crack)}, " * (len(case.all_cracks) > 1)
    axis, along = ("x", tip.heading.real) if tip.heading.real else ("y", tip.heading.imag)
    return f"tip {index} ({crack}towards {'+' if along > 0 else '-'}{axis})"


def at_tip(case: Case, index: int) -> str:
    """Words to follow a length or a front, such as " at tip 1 (towards -x)", if tips differ."""
    return f" at {tip_name(case, index)}" if tips_differ(case) else ""


def is_eccentric(case: Case) -> bool:
    """Whether the load bends the plate, so that a nonlinear K is far from proportional to it."""
    one_sided = case.patch is not None and case.patch.sides == 1
    bends = one_sided or bool(case.stringers) or bool(case.plate.radius)
    return bends and case.plate.support != "full"
