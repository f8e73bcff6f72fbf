"""The loads on a model. All but the temperature change vary in phase."""

from functools import partial

import numpy as np

from fracture.analysis.supports import X, Y, Z, free_sides
from fracture.case import Case
from fracture.case.panel import Bore, bores
from fracture.core.arrays import Floats
from meshing import Mesh
from solvers import Blocks, LoadState, Pressure, Traction, faces_on, select
from solvers.loads import Term


def peak_load(case: Case, mesh: Mesh) -> LoadState:
    """The cyclic loads at the peak.

    Bending enters as the strain of pure bending, with the end moment that balances it. In a linear
    model that is the same as the moment alone. In a nonlinear one it keeps tension from pulling
    the bend flat, so that the crack sees the bending stress that the case gives.
    """
    load, plate = case.load, case.plate
    terms = [*(_hoop(case, mesh) if plate.radius else _ends(case, mesh))]
    if across := load.transverse_stress:
        sides = (_faces(mesh, side) for side in free_sides(mesh))
        terms += [Traction(side, lambda _, normal: across * normal) for side in sides]
    if shear := load.shear_stress:
        edges = (_faces(mesh, edge) for edge in ("left", "right", "end", "other_end"))
        stress = np.array([[0.0, shear, 0.0], [shear, 0.0, 0.0], [0.0, 0.0, 0.0]])
        terms += [Traction(edge, lambda _, normal: normal @ stress) for edge in edges]
    for k, bore in enumerate(bores(case)):
        if bore.bearing_stress:
            terms.append(Traction(_faces(mesh, f"bore_{k}"), partial(_pin, case, bore)))

    nu, slope = plate.material.nu, 2 * load.bending_stress / plate.thickness
    curvature = slope / plate.material.E * np.array([-nu, 1.0, -nu, 0.0, 0.0, 0.0])
    expected = np.zeros((mesh.cell_count, 6))
    expected[mesh.cell_sets["plate"]] = across, load.max_stress, 0.0, 0.0, 0.0, shear
    return LoadState(
        terms=tuple(terms),
        strain=curvature * plate.thickness / 2,
        strain_gradient=-curvature,
        expected_stress=expected,
    )


def _faces(mesh: Mesh, nodes: str, cells: str = "plate") -> Blocks:
    flagged = np.zeros(len(mesh.points), bool)
    flagged[mesh.node_sets[nodes]] = True
    return faces_on(select(mesh.blocks, mesh.cell_sets[cells]), flagged)


def _ends(case: Case, mesh: Mesh) -> list[Term]:
    """The plate and its stringers have the same strain in the grips."""
    load, plate = case.load, case.plate
    moduli = {f"stringer_{k}": each.material.E for k, each in enumerate(case.stringers)}

    def pull(modulus: float, at: Floats, normal: Floats) -> Floats:
        stress = load.max_stress + load.bending_stress * (2 * at[:, [Z]] / plate.thickness - 1)
        return modulus / plate.material.E * stress * normal

    terms: list[Term] = [
        Traction(_faces(mesh, end, part), partial(pull, modulus))
        for end in ("end", "other_end")
        for part, modulus in ({"plate": plate.material.E} | moduli).items()
        if end in mesh.node_sets and part in mesh.cell_sets
    ]
    if any(bore.bearing_stress for bore in bores(case)):
        terms.append(Traction(_faces(mesh, "other_end"), partial(_reaction, case)))
    return terms


def _reaction(case: Case, at: Floats, normal: Floats) -> Floats:
    """To the pins' force F and moment M, as in a beam: F / (W t) + 12 M x / (W^3 t)."""
    width = case.plate.width
    stresses = (
        2 * bore.radius * bore.bearing_stress / width * (1 + 12 * bore.x * at[:, [X]] / width**2)
        for bore in bores(case)
    )
    return np.asarray(sum(stresses) * normal)


def _hoop(case: Case, mesh: Mesh) -> list[Term]:
    """The pressure that gives a hoop stress of max_stress: p (R - t/2) = max_stress t."""
    plate = case.plate
    assert plate.radius is not None
    pressure = case.load.max_stress * plate.thickness / (plate.radius - plate.thickness / 2)
    return [Pressure(_faces(mesh, "bottom"), pressure)]


def _pin(case: Case, bore: Bore, _: Floats, normal: Floats) -> Floats:
    """A pressure (4 / pi) bearing_stress cos(psi) on the half of the bore towards +y.

    Its resultant is bearing_stress 2 r t. The bore's normal points into the hole.
    """
    angle = bore.y / case.plate.radius if case.plate.radius else 0.0
    cos_psi = -(normal[:, [Y]] * np.cos(angle) - normal[:, [Z]] * np.sin(angle))
    return np.asarray(-4 / np.pi * bore.bearing_stress * np.maximum(cos_psi, 0.0) * normal)
