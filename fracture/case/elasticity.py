"""The stiffness and thermal expansion of each layer, in the model's axes.

x runs along the crack, y along the load, z through the thickness. The Voigt order is
xx, yy, zz, yz, xz, xy, with engineering shear strains. Stiffness is in MPa, expansion per kelvin.
An expansion coefficient that the case leaves out is zero.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from fracture.case import stacking
from fracture.case.layup import angles_of
from fracture.case.materials import AdhesiveMaterial, PatchMaterial, PlateMaterial
from fracture.core.arrays import Floats
from fracture.core.rotation import turned_about_z

if TYPE_CHECKING:
    from fracture.case.geometry import Patch
    from fracture.case.model import Case
    from fracture.case.parts import Stringer

Solid = tuple[Floats, Floats]

_NORMAL = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
_IN_PLANE = np.array([1.0, 1.0, 0.0, 0.0, 0.0, 1.0])
_ORTHOTROPIC = np.maximum(np.outer(_NORMAL, _NORMAL), np.eye(6))
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True, eq=False)
class PatchRow:
    """One layer of elements in a patch, with its material in the plate's axes."""

    top: float
    """The share of the patch's thickness, from the bond, at which the row ends."""
    stiffness: Floats
    expansion: Floats


def plate_solid(case: Case) -> Solid:
    """Return the plate's stiffness (6, 6) and expansion (6,)."""
    return _isotropic(case.plate.material)


def adhesive_solid(case: Case) -> Solid:
    """Return the adhesive's stiffness (6, 6) and expansion (6,)."""
    if case.adhesive is None:
        raise ValueError("A bare plate has no adhesive.")
    return _isotropic(case.adhesive.material)


def stringer_solid(stringer: Stringer) -> Solid:
    """Return a stringer's stiffness (6, 6) and expansion (6,)."""
    return _isotropic(stringer.material)


def stringer_bond_solid(stringer: Stringer) -> Solid:
    """Return the stiffness (6, 6) and expansion (6,) of a stringer's bond."""
    return _isotropic(stringer.bond.material)


def patch_rows(case: Case, least: int, most: int, grading: float) -> tuple[PatchRow, ...]:
    """Return `least` to `most` rows of elements through the patch, from the bond outwards.

    A patch of one material has `least` rows, which end at (k / least) ** grading. A lay-up has a
    row for each group of like plies if `most` allows; if not, see `stacking.rows_of`.
    """
    rows = _rows(_patch(case), is_balanced(case), least, max(least, most), grading)
    return tuple(
        PatchRow(top=top, stiffness=stiffness.copy(), expansion=expansion.copy())
        for top, (stiffness, expansion) in rows
    )


@lru_cache(maxsize=16)
def _rows(
    patch: Patch, paired: bool, least: int, most: int, grading: float
) -> list[tuple[float, Solid]]:
    kinds, stack = ply_kinds(patch, paired=paired)
    in_plane = np.array([plane_stiffness(stiffness) for stiffness, _ in kinds])
    tops, shares = stacking.rows_of(stack, in_plane, least, most, grading)
    return [(float(top), _homogenised(kinds, row)) for top, row in zip(tops, shares, strict=True)]


def ply_kinds(patch: Patch, *, paired: bool) -> tuple[list[Solid], list[int]]:
    """Return the distinct plies in the plate's axes, and which of them each ply is.

    If `paired`, a ply at +θ or -θ is taken as the homogenised pair of the two.
    """
    ply, angles = _ply(patch.material), _own_angles(patch)
    kinds: list[Solid] = []
    kind_at: dict[float, int] = {}
    for angle in dict.fromkeys(angles):
        solid = _turned(ply, angle)
        if paired:
            solid = _homogenised([solid, _turned(ply, -angle)], [0.5, 0.5])
        solid = _turned(solid, patch.angle)
        kind_at[angle] = next(
            (k for k, kind in enumerate(kinds) if _alike(kind, solid)), len(kinds)
        )
        if kind_at[angle] == len(kinds):
            kinds.append(solid)
    return kinds, [kind_at[angle] for angle in angles]


def plane_stiffness(stiffness: Floats) -> Floats:
    """Return the stiffness in plane stress, Q (3, 3), in the order xx, yy, xy."""
    inside = np.flatnonzero(_IN_PLANE)
    return np.linalg.inv(np.linalg.inv(stiffness)[np.ix_(inside, inside)])


def patch_modulus(case: Case) -> float:
    """Return the patch's Young's modulus along its length: along the load, until it is turned."""
    return float(1 / np.linalg.inv(_laminate(_patch(case))[0])[1, 1])


def modulus_along_load(case: Case) -> float:
    """Return the patch's Young's modulus along y, with `patch.angle`."""
    stiffness, _ = _turned(_laminate(_patch(case)), _patch(case).angle)
    return float(1 / np.linalg.inv(stiffness)[1, 1])


