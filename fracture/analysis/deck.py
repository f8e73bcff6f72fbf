"""The model as an input deck for CalculiX or Abaqus, in mm, N and MPa."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.front_solver import as_user_errors
from fracture.analysis.model import Model
from fracture.case import Case
from fracture.case.features import switching_keys
from fracture.core.arrays import Floats
from fracture.crack.choice import starting_front
from meshing import Mesh
from solvers import (
    Contact,
    Continuum,
    LoadState,
    Pressure,
    Structure,
    Traction,
    Yielding,
    refuse_inverted,
    select,
)
from solvers.constraints import independent, resolved
from solvers.elements import ELEMENTS
from solvers.yielding import HARDENING

_TYPES = {20: "C3D20R", 15: "C3D15"}

_FLAT = np.eye(6)[[0, 1, 2, 5, 4, 3]]
"""From our components of stress or strain to the deck's: 11, 22, 33, 12, 13, 23."""
_CYLINDRICAL = np.eye(6)[[2, 1, 0, 3, 4, 5]] * [1, 1, 1, 1, -1, -1]
"""The same, where the deck's axes are the radius, the hoop and -x."""
_TO_TENSOR = np.array([1, 1, 1, 0.5, 0.5, 0.5])


def needs_nlgeom(case: Case) -> bool:
    """Beside gaps or plasticity, CalculiX 2.20 takes an initial strain rightly only with NLGEOM."""
    return bool(switching_keys(case) and (case.load.bending_stress or case.load.local_cure))


def starting_deck(case: Case) -> tuple[Model, str]:
    """The model of the case's starting front, and its deck at the peak load."""
    accuracy = accuracy_of(case)
    nonlinear = (case.analysis.nonlinear and case.load.max_stress >= 0) or needs_nlgeom(case)
    with as_user_errors():
        model = Model.build(case, *starting_front(case, accuracy.coefficients), accuracy.density)
        refuse_inverted(model.mesh.points, model.mesh.blocks)
        return model, deck(model.mesh, model.structure, model.load(1.0, nonlinear=nonlinear))


def deck(mesh: Mesh, structure: Structure, load: LoadState) -> str:
    """One static step, with no text of the user's. Node n is row n - 1 of the mesh's points."""
    planes = "".join(f"; {'xy'[axis]} = 0 is a plane of symmetry" for axis in sorted(mesh.mirrors))
    lines = [
        "*HEADING",
        f"fcg3d model of a cracked plate; mm, N, MPa{planes}",
        *_mesh(mesh),
        *_materials(mesh, structure, load),
        *(
            line
            for term in load.terms
            if isinstance(term, Contact)
            for line in _gaps(structure, term)
        ),
        *_supports(structure),
        *_initial_conditions(structure, load),
        *_step(structure, load),
    ]
    return "\n".join(lines) + "\n"


def _row(*values: float) -> str:
    """CalculiX reads at most 20 characters of a field."""
    return ",".join(f"{v:.13e}" if isinstance(v, float) else str(v) for v in values)


def _rows(values: Iterable[float], width: int) -> Iterator[str]:
    items = list(values)
    return (_row(*items[start : start + width]) for start in range(0, len(items), width))


def _numbers(indices: Iterable[int]) -> Iterator[str]:
    return _rows((int(index) + 1 for index in indices), 16)


def _mesh(mesh: Mesh) -> Iterator[str]:
    yield "*NODE,NSET=NALL"
    yield from (_row(k + 1, *point) for k, point in enumerate(mesh.points))
    for name, cells in mesh.cell_sets.items():
        numbers = iter(cells)
        for block in filter(len, select(mesh.blocks, cells)):
            yield f"*ELEMENT,TYPE={_TYPES[block.shape[1]]},ELSET={name.upper()}"
            yield from (",\n".join(_numbers([next(numbers), *nodes])) for nodes in block)
    sets = {"FRONT": mesh.fronts[0].nodes} if mesh.fronts else {}
    if len(mesh.fronts) > 1:
        sets |= {f"FRONT_{k + 1}": front.nodes for k, front in enumerate(mesh.fronts)}
    if 1 in mesh.mirrors:
        sets["LIGAMENT"] = mesh.mirrors[1]
    sets |= {
        end.upper(): mesh.node_sets[end] for end in ("end", "other_end") if end in mesh.node_sets
    }
    for name, nodes in sets.items():
        yield f"*NSET,NSET={name}"
        yield from _numbers(nodes)


