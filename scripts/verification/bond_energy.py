"""J and a disbond's G, against the change of potential energy between two separate meshes."""

from dataclasses import replace
from typing import Any

import numpy as np

from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.model import Model
from fracture.case.features import shear_yields, with_half_height
from fracture.crack.choice import starting_front, with_disbond
from fracture.crack.disbond_front import g_per_k_squared
from fracture.crack.modes import OPENING
from solvers import Contact, Continuum, Solver, Yielded
from verification.cases import BARE, CURED, paper

_SKEWED = {"crack.front": [[14, 0], [13, 3], [10.5, 6]]}
_LOOSE = {"adhesive.disbond": {"shape": "strip", "half_height": 1, "half_width": 18}}
"""Over the tip. The whole energy would otherwise hold that of the adhesive's own crack."""
_YIELD = {"adhesive.material.shear_yield": 6, "load.max_stress": 120, "plate.support": "full"}
_CURE = CURED | {"load.local_cure": {"radius": 66, "rise": 100}}
_RESIDUAL = {"plate.residual_stress": [[0, 150], [8, 60], [20, -40], [40, 0]]}
_BENT = {"analysis.contact": True, "load.max_stress": 5, "load.bending_stress": -80}

TERMS = {
    "yield": _SKEWED | _LOOSE | _YIELD,
    "a local cure": _SKEWED | _LOOSE | _CURE,
    "contact": _SKEWED | BARE | _BENT,
    "residual stress": _SKEWED | BARE | _RESIDUAL,
    "all four": _SKEWED | _LOOSE | _CURE | _RESIDUAL | _YIELD | _BENT | {"plate.support": "none"},
}

_THIN = {"plate.thickness": 2, "crack.a": 20, "load.max_stress": 100}
DISBONDS = {
    "a strip": _THIN | {"adhesive.disbond": {"shape": "strip", "half_height": 4}},
    "an ellipse, cured locally": _THIN
    | _CURE
    | {"load.max_stress": 100, "adhesive.disbond": {"shape": "ellipse", "half_height": 5}},
    "a strip that yields": _THIN
    | {"analysis.nonlinear": False, "analysis.accuracy": "draft"}
    | _YIELD
    | {"adhesive.disbond": {"shape": "strip", "half_height": 4}},
    "the ends of a taper": _THIN
    | {"patch.taper": 15, "adhesive.disbond": {"at": "end", "half_height": 7}},
}


def potential_energy(model: Model) -> float:
    """At the peak, of the modelled part."""
    load, solver = model.load(1.0), Solver(tolerance=1e-7)
    solver.set_structure(model.structure)
    u, continuum = solver.solve(load), Continuum(model.structure, load)
    state, volume = continuum.deformation(u), model.structure.cells.volume
    stored = (state.stress * state.strain * volume).sum() / 2
    stored += sum(bond.energy(state) @ volume[bond.points] for bond in continuum.each(Yielded))
    for term in (term for term in load.terms if isinstance(term, Contact)):
        stored -= np.vdot(term.on(model.structure, load).residual(state), u) / 2
    return float(stored - np.vdot(continuum.forces, u))


def j_and_energy(changes: dict[str, Any]) -> tuple[float, float]:
    """J times the area between two fronts, and the energy that the whole plate loses."""
    case = paper(changes)
    accuracy, metal = accuracy_of(case), case.plate.material
    fronts, coefficients = starting_front(case, accuracy.coefficients)
    step = np.linspace(0.03, 0, fronts.size)
    before, after = (
        Model.build(case, fronts, coefficients + way * step, accuracy.density) for way in (-1, 1)
    )
    assert before.mesh.topology == after.mesh.topology
    K = FrontSolver(case, accuracy.density).k_by_domain(fronts, coefficients, [1.0])[0, 0, OPENING]
    J = 1000 * (fronts.basis @ K) ** 2 * (1 - metal.nu**2) / metal.E
    area = fronts.swept_area(coefficients)[1] @ (2 * step)
    return J @ area, 2 * (potential_energy(before) - potential_energy(after))


def g_and_energy(changes: dict[str, Any]) -> tuple[float, float]:
    """G, and the energy that is lost per area between two disbonds."""
    case = paper(changes)
    accuracy, height = accuracy_of(case), case.adhesive.disbond.half_height
    density = accuracy.density
    if shear_yields(case):  # the energy jumps as the plastic zone's edge crosses coarse cells
        density = replace(density, ratio=2, patch_end=0.4)
    start = starting_front(case, accuracy.coefficients)
    small, large = (
        Model.build(with_half_height(case, height * factor), *start, density)
        for factor in (0.99, 1.01)
    )
    assert small.mesh.topology == large.mesh.topology
    area = (_loose_volume(large) - _loose_volume(small)) / case.adhesive.thickness
    K = FrontSolver(case, density).k_by_domain(*with_disbond(case, *start), [1.0])[
        0, 0, OPENING, -1
    ]
    return g_per_k_squared(case) * K**2, (potential_energy(small) - potential_energy(large)) / area


def _loose_volume(model: Model) -> float:
    cells = model.structure.cells
    return float((1 - model.bonded_share[cells.owner]) @ cells.volume)
