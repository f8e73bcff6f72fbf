"""The line across the plate on which sections and views cut it open. Lengths are in mm."""

from dataclasses import dataclass

import numpy as np
import shapely

from fracture.case import Case
from fracture.core.arrays import Floats, Places
from fracture.crack.plan_path import PlanPath, as_pairs
from fracture.crack.site import all_sites
from fracture.presentation.layers import Area
from fracture.runs.history import Step


def paths_at(case: Case, last: Step | None) -> list[tuple[PlanPath, float]]:
    """Every tip's path and its length: at a run's step, or else at the start."""
    if last is not None:
        return [(tip._path, tip.a) for tip in last.tips]
    return [(site.path, case.all_cracks[site.crack].reach) for site in all_sites(case)]


@dataclass(frozen=True)
class Cut:
    """From beyond the left edge to beyond the right: along the cracks, and along x from them.

    It has a station at each point, which grows with the length along it. The station is x at
    the first crack's centre, and so everywhere if all of it lies along x.
    """

    points: Places
    stations: Floats
    origins: dict[int, float]
    """The station from which each tip on it is measured, by the tip's index"""

    @classmethod
    def through(cls, case: Case, y: float, last: Step | None) -> "Cut":
        """Along every crack whose key `y` has this value, up to a step of a run."""
        paths, cracks = paths_at(case, last), case.all_cracks
        sites = [site for site in all_sites(case) if cracks[site.crack].y == y]
        sites.sort(key=lambda site: (site.path.origin.real, site.direction))
        points: list[complex] = []
        roots = {}
        for site in sites:
            path, length = paths[site.index]
            own = path.at(path.samples(length))
            roots[site.index] = len(points) + 1 + (len(own) - 1) * (site.direction < 0)
            points += own[:: site.direction].tolist()
        beyond = case.plate.width
        line = np.array([-beyond + 1j * points[0].imag, *points, beyond + 1j * points[-1].imag])
        stations = np.append(0, abs(np.diff(line)).cumsum())
        first = min(sites, key=lambda site: site.index)
        centre = first.path.origin - first.hole_radius * first.path.start
        stations += centre.real + first.direction * first.hole_radius - stations[roots[first.index]]
        return cls(line, stations, {index: float(stations[k]) for index, k in roots.items()})

    @property
    def is_along_x(self) -> bool:
        return not np.ptp(self.points.imag)

    def at(self, stations: Floats) -> Floats:
        """Points (x, y)."""
        return as_pairs(np.interp(stations, self.stations, self.points))

    def spans(self, area: Area) -> list[tuple[float, float]]:
        """The stations at which it enters an area and leaves it."""
        line = shapely.LineString(as_pairs(self.points))
        crossings = shapely.points(shapely.get_coordinates(line & area.boundary))
        ends = np.unique(self.stations[0] + shapely.line_locate_point(line, crossings))
        inside = shapely.intersects_xy(area, self.at((ends[:-1] + ends[1:]) / 2))
        return list(zip(ends[:-1][inside], ends[1:][inside], strict=True))

    def far_side(self, case: Case) -> Area:
        """What lies towards +y of it."""
        corners = self.points[[-1, 0]].real + 1j * case.plate.length
        outline = shapely.Polygon(as_pairs(np.append(self.points, corners)))
        return shapely.make_valid(outline, method="structure")  # Cracks may pass each other.
