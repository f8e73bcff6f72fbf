"""Wedges, constraints, curved axes and loads, against closed forms and plain forms."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import skfem
from mixed_meshes import (
    anisotropic,
    bent,
    by_axis,
    distorted,
    isotropic,
    on_planes_of_symmetry,
    structure_of,
    tie,
    unit_cube,
)
from scipy.optimize import fsolve
from scipy.sparse import csr_array, triu
from scipy.spatial import KDTree
from skfem.helpers import cross, dot, grad, sym_grad

from solvers import (
    Continuum,
    Cylinder,
    Faces,
    InvertedElement,
    LoadState,
    Pressure,
    Solver,
    SolverError,
    Traction,
    faces_on,
    refuse_inverted,
)
from solvers.assembly import Assembly
from solvers.elements import BRICK, WEDGE
from solvers.interface import Interface

VOIGT = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]
TENSOR = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
FRAME = Cylinder(radius=3.0, height=0.4)


def matrix(continuum, u=None):
    structure = continuum.structure
    state = continuum.deformation(np.zeros_like(structure.points) if u is None else u)
    upper = Assembly(structure).upper_triangle(continuum.tangent(state))
    return (upper + triu(upper, 1).T).toarray()


def solved(structure, load):
    solver = Solver(tolerance=1e-10)
    solver.set_structure(structure)
    return solver.solve(load)


def outside(unit, blocks):
    """The six sides of the cube."""
    return [faces_on(blocks, np.isclose(unit[:, k], at)) for k in range(3) for at in (0, 1)]


def local_strain(strain, positions):
    """In Voigt form, along x, the hoop and the radius of FRAME."""
    x, y, z = positions
    radial = np.array([0 * x, y, z - FRAME.height + FRAME.radius])
    radial /= np.linalg.norm(radial, axis=0)
    along = np.array([0 * x + 1, 0 * x, 0 * x])
    axes = [along, np.cross(radial, along, axis=0), radial]
    turned = [np.einsum("i...,ij...,j...", axes[i], strain, axes[j]) for i, j in VOIGT]
    return np.array(turned[:3] + [2 * shear for shear in turned[3:]])


@pytest.fixture(scope="module")
def plain():
    """Curved bricks: scikit-fem's mesh and element, and the same as our points and blocks."""

    @dataclass(repr=False)
    class Mesh20(skfem.MeshHex2):
        elem: type = skfem.ElementHexS2
        bndelem = skfem.ElementQuadS2()

    grid = skfem.MeshHex1.init_tensor(*(np.linspace(0, 1, n) for n in (2, 2, 3)))
    straight = skfem.Basis(grid, skfem.ElementHexS2()).doflocs
    curved = straight + 0.05 * np.sin(3 * straight[[1, 2, 0]])
    mesh = replace(Mesh20(straight, grid.t), doflocs=curved)
    corners = straight[:, grid.t].transpose(2, 1, 0)
    low, size = corners.min(axis=1, keepdims=True), np.ptp(corners, axis=1, keepdims=True)
    bricks = KDTree(straight.T).query(low + size * BRICK.nodes)[1]
    return mesh, skfem.ElementVector(skfem.ElementHexS2()), straight.T, curved.T, (bricks,)


@pytest.mark.parametrize("frame", [None, FRAME])
def test_bricks_equal_the_plain_form(plain, frame):
    """The batched matrix is that of scikit-fem's bilinear form, for an anisotropic solid."""
    mesh, element, _, points, blocks = plain
    D = anisotropic(np.random.default_rng(0))

    def voigt(field, at):
        strain = sym_grad(field)
        if frame:
            return local_strain(strain, at)
        return np.array([strain[i, j] * (1 if i == j else 2) for i, j in VOIGT])

    @skfem.BilinearForm
    def form(u, v, w):
        return np.einsum("a...,ab,b...", voigt(u, w.x), D, voigt(v, w.x))

    ours = matrix(Continuum(structure_of(points, blocks, D, frame=frame), LoadState()))
    expected = form.assemble(skfem.Basis(mesh, element, intorder=3)).toarray()
    assert abs(ours - expected).max() < 1e-9 * ours.max()


