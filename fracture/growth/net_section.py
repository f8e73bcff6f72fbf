"""The mean stress on the weakest section through a crack.

A section runs from one side of the plate to the other, along cracks and across holes' diameters for
free. A ligament that goes g along x and s along y carries a normal stress on g and a shear on s. By
von Mises, the most that the two can carry together is that of a straight ligament of the width

    sqrt(g^2 + s^2 / 3)

The net width is the shortest way across the plate by that measure. On one line, it is the plate's
width less all cracks and holes. A patch and the stringers bridge it, and share by their stiffness.

A crack that has turned counts as its chord. A shear stress spreads over the same net width, and a
patch shares it by its shear modulus.

Valid:  for the load along y and shear, with no bending and no gain from constraint.
Source: the greatest sigma g + tau s under sigma^2 + 3 tau^2 = yield^2. For s << g it adds s^2 / 6g
        for each stagger, where the rule for staggered rivets adds s^2 / 4g.
"""

from collections.abc import Sequence

import numpy as np

from fracture.case import Case
from fracture.case.elasticity import modulus_along_load, shear_modulus
from fracture.case.outline import outline
from fracture.core.arrays import Floats, Places
from fracture.crack.layout import Layout

_SAMPLES = 400
"""Of a patch's thickness, across each of its spans."""


class NetSection:
    """Sections and forces are per unit of the plate's thickness."""

    def __init__(self, layout: Layout) -> None:
        self._layout, case = layout, layout.case
        self._plate, tips = case.plate, len(layout.sites)
        x, y, radius, bearing = (
            np.array([getattr(bore, name) for bore in layout.bores], float)
            for name in ("x", "y", "radius", "bearing_stress")
        )
        self._holes = x - radius + 1j * y, x + radius + 1j * y
        lines = np.append(layout.origins.imag, y)

        stringers = _stringer_width(case)
        self._gross = case.plate.width + stringers
        patch = {line: _patch_width(case, line) for line in set(lines[:tips])}
        widths = np.array([[patch[line]] for line in lines[:tips]])
        along_y, in_shear = _patch_moduli(case)
        self._bridging, self._shear_bridging = stringers + along_y * widths, in_shear * widths
        # Frames take no end traction. A pin's force runs from the +y half of its bore to the end
        # at -y, so it crosses every section below the top of that bore.
        bypass = case.load.max_stress * (case.plate.width if case.plate.radius else self._gross)
        lowest = np.minimum(lines[:tips, None], lines)
        self._force = bypass + (y + radius > lowest[..., None]) @ (2 * radius * bearing)
        """On the section through each tip's crack and each other crack or hole"""
        self._shear_force = case.load.shear_stress * case.plate.width

    def stress(self, areas: Floats, levels: Sequence[float] = (1.0,)) -> float:
        """The highest in MPa over some load levels, for the cracked area behind each modelled tip.

        It is at least the gross stress: beyond the patch, plate and stringers carry it all.
        """
        net, least = self._net_widths(areas), 1e-9 * self._gross
        stresses = self._force / np.clip(net + self._bridging, least, self._gross)
        shear = self._shear_force / np.clip(net + self._shear_bridging, least, self._plate.width)
        return max(
            float(_equivalent(level * stresses, level * shear).max())
            for level in (min(levels), max(levels))
        )

    def _net_widths(self, areas: Floats) -> Floats:
        """Of the shortest way through each tip's crack and each other crack or hole.

        A front that is not straight and through counts with its mean length.
        """
        ends = self._layout.origins, self._layout.tips(areas / self._plate.thickness)
        chords = np.sort(np.hstack([ends, self._holes]), axis=0)  # each from left to right
        left, right = chords.real
        between = _ligaments(*chords)
        for k in range(len(between)):  # Floyd and Warshall's shortest paths
            between = np.minimum(between, between[:, k, None] + between[k])
        half = self._plate.width / 2
        from_left, to_right = ((between + edge).min(axis=1) for edge in (left + half, half - right))
        through_both = from_left[:, None] + between + to_right
        return np.asarray(np.minimum(through_both, through_both.T)[: len(self._layout.sites)])


def _equivalent(normal: Floats, shear: Floats) -> Floats:
    """By von Mises. Compression closes the crack, and so does not count beside a shear."""
    return np.where(shear, np.hypot(np.maximum(normal, 0.0), np.sqrt(3) * shear), normal)


def _ligaments(starts: Places, ends: Places) -> Floats:
    """The least width from each straight cut to each other: from an end of one to the other."""

    def scaled(points: Places) -> Places:
        return np.asarray(points.real + 1j * points.imag / np.sqrt(3))

    first, along = scaled(starts), scaled(ends - starts) + 1e-30
    offsets = np.stack([first, first + along])[..., None] - first
    widths = abs(offsets - (offsets / along).real.clip(0, 1) * along).min(axis=0)
    return np.asarray(np.minimum(widths, widths.T))


def _stringer_width(case: Case) -> float:
    """The width of plate that is as stiff as all the stringers."""
    stiffness = 0.0
    for stringer in case.stringers:
        flange, web = stringer.flange, stringer.web
        area = flange.width * flange.thickness + (web.height * web.thickness if web else 0.0)
        stiffness += stringer.material.E * area
    return stiffness / (case.plate.material.E * case.plate.thickness)


def _patch_width(case: Case, y: float) -> float:
    """The patch's section on a line, with its taper, over the plate's thickness."""
    if case.patch is None:
        return 0.0
    shape, middles, width = outline(case.patch), (np.arange(_SAMPLES) + 0.5) / _SAMPLES, 0.0
    for left, right in shape.spans(y):
        points = np.column_stack([left + middles * (right - left), np.full(_SAMPLES, y)])
        width += (right - left) * float(shape.thickness_share(points).mean())
    return width * case.patch.sides * case.patch_thickness / case.plate.thickness


def _patch_moduli(case: Case) -> tuple[float, float]:
    """Along y and in shear, each over the plate's."""
    if case.patch is None:
        return 0.0, 0.0
    metal = case.plate.material
    return modulus_along_load(case) / metal.E, shear_modulus(case) * 2 * (1 + metal.nu) / metal.E
