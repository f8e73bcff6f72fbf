"""Each run's stated errors, against its difference from a converged run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.rms import k_rms
from fracture.crack.fronts import Fronts
from fracture.crack.kinking import Kinking
from fracture.crack.modes import Mixing
from fracture.crack.solved import SolvedFront
from fracture.stepping.loop import Loop
from meshing import Density
from verification.cases import BARE, BORON, CURED, CYLINDER, ELLIPSE, paper
from verification.check import Check, number
from verification.pairs import seeds
from verification.parallel import each
from verification.random_cases import random_case

CONVERGED = replace(
    LEVELS["fine"],
    density=Density(
        tip=0.006, ratio=1.9, rows=5, patch_rows=5, patch_end=0.15, adhesive_rows=3, max_cells=10**5
    ),
    step_tolerance=0.008,
)

FIRST_SEED = 4000
"""Of cases drawn after the estimate's constants were set on CASES."""

_INCHES = {
    "plate": {
        "width": "6 in",
        "length": "14 in",
        "thickness": "0.125 in",
        "material": {"E": "10.5 Msi", "nu": 0.33},
    },
    "crack.a": "0.4 in",
    "patch.width": "4 in",
    "patch.length": "3 in",
    "adhesive.thickness": "5 mil",
    "load.max_stress": "12 ksi",
    "growth.C": 3e-9,
    "growth.m": 3.3,
    "growth.rate_unit": "in/cycle",
    "growth.k_unit": "ksi*in^0.5",
    "growth.stop_at": "1.1 in",
}

CASES = {
    "t = 2": {"plate.thickness": 2},
    "t = 6": {},
    "t = 10": {"plate.thickness": 10},
    "Bare, t = 3, to a = 45": BARE | {"plate.thickness": 3, "growth.stop_at": 45},
    "Narrow patch, outgrown": {"plate.thickness": 4, "patch.width": 40},
    "t = 1.2 at 120 MPa": {"plate.thickness": 1.2, "load.max_stress": 120},
    "Boron/epoxy, in inches": _INCHES | BORON,
    "Free grips, R = −0.5": {"plate.thickness": 4, "load.grips": "free", "load.ratio": -0.5},
    "Two sides, t = 5": {"plate.thickness": 5, "patch.sides": 2},
    "Cured, tapered, Walker": CURED
    | {"patch.taper": 15, "growth.law": "walker", "growth.gamma": 0.6},
    "Disbond, to toughness": {
        "adhesive.disbond": {"shape": "ellipse", "half_height": 5},
        "plate.material.toughness": 13,
        "growth.stop_at": 45,
    },
    "Edge, t = 8": {"crack": {"type": "edge", "a": 8}, "plate.thickness": 8},
    "Hole, bare": BARE | {"crack": {"type": "hole", "radius": 5, "a": 1, "count": 2}},
    "Surface, bare, breaking through": BARE
    | {"crack": {"type": "surface", "a": 1.5, "c": 3}, "growth.stop_at": 15},
    "Corner, bare": BARE | {"crack": {"type": "corner", "a": 1, "c": 1}, "growth.stop_at": 4},
}

PANELS = {
    "Skin, tapered ellipse": ELLIPSE | {"growth.stop_at": 16},
    "Bare, at a pin": BARE
    | {"crack": {"type": "hole", "radius": 4, "a": 1.5}, "load.bearing_stress": 100}
    | {"plate.thickness": 3, "growth.stop_at": 6},
    "Bare cylinder, nonlinear": CYLINDER | {"analysis.nonlinear": True, "growth.stop_at": 40},
}
"""They set no constant of the estimate."""


def honest(name: str, ours: float, converged: float, stated: float, tolerance: float) -> Check:
    """The stated error covers the difference, and is within five times it or under 1 %."""
    off = ours / converged - 1
    passed = abs(off) <= min(stated, tolerance) and stated <= max(5 * abs(off), 0.01)
    difference, allowed = f"{100 * off:+.2f} %", f"{100 * stated:.2f} % stated"
    return Check(name, number(ours), number(converged), difference, allowed, passed)


class _Converged(FrontSolver):
    """K from the converged mesh. Its slopes only steer the steps, so a cheaper mesh gives them."""

    def __init__(self, case: fracture.Case) -> None:
        super().__init__(case, replace(LEVELS["standard"].density, rows=CONVERGED.density.rows))
        self._fine = FrontSolver(case, CONVERGED.density)

    def solve(
        self,
        fronts: Fronts,
        coefficients: np.ndarray,
        levels: Sequence[float],
        steered: Sequence[int] = (),
    ) -> SolvedFront:
        solved = super().solve(fronts, coefficients, levels, steered)
        self._fine.buckled = self.buckled
        K = self._fine.k_by_domain(fronts, coefficients, levels, cyclic=True)[:, 0]
        if solved.directions is None:
            return replace(solved, K=K)
        directions = Kinking(self.case, fronts, coefficients, K[0, 1:]).directions
        return replace(solved, K=K, directions=directions)


def _rows(name: str, case: fracture.Case) -> list[Check]:
    loop = Loop(case, CONVERGED)
    loop.front_solver = _Converged(case)
    first, *_, last = loop.states()
    run, start = fracture.run(case), fracture.sif(case)
    K = k_rms(first.fronts, first.coefficients, first.K[0], Mixing.of(case))
    return [
        honest(f"{name}: life", run.cycles, last.cycles, run.cycles_error, 0.03),
        honest(f"{name}: K_rms", start.K_rms, K, start.K_error, 0.01),
    ]


def _drawn_row(seed: int) -> Check:
    """The stated error covers the difference, however large it is."""
    case = random_case(seed)
    run, loop = fracture.run(case), Loop(case, CONVERGED)
    loop.front_solver = _Converged(case)
    *_, last = loop.states()
    name = f"Case {seed}, {case.crack.type}, {'patched' if case.patch else 'bare'}: life"
    if not (run.cycles and run.cycles_error):
        return Check(name, f"{run.stop_reason}, no stated error", str(last.stop), "", "", None)
    row = honest(name, run.cycles, last.cycles, run.cycles_error, 1.0)
    return replace(row, passed=abs(run.cycles / last.cycles - 1) <= run.cycles_error)


def checks() -> Iterator[Check]:
    cases = CASES | PANELS
    for rows in each(_rows, cases, map(paper, cases.values())):
        yield from rows
    bare = (seed for seed in seeds(FIRST_SEED, 400) if not random_case(seed).patch)
    patched = (seed for seed in seeds(FIRST_SEED, 700) if random_case(seed).patch)
    yield from each(_drawn_row, [*islice(patched, 4), *islice(bare, 4)])