def test_loads_equal_their_plain_forms(plain):
    """A varying traction, and a pressure on the deformed surface by Nanson's formula."""
    mesh, element, unit, points, blocks = plain
    basis = skfem.FacetBasis(mesh, element, intorder=5)
    everywhere = (np.vstack([quads for quads, _ in outside(unit, blocks)]),)
    structure = structure_of(points, blocks, np.zeros((6, 6)))
    u = 0.2 * np.sin(2 * points[:, [2, 0, 1]])

    @skfem.LinearForm
    def traction(v, w):
        return dot(w.x[2] * w.n + w.x**2, v)

    @skfem.LinearForm
    def pressure(v, w):
        F = np.eye(3)[..., None, None] + grad(w.u)
        cofactors = [cross(F[:, (j + 1) % 3], F[:, (j + 2) % 3]) for j in range(3)]
        return -7 * dot(sum(column * n for column, n in zip(cofactors, w.n)), v)

    for term, form in (
        (Traction(everywhere, lambda at, n: at[:, [2]] * n + at**2), traction),
        (Pressure(everywhere, 7), pressure),
    ):
        ours = Continuum(structure, LoadState(terms=(term,), nonlinear=True)).imbalance(u)
        assert ours.ravel() == pytest.approx(form.assemble(basis, u=u.ravel()), abs=1e-8)


