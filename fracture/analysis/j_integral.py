"""J along a front by the G-theta method, in the metal alone.

Each mode of the crack's shape, faded out around the front, is a virtual extension theta_k. It is
tangent to every face and edge, and n is the front's normal. With H = grad u, Piola's stress P and
the energy density W, the energy that it releases is

    released_k = integral of J (theta_k . n) along the front
               = integral over the metal of (H'P - W I) : grad theta_k
               - integral over the bonded or loaded faces of t . H theta_k

H'P - W I is Eshelby's tensor, but for its sign. Against the shape functions' gradients it gives a
configurational force at each node, so the sum is those forces times the nodes' shifts.

A bond enters only by its traction t, so a domain may run across the edge of a patch or a flange.
An integral that ran on through the adhesive would also hold the energy of the adhesive's own
crack, which a cure stress can make larger than the metal's.

Valid:  elastic metal, small or large displacement, and a domain
        that holds no other front. J is that of all three modes.
Source: the domain form of Rice's J, after Li, Shih and Needleman (1985), Engineering Fracture
        Mechanics 21, 405. The bond's term is that of any traction on a face inside the domain.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from fracture.analysis.model import Model
from fracture.case import Case
from fracture.core.arrays import Floats, Ints
from fracture.core.units import MM_PER_M
from meshing import Mesh
from solvers import Continuum, LoadState, Region, faces_on, flagged_in, nodes_of, select
from solvers.constraints import independent
from solvers.interface import Interface

_XI, _EDGE_WEIGHTS = np.polynomial.legendre.leggauss(6)
_EDGE_SHAPE = np.column_stack([_XI * (_XI - 1) / 2, 1 - _XI**2, _XI * (_XI + 1) / 2])
_EDGE_SLOPE = np.column_stack([_XI - 0.5, -2 * _XI, _XI + 0.5])
_EDGE_LINE = np.column_stack([1 / 6 - _XI / 2, 2 / 3 + 0 * _XI, 1 / 6 + _XI / 2])
"""The straight lines nearest to the shape functions"""
_SLENDER = (30.0, 100.0)
"""Of a cell's length along the front, over the distance at which its opening is read"""


