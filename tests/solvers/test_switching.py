"""Yield and contact on a few cells, against closed forms and their own derivatives."""

from dataclasses import replace

import numpy as np
import pytest
from verification.cases import CURED, paper

from fracture.analysis.accuracy import LEVELS
from fracture.analysis.model import Model
from fracture.crack.choice import starting_front
from solvers import Continuum, LoadState, Region, Yielded, Yielding
from solvers.assembly import Assembly
from solvers.yielding import HARDENING

YIELD_STRAIN = 0.02


@pytest.fixture(scope="module")
def model():
    changes = {"analysis.contact": True, "crack.angle": 20, "patch.shape": "ellipse"}
    case = paper(CURED, changes, {"load.local_cure": {"radius": 66, "rise": 80}})
    return Model.build(case, *starting_front(case, 5), LEVELS["draft"].density)


@pytest.fixture(scope="module")
def layer(model):
    """Some bricks and wedges of the adhesive, held nowhere."""
    cells = model.mesh.cell_sets["adhesive"][::12]
    part = model.structure.part(Region(model.mesh.blocks, cells, len(model.mesh.points)))
    return replace(part, fixed=np.zeros_like(part.fixed))


def yielding(layer, **load):
    count = len(layer.stiffness)
    return LoadState(terms=(Yielding(np.arange(count), np.full(count, YIELD_STRAIN)),), **load)


def sheared(layer, strain):
    return np.outer(layer.points[:, 2] - 6, [0, strain, 0])


def wavy(layer, seed):
    random = np.random.default_rng(seed)
    x, y, z = layer.points.T
    return np.outer((z - 6) * (1 + np.sin(x / 9 + y / 7)), random.normal(size=3) * 0.05)


def test_simple_shear_levels_off_at_the_strength_and_yields_back_after_twice_it(layer):
    G, peak = layer.stiffness[0, 3, 3], Continuum(layer, yielding(layer))
    loaded = peak.deformation(sheared(layer, 5 * YIELD_STRAIN))
    assert peak.stress(loaded)[3] == pytest.approx(G * YIELD_STRAIN * (1 + 4 * HARDENING))
    later = Continuum(layer, LoadState(terms=(peak.each(Yielded)[0].unloading(loaded),)))
    for strain, stress in ((4.5, 0.5), (3, -1), (0, -1)):
        state = later.deformation(sheared(layer, strain * YIELD_STRAIN))
        assert later.stress(state)[3] == pytest.approx(G * YIELD_STRAIN * stress, rel=0.01)


def test_a_pull_with_no_stress_across_it_yields_at_root_three_times_the_strength(layer):
    continuum = Continuum(layer, yielding(layer))
    stress = continuum.stress(continuum.deformation(layer.points * [0.1, -0.05, -0.05]))
    strength = layer.stiffness[0, 3, 3] * YIELD_STRAIN
    assert stress[0] - stress[1] == pytest.approx(3**0.5 * strength, rel=0.01)


def derivative_misses(structure, load, u, change):
    continuum, assembly = Continuum(structure, load), Assembly(structure)
    upper = assembly.upper_triangle(continuum.tangent(continuum.deformation(u)))
    unknowns = assembly.gather(change)
    ours = upper @ unknowns + upper.T @ unknowns - upper.diagonal() * unknowns
    ahead, behind = (continuum.imbalance(u + way * assembly.spread(unknowns)) for way in (1, -1))
    return np.linalg.norm(ours + assembly.gather(ahead - behind) / 2) / np.linalg.norm(ours)


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_the_tangent_of_yield_is_the_derivative_of_its_force(layer, seed, nonlinear):
    load = yielding(layer, nonlinear=nonlinear)
    peak = Continuum(layer, load)
    term = peak.each(Yielded)[0].unloading(peak.deformation(wavy(layer, seed + 10)))
    for each in (load, replace(load, terms=(term,))):
        assert derivative_misses(layer, each, wavy(layer, seed), 1e-7 * wavy(layer, 5)) < 1e-3


@pytest.mark.parametrize("nonlinear", [False, True])
def test_configurational_forces_are_the_derivative_of_the_energy(model, layer, nonlinear):
    """With yield, an earlier plastic strain, and the misfit of a local cure."""
    misfit = replace(model.load(1.0).misfit, cells=np.arange(len(layer.stiffness))).scaled(30)
    load, u = yielding(layer, nonlinear=nonlinear, misfit=misfit), wavy(layer, 0)
    peak = Continuum(layer, load)
    load = replace(load, terms=(peak.each(Yielded)[0].unloading(peak.deformation(wavy(layer, 1))),))

    def energy(shift):
        moved = replace(layer, points=layer.points + shift)
        continuum = Continuum(moved, load)
        state = continuum.deformation(u)
        density = (state.stress * state.strain).sum(axis=0) / 2
        return (density + continuum.each(Yielded)[0].energy(state)) @ moved.cells.volume

    shift, continuum = 1e-5 * np.sin(layer.points[:, [1, 0, 0]] / 20), Continuum(layer, load)
    released = np.vdot(continuum.configurational_forces(continuum.deformation(u)), shift)
    assert released == pytest.approx((energy(-shift) - energy(shift)) / 2, rel=1e-4)


def test_contact_pushes_the_two_faces_apart_alike_and_has_its_tangent(model):
    structure, load = model.structure, model.load(0.0, cured=False, nonlinear=False)
    (first, second), normals = model.mesh.faces
    u = np.zeros_like(structure.points)
    u[first] = -1e-3 * normals * np.cos(structure.points[first, 2:] / 2)
    forces = load.terms[-1].on(structure, load).residual(Continuum(structure, load).deformation(u))
    assert np.vdot(forces[first], normals) > 0
    assert forces[first] == pytest.approx(-forces[second])
    assert derivative_misses(structure, load, u, 1e-6 * u) < 1e-6
