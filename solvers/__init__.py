"""3D elasticity on bricks and wedges: a structure and loads in, displacements out. Private.

Units are mm, N and MPa. Voigt order is xx, yy, zz, yz, xz, xy, with engineering shear strains.
"""

from solvers.blocks import Blocks, Region, faces_on, flagged_in, nodes_of, select
from solvers.contact import Contact
from solvers.continuum import Continuum
from solvers.errors import InvertedElement, NotPositiveDefinite, SolverError
from solvers.frame import Cylinder
from solvers.loads import LoadState
from solvers.misfit import Misfit
from solvers.newton import Solver
from solvers.pressure import Pressure
from solvers.quadrature import Cells, Faces, refuse_inverted
from solvers.structure import Structure
from solvers.traction import Traction
from solvers.yielding import Yielded, Yielding

__all__ = [
    "Blocks",
    "Cells",
    "Contact",
    "Continuum",
    "Cylinder",
    "Faces",
    "InvertedElement",
    "LoadState",
    "Misfit",
    "NotPositiveDefinite",
    "Pressure",
    "Region",
    "Solver",
    "SolverError",
    "Structure",
    "Traction",
    "Yielded",
    "Yielding",
    "faces_on",
    "flagged_in",
    "nodes_of",
    "refuse_inverted",
    "select",
]
