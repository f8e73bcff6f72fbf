"""One state of a case's cracks, which can be put into a like case: the same plate, bare."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fracture.analysis.accuracy import accuracy_of
from fracture.case import Case
from fracture.case.panel import crack_key, symmetry
from fracture.core.arrays import Floats
from fracture.crack.choice import front_through, with_disbond
from fracture.crack.fronts import Fronts
from fracture.crack.plan_path import PlanPath
from fracture.crack.site import Site, all_sites
from fracture.runs.history import Step

_ASKEW = 1e-7
"""A change in mm that ends a case's symmetry, and alters nothing else."""


@dataclass(frozen=True, eq=False)
class Cracks:
    """Every tip, mirror images too."""

    fronts: tuple[Floats, ...]
    """Points (x, y, z)"""
    paths: tuple[PlanPath, ...]
    """As far as each is cut, with no turn beyond its leading point"""
    half_height: float | None = None
    """Of a disbond that has grown with them"""

    @classmethod
    def of(cls, step: Step) -> Self:
        """The cracks as they stand in a step, with no knowledge of where they went next."""
        fronts = tuple(tip.front for tip in step.tips)
        paths = tuple(_up_to(tip._path, tip.a) for tip in step.tips)
        return cls(fronts, paths, step.disbond_half_height)

    @classmethod
    def straight(cls, case: Case, fronts: Sequence[Floats]) -> Self:
        """On the starting cracks' lines."""
        return cls(tuple(fronts), tuple(site.path for site in all_sites(case)))

    @property
    def have_turned(self) -> bool:
        return not all(path.is_straight for path in self.paths)

    def sites(self, case: Case) -> list[Site]:
        """All of the case's, on these paths."""
        pairs = zip(all_sites(case), self.paths, strict=True)
        return [replace(site, path=site.path.with_knots(path.to_json())) for site, path in pairs]

    def modelled(self, case: Case) -> tuple[Fronts, Floats]:
        """The fronts and coefficients from which to build a model, at the case's accuracy."""
        paths = [site.path for site in self.sites(case) if site.mirror_of is None]
        cracks = front_through(case, self.fronts, accuracy_of(case).coefficients, paths)
        return with_disbond(case, *cracks, self.half_height) if self.half_height else cracks

    def held_by(self, case: Case) -> Case:
        """The case, without any plane of symmetry that these cracks do not share.

        A case has no key for that, and a stored run takes its planes from its case. So the first
        crack is moved by a hair.
        """
        crack, key = case.crack, crack_key(case, 0)
        if self.have_turned and symmetry(case).y:
            case = case.with_values({f"{key}.y": _ASKEW})
        twins = [(s.index, s.mirror_of) for s in all_sites(case) if s.mirror_of is not None]
        if all(np.array_equal(self.fronts[k], self.fronts[twin] * [-1, 1, 1]) for k, twin in twins):
            return case
        if crack.mirrored:
            return case.with_values({f"{key}.x": crack.x + _ASKEW})
        return case.with_values({f"{key}.front": None, f"{key}.a": crack.reach - _ASKEW})


def straight_length(path: PlanPath) -> float:
    """How far a path keeps its starting line."""
    turned = np.flatnonzero(path.turns)
    return path.stations[turned[0] - 1] if len(turned) else np.inf


def _up_to(path: PlanPath, length: float) -> PlanPath:
    within = length * (1 - 1e-9)
    if within <= straight_length(path):
        return path.with_knots([])
    knots = [knot for knot in path.to_json() if knot[0] < within]
    return path.with_knots([*knots, [length, float(path.turn(within))]])