class Extensions:
    """The virtual extensions of one domain of one front, and the cells that they strain."""

    def __init__(self, model: Model, front: int = 0, domain: int = 0) -> None:
        mesh, count = model.mesh, len(model.mesh.points)
        self.front, self.meshed = front, mesh.fronts[front]
        self.shape = model.shape.whole.tips[front]
        meshed, weights = self.meshed, self.meshed.weights[domain]

        conforming = conforming_values(mesh)
        from_near = conforming[:, meshed.near] @ diags_array(weights)
        moved = abs(from_near).sum(axis=1) > 0
        self.nodes: Ints = np.flatnonzero(moved)
        self._from_near = csr_array(from_near)[self.nodes]
        in_plane = self.shape.modes(meshed.s)
        self._unfaded = np.einsum("nak,nai->nki", in_plane, meshed.axes[:, ::2])
        self.fields = self._faded(np.ones(len(weights)))
        """(coefficients, nodes, 3), at `nodes` alone"""

        self.cells: Ints = flagged_in(mesh.blocks, moved)
        in_plate = np.isin(self.cells, mesh.cell_sets["plate"])
        self.metal = Region(mesh.blocks, self.cells[in_plate], count)
        self.structure = model.structure.part(self.metal)
        own = self.metal.nodes
        in_bond = nodes_of(select(mesh.blocks, self.cells[~in_plate]), count)
        in_bond |= abs(conforming).T @ in_bond > 0  # a bond hangs on an inlay's face
        self.bonded_faces = faces_on(self.metal.blocks, in_bond[own])
        unsupported = np.zeros((count, 3), bool)
        unsupported.flat[independent(model.structure.fixed, model.structure.dependent)] = True
        self.free = (moved[:, None] & unsupported)[own]
        hangs = (conforming.diagonal()[own] == 0).any()
        self.conforming = conforming[own][:, own] if hangs else None

        # Quadrature along the front's own edges, on which the extensions are only quadratic.
        on_front = np.searchsorted(meshed.near, meshed.nodes)
        self.node_s: Floats = meshed.s[on_front]
        self.node_axes: Floats = meshed.axes[on_front]
        self._edges = np.arange(0, len(on_front) - 1, 2)[:, None] + np.arange(3)
        self.basis: Floats = self.shape.spline(self.along(self.node_s))
        self._modes = self.along(weights[on_front, None, None] * in_plane[on_front])
        self._plane = self.along(self.node_axes[:, ::2])

    def _faded(self, shares: Floats) -> Floats:
        fields = self._from_near @ (shares[:, None] * self._unfaded.reshape(len(shares), -1))
        return np.asarray(fields.reshape(len(self.nodes), -1, 3).swapaxes(0, 1))

    def shifts(self) -> Floats:
        """Like `fields`, but real moves of the nodes: the edges of bonded parts stay in place."""
        return self._faded(self.meshed.mobility)

    def along(self, values: Floats, functions: Floats = _EDGE_SHAPE) -> Floats:
        """At the quadrature points, from values at the front's nodes in turn."""
        at_points = np.einsum("qa,ea...->eq...", functions, values[self._edges])
        return np.asarray(at_points.reshape(-1, *values.shape[1:]))

    def swept_area(self, points: Floats) -> tuple[Floats, Floats]:
        """The front's length at each quadrature point, and the area each extension sweeps there."""
        tangent = self.along(points[self.meshed.nodes], _EDGE_SLOPE * _EDGE_WEIGHTS[:, None])
        dxi, dz = np.einsum("qai,qi->aq", self._plane, tangent)
        swept = self._modes[:, 0] * dz[:, None] - self._modes[:, 1] * dxi[:, None]
        return np.hypot(dxi, dz), self.shape.orientation * swept


def conforming_values(mesh: Mesh) -> csr_array:
    """Every node's value, from those of the nodes that do not hang."""
    count = len(mesh.points)
    hanging = csr_array((count, count)) if mesh.hanging is None else mesh.hanging
    return csr_array(hanging + diags_array(1.0 * (np.diff(hanging.indptr) == 0)))


