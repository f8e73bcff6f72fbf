"""The tips in the plan of the plate, and the ligaments between them and their neighbours."""

from collections.abc import Sequence

import lazy_loader
import numpy as np

from fracture.case import Case
from fracture.case.panel import bores, crack_key
from fracture.core.arrays import Floats, Places
from fracture.crack.plan_path import PlanPath, as_pairs
from fracture.crack.site import all_sites

shapely = lazy_loader.load("shapely")


class Layout:
    """Distances in mm, from the `lengths` of the modelled tips. A tip is at its leading point.

    A matrix of distances has a row for each modelled tip. Mirror images are among its columns. It
    is infinite for a tip's own crack and own hole. Without `paths`, the tips keep their lines.
    """

    def __init__(self, case: Case, paths: Sequence[PlanPath] | None = None) -> None:
        self.case, self.sites, self.bores = case, all_sites(case, paths), bores(case)
        self.modelled = tuple(site for site in self.sites if site.mirror_of is None)
        self._rows = [site.index for site in self.modelled]
        sources = (s.index if s.mirror_of is None else s.mirror_of for s in self.sites)
        self.source = [self._rows.index(index) for index in sources]
        """For each tip, the place among the modelled ones of itself or its mirror image"""
        self.room = np.array([site.room for site in self.modelled])

        self.origins = np.array([site.path.origin for site in self.sites])
        self._centres = np.array([complex(b.x, b.y) for b in self.bores], complex)
        self._radii = np.array([b.radius for b in self.bores], float)
        cracks = np.array([site.crack for site in self.modelled])[:, None]
        self._own_crack = cracks == [site.crack for site in self.sites]
        self._own_hole = cracks == [-1 if b.crack is None else b.crack for b in self.bores]
        self.has_neighbours = not (self._own_crack.all() and self._own_hole.all())
        """Whether any tip has another crack, or a hole that is not its own, to link up with"""

    def tips(self, lengths: Floats) -> Places:
        """Where every tip lies, mirror images too."""
        return np.array([s.path.at(a) for s, a in zip(self.sites, lengths[self.source])])

    def to_tips(self, lengths: Floats) -> Floats:
        tips = self.tips(lengths)
        return np.where(self._own_crack, np.inf, abs(tips[self._rows, None] - tips))

    def to_cracks(self, lengths: Floats) -> Floats:
        """To the nearest point of the crack behind each tip."""
        if self._own_crack.all():
            return np.full(self._own_crack.shape, np.inf)
        here = shapely.points(as_pairs(self.tips(lengths)[self._rows, None]))
        return np.where(self._own_crack, np.inf, shapely.distance(here, self.lines(lengths)))

    def to_holes(self, lengths: Floats) -> Floats:
        """To the edge of each hole."""
        apart = abs(self.tips(lengths)[self._rows, None] - self._centres)
        return np.where(self._own_hole, np.inf, apart - self._radii)

    def to_neighbour(self, lengths: Floats) -> Floats:
        """From each modelled tip to the nearest other crack or hole."""
        return np.asarray(np.hstack([self.to_cracks(lengths), self.to_holes(lengths)]).min(axis=1))

    def ligaments(self, lengths: Floats) -> Floats:
        """The same, or to the plate's edge ahead if that is nearer."""
        return np.minimum(self.room - lengths, self.to_neighbour(lengths))

    def ahead(self, lengths: Floats) -> Floats:
        """How far each modelled tip may grow before it meets something that changes its K.

        That is the plate's edge, a hole or another crack's tip, but not the flank of a crack that
        it runs beside, nor what it has left behind. Two tips that face each other share their gap.
        """
        tips = self.tips(lengths)
        headings = np.array([s.path.heading(a) for s, a in zip(self.sites, lengths[self.source])])
        here, heading = tips[self._rows, None], headings[self._rows, None]
        shared = np.where((headings / heading).real > 0, 1.0, 0.5)
        others = np.where(
            ((tips - here) / heading).real > 0, shared * self.to_tips(lengths), np.inf
        )
        not_passed = ((self._centres - here) / heading).real > -self._radii
        holes = np.where(not_passed, self.to_holes(lengths), np.inf)
        gaps = np.hstack([others, holes]).min(axis=1)
        if not all(site.path.is_along_x for site in self.sites):  # it may head for a flank, too
            gaps = np.minimum(gaps, 2 * self.to_cracks(lengths).min(axis=1))
        return np.minimum(self.room - lengths, gaps)

    def crosses(self, lengths: Floats) -> list[bool]:
        """Whether each modelled tip has run into, or through, another crack or a hole."""
        if not self.has_neighbours:
            return [False] * len(self.modelled)
        lines = self.lines(lengths)
        own = lines[self._rows, None]
        cracks = shapely.intersects(own, lines) & ~self._own_crack
        holes = shapely.distance(own, shapely.points(as_pairs(self._centres))) <= self._radii
        return [bool(row.any()) for row in np.hstack([cracks, holes & ~self._own_hole])]

    def neighbour_name(self, column: int) -> str:
        """What a column of `to_cracks`, followed by those of `to_holes`, stands for."""
        if column < len(self.sites):
            return crack_key(self.case, self.sites[column].crack)
        number = column - len(self.sites)
        if (crack := self.bores[number].crack) is not None:
            return f"the hole of {crack_key(self.case, crack)}"
        return f"holes.{number - len(self.bores) + len(self.case.holes)}"

    def lines(self, lengths: Floats) -> np.ndarray:
        """The crack behind each tip, as a line of shapely."""
        each = zip(self.sites, np.maximum(lengths[self.source], 1e-9), strict=True)
        return np.array([shapely.linestrings(site.path.polyline(a)) for site, a in each])