def test_a_wedge_equals_a_dense_sum_over_its_polynomials():
    """Its 15 monomials are fitted to the nodes, and integrated by CalculiX's 9 points."""
    powers = [(i, j, k) for i in range(3) for j in range(3 - i) for k in range(3 - (i + j) // 2)]

    def monomials(at):
        return np.prod(at[..., None, :] ** np.array(powers), axis=-1)

    points = WEDGE.nodes + 0.05 * np.sin(3 * WEDGE.nodes[:, [1, 2, 0]])
    D, expected = anisotropic(np.random.default_rng(1)), np.zeros((45, 45))
    for plan in ([1 / 6, 1 / 6], [2 / 3, 1 / 6], [1 / 6, 2 / 3]):
        for height, weight in zip(*np.polynomial.legendre.leggauss(3)):
            at = np.array([*plan, (1 + height) / 2])
            slopes = monomials(at + 1e-20j * np.eye(3)).imag * 1e20
            local = slopes @ np.linalg.inv(monomials(WEDGE.nodes))
            jacobian = local @ points
            H = np.einsum("ik,jn->ijnk", np.eye(3), np.linalg.solve(jacobian, local))
            strain = (H + H.swapaxes(0, 1)).reshape(3, 3, 45) / 2
            B = local_strain(
                strain, monomials(at) @ np.linalg.solve(monomials(WEDGE.nodes), points)
            )
            expected += B.T @ D @ B * np.linalg.det(jacobian) * weight / 12
    blocks = np.zeros((0, 20), int), np.arange(15)[None]
    ours = matrix(Continuum(structure_of(points, blocks, D, frame=FRAME), LoadState()))
    assert abs(ours - expected).max() < 1e-9 * ours.max()


def test_faces_point_outwards():
    """By Gauss's theorem, the flux of the position through them is three times the volume."""
    unit, blocks, hanging = unit_cube()
    points = distorted(unit, blocks, hanging, np.random.default_rng(0)) + 1
    sides = [Faces(points, side) for side in outside(unit, blocks)]
    assert sum((f.positions * f.normals * f.area).sum() for f in sides) == pytest.approx(3)
    assert [f.area.sum() for f in sides] == pytest.approx([1] * 6)


def test_an_inverted_wedge_is_refused():
    """Quarter points are not, but a mid-side node nearer still to its corner is."""
    blocks = np.zeros((0, 20), int), np.arange(15)[None]
    points, leaving = WEDGE.nodes.copy(), [6, 8, 9, 11]
    points[leaving, :2] /= 2
    refuse_inverted(points, blocks)
    points[leaving, :2] /= 4
    with pytest.raises(InvertedElement):
        refuse_inverted(points, blocks)


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_patch_test_on_a_mixed_mesh(seed, nonlinear):
    """Distorted bricks and wedges with hanging nodes carry any uniform stress exactly."""
    random = np.random.default_rng(seed)
    unit, blocks, hanging = unit_cube()
    points, D = distorted(unit, blocks, hanging, random), anisotropic(random)
    H = np.triu(random.normal(0, 0.02, (3, 3)))
    F = np.eye(3) + nonlinear * H
    twice = H + H.T + nonlinear * H.T @ H
    P = F @ (D @ [twice[i, j] / (2 if i == j else 1) for i, j in VOIGT])[TENSOR]
    fixed = np.zeros(points.shape, bool)
    for k, corner in enumerate([(0, 0, 0), (1, 0, 0), (0, 1, 0)]):
        fixed[(unit == corner).all(axis=1), k:] = True
    structure = structure_of(points, blocks, D, fixed=fixed, dependent=by_axis(hanging))
    terms = tuple(Traction(side, lambda _, n: n @ P.T) for side in outside(unit, blocks))
    continuum = Continuum(structure, LoadState(terms=terms, nonlinear=nonlinear))
    assert abs(Assembly(structure).gather(continuum.imbalance(points @ H.T))).max() < 1e-9
    if not nonlinear:
        assert solved(structure, continuum.load) == pytest.approx(points @ H.T, abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_constraints_equal_their_lagrange_multipliers(seed):
    """With hanging nodes on a tied end, and random chains that cross axes and end at supports."""
    random = np.random.default_rng(seed)
    unit, blocks, hanging = unit_cube()
    whole = np.diff(hanging.indptr) == 0
    fixed = np.repeat(unit[:, [1]] == 0, 3, axis=1)
    end = np.flatnonzero((unit[:, 1] == 1) & whole)
    rows = (by_axis(hanging) + tie(end, 1, len(unit))).toarray()
    spare = np.flatnonzero(np.repeat(whole & (unit[:, 1] > 0) & (unit[:, 1] < 1), 3))
    chain = random.choice(spare, 12, replace=False)
    for k, row in enumerate(chain[:6]):
        rows[row, [chain[k + 1], chain[k + 6], fixed.argmax()]] = random.normal(size=3)
    rows[chain[-1], next(d for d in spare if d not in chain and (d - chain[-1]) % 3)] = 1
    free = structure_of(unit, blocks, anisotropic(random))
    load = LoadState(terms=(Traction(outside(unit, blocks)[5], lambda at, _: 100 * np.cos(at)),))

    bound = fixed.ravel() | rows.any(axis=1)
    C = 1e4 * (np.eye(unit.size) - rows * ~fixed.reshape(-1, 1))[bound]
    continuum = Continuum(free, load)
    saddle = np.block([[matrix(continuum), C.T], [C, np.zeros((len(C), len(C)))]])
    expected = np.linalg.solve(saddle, np.append(continuum.forces, np.zeros(len(C))))[: unit.size]
    solver = Solver()
    solver.set_structure(replace(free, fixed=fixed, dependent=csr_array(rows)))
    assert solver.solve(load).ravel() == pytest.approx(expected, abs=1e-10)
    assert solver.back_substitute([continuum.forces])[0].ravel() == pytest.approx(
        expected, abs=1e-10
    )


@pytest.mark.parametrize(("row", "fault"), [(3, "depends on itself"), (0, "is fixed, but follows")])
def test_constraints_that_cannot_hold_are_refused(row, fault):
    """A loop, and a support that would tear a node from those that it follows."""
    unit, blocks, _ = unit_cube()
    fixed, rows = np.zeros(unit.shape, bool), np.zeros((unit.size, unit.size))
    fixed[0] = True
    rows[6, 3] = rows[row, 6] = 1
    structure = structure_of(unit, blocks, isotropic(), fixed=fixed, dependent=csr_array(rows))
    with pytest.raises(SolverError, match=fault):
        Solver().set_structure(structure)


def pipe(frame, thickness, D, angle=0.3, **material):
    """A piece of a long pipe with open ends, and its inner face."""
    unit, blocks, hanging = unit_cube(3, 4)
    points = bent(unit, frame, 2 * thickness, angle, thickness)
    supports = on_planes_of_symmetry(unit, hanging, angle)
    return structure_of(points, blocks, D, frame=frame, **supports | material), outside(
        unit, blocks
    )[4]


def test_lames_cylinder():
    """A thick pipe's displacement and local stresses, with errors of second order."""

    def errors(t):
        inner, outer, p = 10 - t / 2, 10 + t / 2, 50.0
        structure, bore = pipe(Cylinder(10.0, 1.0), t, isotropic(70e3, 0.3), angle=0.15 * t)
        load = LoadState(terms=(Pressure(bore, p),))
        u, A = solved(structure, load), p * inner**2 / (outer**2 - inner**2)
        outwards = structure.points[:, 1:] + [0, 9]
        r = np.linalg.norm(outwards, axis=1, keepdims=True)
        swelling = A * (0.7 + 1.3 * outer**2 / r**2) * outwards / 70e3
        r = structure.cells.z + 9
        stress = np.zeros((6, len(r)))
        stress[1:3] = A * (1 + outer**2 / r**2), A * (1 - outer**2 / r**2)
        pairs = (u[:, 1:], swelling), (Continuum(structure, load).deformation(u).stress, stress)
        return np.array([abs(ours - exact).max() / exact.max() for ours, exact in pairs])

    coarse, fine = errors(2.0), errors(1.0)
    assert (fine < [1e-4, 5e-3]).all() and (fine < coarse / 3.5).all()


def test_a_free_strain_follows_the_cylinder():
    """A radial swelling u = c (r - R)^2 has a strain linear in local z, and nearly no stress."""
    frame = Cylinder(1000.0, 3.0)
    structure, _ = pipe(frame, 2.0, isotropic(), expansion=[0, 0, 1e-5, 0, 0, 0])
    radial = np.array([0, 0, 1e-3, 0, 0, 0])
    load = LoadState(temperature_change=-300, strain_gradient=radial)
    u = solved(structure, load)
    on_top = structure.points[:, 1] == 0
    swelling = 1e-3 * (structure.points[on_top, 2] - 3) ** 2 / 2
    assert np.ptp(u[on_top, 2] - swelling) < 0.01 * swelling.max()
    assert abs(Continuum(structure, load).deformation(u).stress).max() < 0.1


@pytest.mark.parametrize("guessed", [False, True])
def test_pressure_follows_a_swelling_pipe(guessed):
    """A thin pipe's hoop stress S is p R stretch_x / t, not a dead load's p R / (t stretch_y)."""
    frame, t, hoop = Cylinder(500.0, 0.0), 1.0, 4000.0
    structure, bore = pipe(frame, t, isotropic(70e3, 0.3))

    def imbalance(strain):
        return 70e3 * strain - hoop * np.sqrt(1 - 2 * 0.3 * strain)

    stretch = np.sqrt(1 + 2 * fsolve(imbalance, 0.05)[0])
    expected = np.tile([0, hoop, 0, 0, 0, 0], (len(structure.stiffness), 1)) if guessed else None
    terms = (Pressure(bore, hoop * t / 499.5),)
    u = solved(structure, LoadState(terms=terms, nonlinear=True, expected_stress=expected))
    assert np.linalg.norm(u[:, 1:], axis=1) == pytest.approx(500 * (stretch - 1), rel=3e-3)


def loaded_shell(random, nonlinear):
    """Curved, anisotropic and mixed, with every kind of load; and a large displacement."""
    unit, blocks, _ = unit_cube(hanging=False)
    points = bent(unit, FRAME, 1.5, 0.6, 0.8)
    structure = structure_of(points, blocks, anisotropic(random), random.normal(0, 1e-4, 6))
    sides = outside(unit, blocks)
    load = LoadState(
        terms=(Pressure(sides[4], 9e3), Traction(sides[1], lambda at, n: 2e3 * (n + at**2))),
        temperature_change=100,
        strain_gradient=random.normal(0, 0.03, 6),
        nonlinear=nonlinear,
    )
    u = 0.1 * np.sin(points @ random.normal(size=(3, 3)))
    return unit, replace(structure, frame=FRAME), load, u


@pytest.mark.parametrize("seed", range(2))
def test_the_tangent_is_the_symmetric_part_of_the_residuals_derivative(seed):
    """And all of it, for a change that leaves the rim of the pressed face alone."""
    random = np.random.default_rng(seed)
    unit, structure, load, u = loaded_shell(random, True)
    continuum = Continuum(structure, load)
    tangent = matrix(continuum, u)

    def derivative(v):
        return (
            continuum.imbalance(u - 1e-6 * v) - continuum.imbalance(u + 1e-6 * v)
        ).ravel() / 2e-6

    v, w = random.normal(size=(2, *u.shape))
    symmetric = (derivative(v) @ w.ravel() + derivative(w) @ v.ravel()) / 2
    assert v.ravel() @ tangent @ w.ravel() == pytest.approx(symmetric, rel=1e-7)
    v[(abs(unit[:, :2] - 0.5) > 0.49).any(axis=1)] = 0
    assert abs(tangent @ v.ravel() - derivative(v)).max() < 1e-7 * tangent.max()


@pytest.mark.parametrize("nonlinear", [False, True])
def test_configurational_forces_are_the_derivative_of_the_energy(nonlinear):
    """Nodes shift through the material at a fixed displacement, and within the loaded faces."""
    random = np.random.default_rng(2)
    unit, structure, load, u = loaded_shell(random, nonlinear)
    pressure, traction = load.terms

    def energy(points):
        continuum = Continuum(replace(structure, points=points), replace(load, terms=(traction,)))
        state, volume = continuum.deformation(u), continuum.structure.cells.volume
        # A pressure's work on a straight path. Its force is quadratic: Simpson's rule is exact.
        pressed = Continuum(continuum.structure, replace(load, terms=(pressure,)))
        bare = Continuum(continuum.structure, replace(load, terms=()))
        path = [pressed.imbalance(share * u) - bare.imbalance(share * u) for share in (0, 0.5, 1)]
        forces = continuum.forces + (path[0] + 4 * path[1] + path[2]) / 6
        return (state.stress * state.strain * volume).sum() / 2 - np.vdot(forces, u)

    continuum = Continuum(structure, load)
    forces = continuum.configurational_forces(continuum.deformation(u))
    inner = abs(unit - 0.5) < 0.49
    inside = random.normal(size=u.shape) * inner.all(axis=1, keepdims=True)
    on_bore = np.outer(np.sin(np.pi * unit[:, :2]).prod(axis=1), [1, 0, 0])
    on_end = np.sin(np.pi * unit[:, 1:]).prod(axis=1, keepdims=True) * [0, 1, 1]
    for shift in (inside, on_bore, on_end):
        before, after = (energy(structure.points + way * 1e-6 * shift) for way in (-1, 1))
        assert np.vdot(forces, shift) == pytest.approx((before - after) / 2e-6, rel=2e-5)


def test_an_interface_recovers_a_traction_from_its_nodal_forces():
    """On triangles and quadrilaterals, it has the configurational forces of that traction."""
    unit, blocks, hanging = unit_cube()
    points, top = (
        distorted(unit, blocks, hanging, np.random.default_rng(0)),
        outside(unit, blocks)[5],
    )
    structure = structure_of(points, blocks, np.zeros((6, 6)))
    load = LoadState(terms=(Traction(top, lambda at, _: 1 + at[:, [1, 0, 0]]),))
    continuum, u = Continuum(structure, load), np.sin(points[:, [1, 0, 0]])
    found = Interface(points, top, ~structure.fixed).configurational_forces(u, continuum.forces)
    assert found == pytest.approx(continuum.configurational_forces(continuum.deformation(u)))


def test_a_nudged_interface_changes_as_a_new_one_does():
    unit, blocks, hanging = unit_cube()
    random = np.random.default_rng(0)
    points, top = distorted(unit, blocks, hanging, random), outside(unit, blocks)[5]
    shift, u, forces = random.normal(size=(3, *points.shape))
    moved, active = points + 1e-6 * shift, np.ones(points.shape, bool)
    here = Interface(points, top, active)
    before, nudged, new = (
        each.configurational_forces(u, forces)
        for each in (here, here.nudged(moved), Interface(moved, top, active))
    )
    assert abs(nudged - new).max() < 1e-3 * abs(new - before).max()


def test_a_load_on_no_faces_does_nothing():
    """As on a part of the model that is left out."""
    unit, blocks, _ = unit_cube()
    none = faces_on(blocks, np.zeros(len(unit), bool))
    load = LoadState(terms=(Pressure(none, 1), Traction(none, lambda _, n: n)), nonlinear=True)
    structure = structure_of(unit, blocks, isotropic())
    assert not Continuum(structure, load).forces.any()
    assert (matrix(Continuum(structure, load)) == matrix(Continuum(structure, LoadState()))).all()