class Integral:
    """The J-integral's domain on a model, which may have moved from that of the extensions.

    `bond` is that of the same extensions on a model whose nodes lie all but in the same places.
    """

    def __init__(self, model: Model, extensions: Extensions, bond: Interface | None = None) -> None:
        self.extensions, self.case = extensions, model.case
        points, faces = model.mesh.points, extensions.bonded_faces
        self._metal = replace(extensions.structure, points=points[extensions.metal.nodes])
        self._bond: Interface | None = bond and bond.nudged(self._metal.points)
        if bond is None and any(map(len, faces)):
            self._bond = Interface(
                self._metal.points, faces, extensions.free, extensions.conforming
            )
        self.lengths, self.swept = extensions.swept_area(points)

        meshed, axes = extensions.meshed, extensions.node_axes
        of_fronts = model.shape.whole.split(model.shape.to_whole(model.coefficients))
        coefficients = of_fronts[extensions.front]
        normals = extensions.shape.normals(coefficients, extensions.node_s)
        ahead = np.einsum("na,nai->ni", normals, axes[:, ::2])
        self._distance = abs(
            ((points[meshed.nodes] - points[meshed.behind[0]]) * ahead).sum(axis=1)
        )
        self._ahead, self._across = ahead, axes[:, 1]
        self._lean = normals @ [1, 1j] if extensions.shape.through else 1.0
        self._front, self._behind = points[meshed.nodes], points[meshed.behind[0]]

    def on(self, model: Model) -> "Integral":
        """The same on a model of the same topology, whose nodes may lie a little elsewhere."""
        own, front = self.extensions, self.extensions.front
        if (model.mesh.points[own.metal.nodes] == self._metal.points).all():
            return self
        alike = (
            model.mesh.fronts[front] is own.meshed and model.shape.whole.tips[front] is own.shape
        )
        if alike:
            return Integral(model, own, self._bond)
        return Integral(model, Extensions(model, front))

    def continuum(self, load: LoadState) -> Continuum:
        """The domain's metal, with its own numbering of nodes, under the loads that act on it."""
        return Continuum(self._metal, load.part(self.extensions.metal))

    def released(self, continuum: Continuum, u: Floats) -> Floats:
        """The energy that the metal's crack releases per mm of each extension, in N."""
        extensions = self.extensions
        state = continuum.deformation(u[extensions.metal.nodes])
        forces = continuum.configurational_forces(state)
        if self._bond is not None:  # what the metal's own forces leave over comes from the bond
            forces += self._bond.configurational_forces(state.u, -continuum.residual(state))
        number = extensions.metal.number[extensions.nodes]
        energy = np.tensordot(extensions.fields, forces[number] * (number >= 0)[:, None], 2)
        faces = len(extensions.meshed.behind)  # one, on a plane of symmetry
        return np.asarray(energy * 2 / faces)

    def k_by_mode(self, u: Floats, *, nonlinear: bool = False) -> Floats:
        """K_I, K_II and K_III at the front's nodes, in MPa sqrt(m), from half the faces' jump v.

        Formula: v = 4 K / E' sqrt(r / 2 pi), at a distance r behind the front (Irwin). In mode
                 III, E' (1 - nu) takes the place of E'.
                 Those modes are across the front and along it. Where a through front leans, the
                 pair (K_II, K_III / sqrt(1 - nu)) is turned to the path and z, which keeps J.
        Valid:   to about 3 % inside the plate, and less well where the front meets a face.
        """
        first, *other = u[self.extensions.meshed.behind]
        if other:
            v = ((first - other[0]) / 2 * self._directions(u if nonlinear else 0 * u)).sum(axis=2)
        else:  # the face on the side of +y, whose mirror image slides with it
            v = np.outer([1, 0, 0], first[:, 1])
        root = np.sqrt(1 - self.case.plate.material.nu)
        shear = (v[1] + 1j * root * v[2]) * self._lean
        per_mm = (
            plane_strain_modulus(self.case) / 4 * np.sqrt(2 * np.pi / self._distance / MM_PER_M)
        )
        return np.asarray(per_mm * np.array([v[0], shear.real, root * shear.imag]))

    def k_along(self, u: Floats, *, nonlinear: bool) -> Floats:
        """The same at the quadrature points: (points, modes).

        In a very slender cell, the faces can bulge between its two Gauss points at almost no cost.
        There, only the straight line through those two is kept.
        """
        K, along = self.k_by_mode(u, nonlinear=nonlinear).T, self.extensions.along
        cells = self.lengths.reshape(-1, len(_XI)).sum(axis=1).repeat(len(_XI))
        straight = np.interp(cells / along(self._distance), _SLENDER, (0.0, 1.0))[:, None]
        return np.asarray((1 - straight) * along(K) + straight * along(K, _EDGE_LINE))

    def _directions(self, u: Floats) -> Floats:
        """Of the jump in each mode, on the plane through the displaced front and the nodes behind.

        The mean of the two faces has no term in sqrt(r), so that plane turns with the tip. On a
        circular crack it is also the one in which the jump has the ratio of the tip's own modes.
        """
        meshed = self.extensions.meshed
        front, behind = self._front + u[meshed.nodes], self._behind + u[meshed.behind].mean(axis=0)
        across = np.cross(np.gradient(front, self.extensions.node_s, axis=0), front - behind)
        across *= np.sign((across * self._across).sum(axis=1, keepdims=True))
        along = np.cross(self._ahead, across)
        directions = np.stack([across, np.cross(across, along), along])
        return np.asarray(directions / np.linalg.norm(directions, axis=2, keepdims=True))


def plane_strain_modulus(case: Case) -> float:
    """E' in MPa."""
    material = case.plate.material
    return material.E / (1 - material.nu**2)
