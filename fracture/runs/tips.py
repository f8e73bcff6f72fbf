"""One tip of a crack as users get it. Lengths are in mm, J in N/mm and K in MPa sqrt(m)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.units import MM_PER_M
from fracture.crack.modes import OPENING, SLIDING, TEARING, Mixing, opening_only
from fracture.crack.plan_path import PlanPath
from fracture.crack.site import Site


@dataclass(frozen=True, kw_only=True, eq=False)
class Tip:
    """One tip's front, with J and K along it. Both are negative where the crack would close.

    K is sqrt(E' J), and so holds all three modes. Their axes are 1 along the tip's growth, 3 along
    z, and 2 = 3 x 1. On a part-through front, 3 runs along the front.
    """

    crack: int
    """The index of its crack in the case"""
    direction: int
    """+1 if it starts towards +x, and -1 if towards -x"""
    a: float
    """How far its leading point lies from its crack's origin, along its path"""
    depth: float
    """How far it reaches from its face; the thickness for a through crack"""
    K_rms: float
    """K from the mean of J over the front's length, at the peak load"""
    mirror_of: int | None = None
    """The index of the tip that it is the mirror image of, where x = 0 is a plane of symmetry"""
    front: Floats = field(repr=False)
    """(points, 3): x, y, z from one end of the front to the other"""
    J_levels: Floats = field(repr=False)
    """(levels, points), at the load levels of its step"""
    K_levels: Floats = field(repr=False)
    _modes: Floats = field(repr=False)
    """(levels, modes, points)"""
    _driving: Floats = field(repr=False)
    """What the law sees: (levels, points)"""
    _path: PlanPath = field(repr=False)

    @property
    def path(self) -> Floats:
        """(points, 2): x and y from its crack's origin to its leading point."""
        return self._path.polyline(self.a)

    @property
    def K_I(self) -> Floats:
        """Of opening, at each point, at the peak load."""
        return np.asarray(self._modes[0, OPENING])

    @property
    def K_II(self) -> Floats:
        """Of sliding across the front, likewise."""
        return np.asarray(self._modes[0, SLIDING])

    @property
    def K_III(self) -> Floats:
        """Of tearing along the front, likewise."""
        return np.asarray(self._modes[0, TEARING])

    @property
    def J(self) -> Floats:
        """At each point, at the peak load."""
        return np.asarray(self.J_levels[0])

    @property
    def K(self) -> Floats:
        """At each point, at the peak load."""
        return np.asarray(self.K_levels[0])

    @property
    def K_max(self) -> Floats:
        """At each point, the highest K over the load history."""
        return np.asarray(self.K_levels.max(axis=0))

    @property
    def K_min(self) -> Floats:
        """At each point, the lowest K over the load history."""
        return np.asarray(self.K_levels.min(axis=0))


def tip_with(case: Case, site: Site, a: float, depth: float, front: Floats, modes: Floats) -> Tip:
    """From the modes of K at its points: (levels, modes, points)."""
    mixing, metal = Mixing.of(case), case.plate.material
    K, modes = mixing.whole(modes), mixing.opened(modes)
    return Tip(
        crack=site.crack,
        direction=site.direction,
        a=a,
        depth=depth,
        K_rms=rms_along(front, K[0]),
        front=front,
        J_levels=K * abs(K) * MM_PER_M * (1 - metal.nu**2) / metal.E,
        K_levels=K,
        _modes=modes,
        _driving=mixing.driving(modes),
        _path=site.path,
    )


def lone_tip(a: float, depth: float, front: Floats, J: Floats, K: Floats) -> Tip:
    """A first crack's tip that grows towards +x, and only opens."""
    return Tip(
        crack=0,
        direction=1,
        a=a,
        depth=depth,
        K_rms=rms_along(front, K[0]),
        front=front,
        J_levels=J,
        K_levels=K,
        _modes=opening_only(K),
        _driving=K,
        _path=PlanPath(complex(front[:, 0].max() - a, front[0, 1]), 1),
    )


def with_images(sites: Sequence[Site], modelled: Iterable[Tip]) -> tuple[Tip, ...]:
    """The tip at every site, from those of the model. A mirror reverses K_II and K_III."""
    own = dict(zip((s.index for s in sites if s.mirror_of is None), modelled, strict=True))

    def image(site: Site, source: int) -> Tip:
        tip = own[source]
        return replace(
            tip,
            crack=site.crack,
            direction=site.direction,
            mirror_of=source,
            front=tip.front * [-1, 1, 1] + 0.0,  # never -0
            _modes=tip._modes * np.array([[1], [1], [-1], [-1]]) + 0.0,
            _path=tip._path.mirrored(),
        )

    return tuple(own[s.index] if s.mirror_of is None else image(s, s.mirror_of) for s in sites)


def section_points(tip: Tip) -> Floats:
    """Its front's points as (length from the crack's origin, z)."""
    x, y, z = tip.front.T
    lengths = tip._path.station_of(x + 1j * y)
    return np.column_stack([lengths - (lengths.max() - tip.a), z])


def length_shares(front: Floats) -> Floats:
    """The share of the front's length that each point stands for."""
    pieces = np.linalg.norm(np.diff(front, axis=0), axis=1)
    return np.asarray((np.append(pieces, 0) + np.append(0, pieces)) / (2 * pieces.sum()))


def rms_along(front: Floats, K: Floats) -> float:
    """K from the mean of J, which takes the sign of K."""
    mean = length_shares(front) @ (K * abs(K))
    return float(np.sign(mean) * np.sqrt(abs(mean)))
