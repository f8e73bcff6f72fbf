"""The block, just behind one tip's plane, that the lower panel shows. A cylinder is unrolled."""

from dataclasses import dataclass

import numpy as np
import pyvista as pv
import shapely

from fracture.core.arrays import Floats
from fracture.crack.site import Site, all_sites
from fracture.presentation.layers import layers
from fracture.runs.measures import is_through
from fracture.views.request import Request


@dataclass(frozen=True)
class CloseUp:
    site: Site
    low: Floats
    """With `high`, opposite corners"""
    high: Floats

    @classmethod
    def of(cls, request: Request) -> "CloseUp":
        """Around every front that the tip has had."""
        case, history = request.run.case, request.run.history
        site, t = all_sites(case)[request.tip], case.plate.thickness
        points = np.vstack([step.tips[site.index].front for step in history])
        if case.all_cracks[site.crack].type == "surface":  # Both tips, after breakthrough too.
            own = (tip for tip in history[-1].tips if tip.crack == site.crack)
            points = np.vstack([points, *(tip.front for tip in own)])
        (left, _, bottom), (right, _, top) = points.min(axis=0), points.max(axis=0)
        margin = max(0.05 * (right - left), 0.6 * (top - bottom))
        if is_through(history[-1].tips[site.index].depth, t) or top - bottom > 0.3 * t:
            bottom, top = 0.0, t
        else:
            bottom, top = max(bottom - margin, 0.0), min(top + margin, t)
        edge = case.plate.width / 2
        left, right = max(left - margin, -edge), min(right + margin, edge)

        # What is bonded there shows too, up to as much again as the plate.
        line = shapely.LineString([(left, site.path.origin.imag), (right, site.path.origin.imag)])
        faces = [each.base + each.height for each in layers(case) if each.area.intersects(line)]
        below, above = np.clip([-min(faces), max(faces) - t], 0.0, top - bottom)
        bottom, top = bottom - below * (bottom == 0), top + above * (top == t)
        depth = min(0.6 * (top - bottom), case.plate.length / 2 - site.path.origin.imag)
        return cls(
            site,
            np.array([left, site.path.origin.imag, bottom]),
            np.array([right, site.path.origin.imag + depth, top]),
        )

    def cut(self, mesh: pv.DataSet, *, before: float = 0.0) -> pv.DataSet:
        """What lies in the block, or up to so many mm `before` it."""
        slack = 1e-4 * (self.high - self.low)
        low, high = self.low - slack - (0, before, 0), self.high + slack
        for unit in np.eye(3):
            for inwards, corner in ((unit, low), (-unit, high)):
                outside = mesh.points @ inwards < corner @ inwards
                if outside.all():
                    return pv.PolyData()
                if outside.any():
                    mesh = mesh.clip(normal=inwards, origin=corner, invert=False)
        return mesh