def _materials(mesh: Mesh, structure: Structure, load: LoadState) -> Iterator[str]:
    """One for each that a set of cells has, as its plies or its disbond differ. Stiffest first."""
    if frame := structure.frame:
        axes, turn, z = "CYLINDER", _CYLINDRICAL, float(frame.height - frame.radius)
        yield from (f"*ORIENTATION,NAME={axes},SYSTEM=CYLINDRICAL", _row(0.0, 0.0, z, -1.0, 0.0, z))
    else:
        axes, turn = "GLOBAL", _FLAT
        yield from (f"*ORIENTATION,NAME={axes}", "1.,0.,0.,0.,1.,0.")
    yield_strain = np.zeros(mesh.cell_count)
    for term in load.terms:
        if isinstance(term, Yielding):
            yield_strain[term.cells] = term.yield_strain
    for layer, cells in mesh.cell_sets.items():
        constants = np.hstack(
            [structure.stiffness[cells].reshape(-1, 36), structure.expansion[cells]]
        )
        _, firsts, kinds = np.unique(-constants, axis=0, return_index=True, return_inverse=True)
        for k, first in enumerate(cells[firsts]):
            name = f"{layer.upper()}_{k + 1}"
            yield f"*ELSET,ELSET={name}"
            yield from _numbers(cells[kinds == k])
            yield f"*MATERIAL,NAME={name}"
            if yield_strain[first]:
                yield from _plastic(structure.stiffness[first], yield_strain[first])
                yield from ("*EXPANSION,ZERO=0.", _row(structure.expansion[first, 0]))
                yield f"*SOLID SECTION,ELSET={name},MATERIAL={name}"
                continue
            yield from _elastic(turn @ structure.stiffness[first] @ turn.T)
            if load.temperature_change:
                yield from _expansion(turn @ structure.expansion[first])
            yield f"*SOLID SECTION,ELSET={name},MATERIAL={name},ORIENTATION={axes}"


def _plastic(stiffness: Floats, yield_strain: float) -> Iterator[str]:
    """An isotropic bond. Its strength in tension is sqrt(3) times that in shear."""
    lame, G = stiffness[0, 1], stiffness[3, 3]
    nu, strength = lame / (2 * (lame + G)), np.sqrt(3) * G * yield_strain
    yield from ("*ELASTIC", _row(2 * G * (1 + nu), nu), "*PLASTIC", _row(strength, 0.0))
    yield _row(strength + 10 * 3 * G * HARDENING / (1 - HARDENING), 10.0)


def _gaps(structure: Structure, contact: Contact) -> Iterator[str]:
    """A gap element at each node of the faces. On a plane of symmetry, it ends on a fixed node."""
    points, (faces, opposite) = structure.points, np.split(contact.nodes, [8], axis=1)
    corners = points[faces[:, :4]]
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    shares = np.zeros_like(points)
    np.add.at(shares, faces, areas[:, None] / 8)
    nodes, first = np.unique(faces, return_index=True)
    others = opposite.ravel()[first] if opposite.size else len(points) + np.arange(len(nodes))
    follows = np.diff(csr_array(structure.dependent).indptr).reshape(-1, 3).any(axis=1)
    kept = (others != nodes) & ~structure.fixed[nodes, 1] & ~follows[nodes]
    nodes, others = nodes[kept], others[kept]
    if not opposite.size:
        yield "*NODE,NSET=MIRROR"
        yield from (_row(k + 1, *point) for k, point in zip(others, points[nodes], strict=True))
        yield from ("*BOUNDARY", "MIRROR,1,3")
    for number, (node, other) in enumerate(zip(nodes, others), len(structure.stiffness) + 1):
        area = float(np.linalg.norm(shares[node]))
        yield from (f"*ELEMENT,TYPE=GAPUNI,ELSET=GAP_{number}", _row(number, node + 1, other + 1))
        yield f"*GAP,ELSET=GAP_{number}"
        yield f"{_row(0.0, *shares[node] / area)},,{_row(contact.stiffness * area, 1e-6 * area)}"


def _elastic(stiffness: Floats) -> Iterator[str]:
    coupling = np.tril(stiffness, -1)[3:]
    if abs(coupling).max() > 1e-12 * stiffness.max():
        yield "*ELASTIC,TYPE=ANISO"
        yield from _rows([*stiffness[np.tril_indices(6)], 0.0], 8)
        return
    compliance = np.linalg.inv(stiffness)
    moduli = 1 / np.diag(compliance)
    poisson = [-compliance[i, j] * moduli[i] for i, j in ((0, 1), (0, 2), (1, 2))]
    yield "*ELASTIC,TYPE=ENGINEERING CONSTANTS"
    yield from _rows([*moduli[:3], *poisson, *moduli[3:], 0.0], 8)