def shear_modulus(case: Case) -> float:
    """Return the patch's shear modulus in x and y, with `patch.angle`."""
    stiffness, _ = _turned(_laminate(_patch(case)), _patch(case).angle)
    return float(1 / np.linalg.inv(stiffness)[5, 5])


def ply_angles(case: Case) -> tuple[float, ...]:
    """Return each ply's angle from the load in degrees, with `patch.angle`; () if bare."""
    patch = case.patch
    return tuple(angle + patch.angle for angle in _own_angles(patch)) if patch else ()


def is_balanced(case: Case) -> bool:
    """Return whether the stack as a whole is orthotropic in the patch's own axes.

    Each ply is then modelled as its ±θ pair. That drops its coupling, and loses little.
    """
    return _is_orthotropic(_laminate(_patch(case)))


def keeps_symmetry(case: Case) -> bool:
    """Return whether each ply, as it is modelled, is its own mirror image in x and in y."""
    return all(map(_is_orthotropic, ply_kinds(_patch(case), paired=is_balanced(case))[0]))


def strain_to_ply(angle: float) -> Floats:
    """Return the matrix that turns a strain in the model's axes to those of a ply.

    The fibres lie at `angle` degrees from y, anticlockwise seen from the top.
    """
    return turned_about_z(-np.sin(np.radians(angle)), np.cos(np.radians(angle)))


def _isotropic(material: PlateMaterial | AdhesiveMaterial) -> Solid:
    E, nu = material.E, material.nu
    lame, shear = E * nu / ((1 + nu) * (1 - 2 * nu)), E / (2 + 2 * nu)
    stiffness = lame * np.outer(_NORMAL, _NORMAL) + shear * np.diag(1 + _NORMAL)
    return stiffness, (material.alpha or 0.0) * _NORMAL


def _ply(material: PatchMaterial) -> Solid:
    """Return the stiffness and expansion of a ply whose fibres run along y."""
    c = material.constants()
    compliance = np.diag([1 / c[name] for name in ("E1", "E2", "E3", "G23", "G13", "G12")])
    for i, j in ((0, 1), (0, 2), (1, 2)):
        compliance[i, j] = compliance[j, i] = -c[f"nu{i + 1}{j + 1}"] * compliance[i, i]
    along, across = material.alpha1 or 0.0, material.alpha2 or 0.0
    to_ply = turned_about_z(0.0, 1.0)
    return to_ply.T @ np.linalg.inv(compliance) @ to_ply, np.array([across, along, across, 0, 0, 0])


def _patch(case: Case) -> Patch:
    if case.patch is None:
        raise ValueError("A bare plate has no patch.")
    return case.patch


def _own_angles(patch: Patch) -> tuple[float, ...]:
    return angles_of(patch.layup) if patch.layup else (0.0,)


def _turned(solid: Solid, angle: float) -> Solid:
    """Return a solid turned anticlockwise by `angle` degrees about z."""
    stiffness, expansion = solid
    back = turned_about_z(np.cos(np.radians(angle)), np.sin(np.radians(angle)))
    return back.T @ stiffness @ back, np.linalg.inv(back) @ expansion


def _alike(first: Solid, second: Solid) -> bool:
    pairs = zip(first, second, strict=True)
    return all(np.abs(a - b).max() <= _ROUNDING * np.abs(a).max() for a, b in pairs)


def _is_orthotropic(solid: Solid) -> bool:
    stiffness, expansion = solid
    return _alike(solid, (stiffness * _ORTHOTROPIC, expansion * _NORMAL))


def _laminate(patch: Patch) -> Solid:
    """Return the whole stack as one solid, in the patch's own axes."""
    ply, counts = _ply(patch.material), Counter(_own_angles(patch))
    shares = [count / counts.total() for count in counts.values()]
    return _homogenised([_turned(ply, angle) for angle in counts], shares)


def _homogenised(layers: Sequence[Solid], shares: Sequence[float] | Floats) -> Solid:
    """Return the one solid that stands for layers with these shares of its thickness.

    Method: all layers share the in-plane strains and the stresses on the planes between them.
            The other strains and stresses are averaged over the thickness.
    Valid:  exact for uniform stretching; the order of the layers, which counts in bending, is lost.
    """
    inside, across = np.diag(_IN_PLANE), np.diag(1 - _IN_PLANE)
    # Strain and stress, as linear maps of the six shared quantities and the temperature change.
    mean_strain, mean_stress = np.zeros((6, 7)), np.zeros((6, 7))
    for (C, expansion), share in zip(layers, shares, strict=True):
        thermal = np.outer(C @ expansion, np.eye(7)[6])
        strain = np.linalg.solve(inside + across @ C, np.eye(6, 7) + across @ thermal)
        mean_strain += share * strain
        mean_stress += share * (C @ strain - thermal)
    compliance = mean_strain[:, :6] @ np.linalg.inv(mean_stress[:, :6])
    stiffness = np.linalg.inv(compliance)
    return (stiffness + stiffness.T) / 2, mean_strain[:, 6] - compliance @ mean_stress[:, 6]
