"""CalculiX, run on our exported deck, against our own displacements."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fracture
from fracture.running.exporting import export_deck
from solvers import Solver
from verification.cases import BARE, CURED, paper
from verification.check import Check, below

CASES = {
    "linear": {"analysis.nonlinear": False},
    "nonlinear": {},
    "nonlinear, t = 2, free grips": {"plate.thickness": 2, "load.grips": "free"},
    "linear, cured": CURED | {"analysis.nonlinear": False},
    "tapered, disbonded": {
        "patch.taper": 15,
        "adhesive.disbond": {"shape": "ellipse", "half_height": 4},
    },
    "hole corner, bending and transverse stress": {
        "crack": {"type": "hole-corner", "radius": 4, "a": 2, "c": 3},
        "load.bending_stress": 30,
        "load.transverse_stress": 20,
        "analysis.accuracy": "draft",
    },
}

_PANEL = {
    "plate.width": 160,
    "plate.thickness": 2,
    "patch.shape": "ellipse",
    "patch.width": 60,
    "patch.taper": 10,
    "patch.angle": 20,
    "holes": [{"x": -50, "y": 30, "radius": 4, "bearing_stress": 100}],
    "stringers": [
        {
            "x": 50,
            "material": "2024-T3",
            "flange": {"width": 20, "thickness": 2},
            "web": {"height": 20, "thickness": 2},
            "bond": {"thickness": 0.2, "material": "epoxy"},
        }
    ],
    "analysis.accuracy": "draft",
}
_CURVED = {"plate.radius": 500, "load.grips": None}
PANELS = {
    "a turned ellipse, a stringer and a pin": _PANEL,
    "the same on a cylinder": _PANEL | _CURVED,
    "a slanted crack under shear, disbonded": {
        "plate.thickness": 2,
        "crack.angle": 30,
        "load.shear_stress": 15,
        "load.grips": "free",
        "adhesive.disbond": {"shape": "ellipse", "half_height": 4},
        "analysis.accuracy": "draft",
    },
}
_DRAFT = {"analysis.accuracy": "draft", "analysis.nonlinear": False}
_TOUCHING = _DRAFT | BARE | {"analysis.contact": True}
_BENT = _TOUCHING | {"analysis.nonlinear": True, "load.max_stress": 5, "load.bending_stress": 60}
BOND = {
    "a local cure and a residual stress": _DRAFT
    | CURED
    | {"load.local_cure": {"radius": 66, "rise": 100}, "plate.residual_stress": [[0, 90], [20, 0]]},
}
SWITCHING = {
    "a bond that yields": _DRAFT
    | {"adhesive.material.shear_yield": 5, "load.max_stress": 100, "plate.support": "full"},
    "a crack pressed shut": _TOUCHING | {"load.max_stress": -50, "load.ratio": 3},
    "the same, slanted": _TOUCHING | {"load.max_stress": -50, "load.ratio": 3, "crack.angle": 20},
    "yield and a local cure, nonlinear": _DRAFT
    | CURED
    | {"adhesive.material.shear_yield": 15, "load.max_stress": 100, "analysis.nonlinear": True}
    | {"load.local_cure": {"radius": 66, "rise": 100}},
}
"""CalculiX has a law of its own for these: incremental plasticity, and gaps at the nodes."""


def run_ccx(deck: Path) -> None:
    subprocess.run(
        ["ccx", deck.stem],
        cwd=deck.parent,
        env=os.environ | {"OMP_NUM_THREADS": "2"},
        check=True,
        stdout=subprocess.DEVNULL,
    )


def displacements(deck: Path, nodes: int) -> np.ndarray:
    """CalculiX's, at the end of the deck's step."""
    run_ccx(deck)
    rows = [line for line in deck.with_suffix(".dat").read_text().split("\n") if line.strip()]
    return np.loadtxt(rows[-nodes:])[:, 1:]


def displacement_gap(case: fracture.Case) -> float:
    """The largest difference at any node, over the largest displacement."""
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "model.inp")
        model = export_deck(case, deck)
        theirs = displacements(deck, len(model.mesh.points))
    solver = Solver()
    solver.set_structure(model.structure)
    ours = solver.solve(model.load(1.0))
    return float(abs(ours - theirs).max() / abs(theirs).max())


def checks() -> Iterator[Check]:
    if not shutil.which("ccx"):
        yield Check("CalculiX is missing: install calculix-ccx", "", "", "", "", False)
        return
    for name, changes in (CASES | PANELS | BOND).items():
        yield below(f"Displacements, {name}", displacement_gap(paper(changes)), 1e-4)
    for name, changes in SWITCHING.items():
        yield below(f"Displacements, {name}", displacement_gap(paper(changes)), 1e-2)
    # We add thermal strain to Green's strain, and CalculiX differs from that by its second order.
    gap = displacement_gap(paper(CURED))
    yield Check("Displacements, nonlinear, cured", f"{gap:.2g}", "", "", "", None)
    gap = displacement_gap(paper(_BENT))
    yield Check("Displacements, bent, with contact", f"{gap:.2g}", "", "", "", None)