def _expansion(expansion: Floats) -> Iterator[str]:
    if abs(expansion[3:]).max() > 1e-12 * abs(expansion).max():
        yield "** The last three are a tensor's components: half the engineering shear per kelvin"
        yield from ("*EXPANSION,TYPE=ANISO,ZERO=0.", _row(*expansion * _TO_TENSOR))
    else:
        yield from ("*EXPANSION,TYPE=ORTHO,ZERO=0.", _row(*expansion[:3]))


def _supports(structure: Structure) -> Iterator[str]:
    """Chains are resolved, so that each equation names only displacements that are free."""

    def place(displacement: np.intp) -> tuple[int, int]:
        return int(displacement) // 3 + 1, int(displacement) % 3 + 1

    own = independent(structure.fixed, structure.dependent)
    spread = resolved(structure.fixed, structure.dependent)
    terms = np.diff(spread.indptr)
    yield "*BOUNDARY"
    yield from (_row(node, axis, axis) for node, axis in map(place, np.flatnonzero(terms == 0)))
    following = np.setdiff1d(np.flatnonzero(terms), own)
    if len(following):
        yield "*EQUATION"
    for row in following:
        span = slice(*spread.indptr[row : row + 2])
        pairs = [(row, 1.0), *zip(own[spread.indices[span]], -spread.data[span], strict=True)]
        yield str(len(pairs))
        yield from _rows((item for at, weight in pairs for item in (*place(at), weight)), 12)


def _initial_conditions(structure: Structure, load: LoadState) -> Iterator[str]:
    if load.temperature_change:
        yield from ("*INITIAL CONDITIONS,TYPE=TEMPERATURE", "NALL,0.")
    if load.strain.any() or load.strain_gradient.any() or load.misfit:
        cells = structure.cells
        voigt = Continuum(
            structure, replace(load, terms=(), temperature_change=0.0)
        ).solid.free_strain
        voigt = voigt.T * _TO_TENSOR
        strain = voigt[:, [[0, 5, 4], [5, 1, 3], [4, 3, 2]]]
        if cells.axes is not None:  # this card is in global axes
            strain = np.einsum("aip,pab,bjp->pij", cells.axes, strain, cells.axes)
        components = strain[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
        points = np.arange(len(cells.owner)) - np.searchsorted(cells.owner, cells.owner)
        yield "** The strain of pure bending or of a local cure, in CalculiX's form of this card"
        yield "*INITIAL CONDITIONS,TYPE=PLASTIC STRAIN"
        for cell, point, values in zip(cells.owner, points, components, strict=True):
            yield _row(cell + 1, point + 1, *values)


def _step(structure: Structure, load: LoadState) -> Iterator[str]:
    if load.nonlinear:
        yield from ("*STEP,NLGEOM", "*CONTROLS,PARAMETERS=FIELD", "1.e-5,1.e-5")
    else:
        yield "*STEP"
    yield from ("*STATIC", "1.,1.")
    dead = tuple(term for term in load.terms if isinstance(term, Traction))
    forces = Continuum(structure, replace(load, terms=dead)).forces
    if forces.any():
        yield "*CLOAD"
        yield from (
            _row(node + 1, axis + 1, forces[node, axis]) for node, axis in np.argwhere(forces)
        )
    if pressures := [term for term in load.terms if isinstance(term, Pressure)]:
        yield "*DLOAD"
        yield from _pressures(structure, pressures)
    if load.temperature_change:
        yield from ("*TEMPERATURE", f"NALL,{_row(float(load.temperature_change))}")
    yield from ("*NODE PRINT,NSET=NALL", "U", "*NODE FILE", "U", "*END STEP")


def _pressures(structure: Structure, pressures: list[Pressure]) -> Iterator[str]:
    """A face that two cells share belongs to the one from which it has its order of nodes."""
    on_face: dict[tuple[int, ...], float] = {}
    for pressure in pressures:
        for face in (tuple(nodes) for block in pressure.faces for nodes in block.tolist()):
            on_face[face] = on_face.get(face, 0.0) + pressure.value
    first = 1
    for block in structure.blocks:
        for side, local in enumerate(ELEMENTS[block.shape[1]].faces, 1):
            for cell, face in enumerate(map(tuple, block[:, local].tolist()), first):
                if face in on_face:
                    yield f"{cell},P{side},{_row(on_face[face])}"
        first += len(block)
