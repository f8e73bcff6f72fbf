"""What the simplified plies of a patch cost, in the stiffness of the repair's whole section."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fracture.case import elasticity, stacking
from fracture.case.elasticity import PatchRow
from fracture.core.arrays import Floats

if TYPE_CHECKING:
    from fracture.case.model import Case


def dropped_coupling(case: Case) -> float:
    """Return the coupling that is lost by pairing the plies, over the repair's stiffness."""
    return _misfit(
        _of_plies(case, paired=elasticity.is_balanced(case)), _of_plies(case, paired=False)
    )


def rows_misfit(case: Case, rows: Sequence[PatchRow]) -> float:
    """Return the relative error in the repair's stiffness that comes of merging plies into rows."""
    tops = np.array([row.top for row in rows])
    merged = _repair(case, tops, [row.stiffness for row in rows])
    return _misfit(merged, _of_plies(case, paired=elasticity.is_balanced(case)))


def _misfit(model: Floats, true: Floats) -> float:
    """Return the greatest relative error of the energy, over all stretching and bending."""
    return float(np.abs(np.linalg.eigvals(np.linalg.solve(true, model)) - 1).max())


def _of_plies(case: Case, *, paired: bool) -> Floats:
    assert case.patch
    kinds, stack = elasticity.ply_kinds(case.patch, paired=paired)
    return _repair(case, np.arange(1, len(stack) + 1) / len(stack), [kinds[k][0] for k in stack])


def _repair(case: Case, tops: Floats, layers: list[Floats]) -> Floats:
    """Return [[A, B], [B, D]] of plate, bond and patches, about the plate's mid-surface."""
    assert case.patch and case.adhesive
    face = case.plate.thickness / 2
    bond = face + case.adhesive.thickness
    heights = np.concatenate([[face, bond], bond + tops * case.patch_thickness]) / face
    solids = [elasticity.plate_solid(case)[0], elasticity.adhesive_solid(case)[0], *layers]
    in_plane = np.array([elasticity.plane_stiffness(solid) for solid in solids])
    upper = stacking.plate_stiffness(heights, in_plane)
    below = slice(None) if case.patch.sides == 2 else slice(1)
    mirror = np.diag([1.0, 1.0, 1.0, -1.0, -1.0, -1.0])
    return upper + mirror @ stacking.plate_stiffness(heights[below], in_plane[below]) @ mirror
