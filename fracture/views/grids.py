"""The finite-element model at one step, rebuilt and solved, as a grid of the whole plate."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyvista as pv
from numpy.typing import NDArray

from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.fields import Field, Fields
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.model import Model
from fracture.analysis.recovery import nodal_stresses
from fracture.case import Case
from fracture.core.arrays import Floats, Ints
from fracture.running.steps import fronts_of
from fracture.runs.results import Step

KINDS = ("Plate", "Adhesive", "Patch", "Stringer", "Adhesive")
"""What each number in the array "material" is drawn as. The last is a stringer's bond."""

_CELL_SETS = ("plate", "adhesive", "patch", "stringer", "stringer_bond")
_CELL_TYPES = {20: pv.CellType.QUADRATIC_HEXAHEDRON, 15: pv.CellType.QUADRATIC_WEDGE}
_STRESSES = [f"stress_{name}" for name in ("xx", "yy", "zz", "yz", "xz", "xy")]


@dataclass(frozen=True)
class Grid:
    whole: pv.UnstructuredGrid
    """Bricks and then wedges. Each of `solids` has its own nodes, as stress jumps between them.

    Cell data: material, and bonded (the share that is). Once solved, point data: displacement,
    deflection, stress_xx to stress_xy, and von_mises. On a cylinder, deflection and stresses are
    in axes that turn with the skin.
    """
    solids: Ints
    """A number for each cell's material, which also tells the patch's unlike plies apart"""
    flat_points: Floats
    """Its points in the unrolled plate"""
    stepped: NDArray[np.bool_]
    """Whether each lies where small cells meet larger ones, on faces that only seem to be free"""
    copies: int
    """How many times it holds the part that is solved"""


def grids_at(case: Case, steps: Sequence[Step], *, solved: bool) -> Iterator[Grid]:
    accuracy = accuracy_of(case)
    front_solver = FrontSolver(case, accuracy.density)
    for step in steps:
        model = front_solver.model(*fronts_of(case, step))
        grid = _solved_part(model, Fields(front_solver, model).at(1.0) if solved else None)
        for axis in model.mesh.mirrors:
            grid = _mirrored(grid, axis, grid["seams"][:, axis] != 0)
        flat, stepped, _ = (grid.point_data.pop(name) for name in ("flat", "stepped", "seams"))
        if solved:
            grid.point_data["von_mises"] = _von_mises(grid)
        solids, copies = np.array(grid.cell_data.pop("solid")), 2 ** len(model.mesh.mirrors)
        yield Grid(grid, solids, np.array(flat), np.array(stepped) != 0, copies)


def blocks_of(grid: pv.UnstructuredGrid) -> list[Ints]:
    """The nodes of its bricks, and of its wedges."""
    split = 20 * int((grid.celltypes == _CELL_TYPES[20]).sum())
    bricks, wedges = np.split(grid.cell_connectivity, [split])
    return [bricks.reshape(-1, 20), wedges.reshape(-1, 15)]


def _solved_part(model: Model, field: Field | None) -> pv.UnstructuredGrid:
    mesh, kinds = model.mesh, len(_CELL_SETS) + len(model.plies)
    material, solid = _materials(model)
    of_blocks = np.split(solid, [len(mesh.bricks)])
    keyed = [kinds * block + own[:, None] for block, own in zip(mesh.blocks, of_blocks)]
    keys = np.unique(np.concatenate(keyed, axis=None))
    blocks, source = tuple(np.searchsorted(keys, block) for block in keyed), keys // kinds

    grid = _grid(mesh.points[source], blocks)
    grid.cell_data["material"], grid.cell_data["bonded"] = material, model.bonded_share
    grid.cell_data["solid"] = solid
    seams = [np.isin(source, mesh.mirrors.get(axis, [])) for axis in range(3)]
    tied = np.zeros(0, int) if mesh.hanging is None else np.concatenate(mesh.hanging.nonzero())
    grid.point_data["seams"] = np.column_stack(seams).astype(int)
    grid.point_data["stepped"] = np.isin(source, tied).astype(int)
    grid.point_data["flat"] = flat = model.flat_points[source]
    if field is None:
        return grid

    grid.point_data["displacement"] = displacement = field.displacement[source]
    angle = flat[:, 1] / (model.case.plate.radius or np.inf)
    outwards = np.column_stack([np.zeros_like(angle), np.sin(angle), np.cos(angle)])
    grid.point_data["deflection"] = (displacement * outwards).sum(axis=1)
    stresses = nodal_stresses(model, field.stress, blocks, source)
    for name, values in zip(_STRESSES, stresses, strict=True):
        grid.point_data[name] = values
    return grid


def _materials(model: Model) -> tuple[Ints, Ints]:
    """Of each cell, its place in `KINDS`, and its number in `Grid.solids`."""
    mesh, plies = model.mesh, model.plies
    material = np.zeros(mesh.cell_count, int)
    for name, cells in mesh.cell_sets.items():
        material[cells] = _CELL_SETS.index(re.sub(r"_\d+$", "", name))
    unlike = [not np.allclose(one.stiffness, other.stiffness) for one, other in pairwise(plies)]
    solid, patch = material.copy(), mesh.cell_sets["patch"]
    solid[patch] = len(_CELL_SETS) + np.cumsum([0, *unlike])[mesh.rows[patch]]
    return material, solid


def _von_mises(grid: pv.UnstructuredGrid) -> Floats:
    normal, shear = np.reshape([grid[name] for name in _STRESSES], (2, 3, -1))
    squares = (normal - np.roll(normal, 1, axis=0)) ** 2 / 2 + 3 * shear**2
    return np.asarray(np.sqrt(squares.sum(axis=0)))


def _grid(points: Floats, blocks: Sequence[Ints]) -> pv.UnstructuredGrid:
    return pv.UnstructuredGrid({_CELL_TYPES[b.shape[1]]: b for b in blocks if len(b)}, points)


def _inside_out(cells: Ints) -> Ints:
    """With their two ends swapped, which undoes a reflection."""
    rings = np.arange(cells.shape[1]).reshape(5, -1)
    return cells[:, rings[[1, 0, 3, 2, 4]].ravel()]


def _mirrored(grid: pv.UnstructuredGrid, axis: int, seam: NDArray[np.bool_]) -> pv.UnstructuredGrid:
    """A grid with its reflection in a coordinate plane. The two share the nodes of the seam."""
    flip, blocks = np.where(np.arange(3) == axis, -1, 1), blocks_of(grid)
    twin = np.where(seam, np.arange(grid.n_points), grid.n_points + np.cumsum(~seam) - 1)
    both = _grid(
        np.vstack([grid.points, flip * grid.points[~seam]]),
        [np.vstack([cells, _inside_out(twin[cells])]) for cells in blocks],
    )
    for name, values in grid.cell_data.items():
        both.cell_data[name] = np.hstack(
            [np.tile(v, 2) for v in np.split(values, [len(blocks[0])])]
        )
    for name, values in grid.point_data.items():
        # A shear stress changes sign if one of its two directions does.
        odd = name in _STRESSES and name[-2:].count("xyz"[axis]) == 1
        image = values * (flip if values.ndim == 2 else -1 if odd else 1)
        own = np.where(seam, 0.0, values) if odd else values
        both.point_data[name] = np.concatenate([own, image[~seam]])
    return both
