"""Cracks that turn, against an independent 2D code, closed forms and invariants."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver, State
from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.k_fit import fit_k
from fracture.crack.choice import starting_front
from verification.cases import SKIN, paper
from verification.check import Check, below, close, number
from verification.panels import SHEET, pinned
from verification.parallel import each

MOST_FRONTS = 25
SLANTED_SKIN = SKIN | {"load.grips": "free", "crack.angle": 30, "growth.stop_at": 25}
BY_A_HOLE = {"crack.type": "edge", "holes": [{"x": -22, "y": 13, "radius": 7}]}


class SheetRow(NamedTuple):
    """From an unpublished 2D code of our own. Its paths are good to about 0.1 mm."""

    changes: dict[str, Any]
    K_I: float
    K_II: float
    cycles: float | None = None
    tips: tuple[complex, ...] = ()


SHEETS = {
    "slanted by 45°": SheetRow(
        SHEET | {"crack.angle": 45, "growth.stop_at": 25},
        4.133,
        4.043,
        132_060,
        (22.01 + 5.91j, -22.01 - 5.91j),
    ),
    "under shear": SheetRow(
        SHEET | {"crack.a": 8, "load.shear_stress": 20, "growth.stop_at": 20},
        7.244,
        3.226,
        76_322,
        (18.84 - 5.13j, -18.84 + 5.13j),
    ),
    "off centre": SheetRow(
        SHEET | {"crack.x": 20, "growth.stop_at": 22}, 8.479, 0.0, 70_240, (42, 0.51)
    ),
    "past a hole": SheetRow(
        SHEET | BY_A_HOLE | {"growth.stop_at": 35}, 11.25, 0.283, 41_517, (-16.21 + 5.53j,)
    ),
    "at a pin": SheetRow(pinned(3, 3, 30), 3.557, -0.403),
}


def ends_of(run: fracture.Run) -> np.ndarray:
    """The tips' leading points, as x + i y."""
    return np.array([complex(*tip.path[-1]) for tip in run.tips])


def _modes(name: str, tip: fracture.Tip, K_I: float, K_II: float, scale: float) -> Iterator[Check]:
    """At the point of the front that is furthest off, to 1 % of a scale."""
    for mode, ours, exact in (("K_I", tip.K_I, K_I), ("K_II", tip.K_II, K_II)):
        worst = float(ours[abs(ours - exact).argmax()])
        off = (worst - exact) / scale
        texts = number(round(worst, 4)), number(round(exact, 4)), f"{100 * off:+.2f} %", "1 %"
        yield Check(f"{name}: {mode}", *texts, abs(off) <= 0.01)


def _sheet(name: str) -> list[Check]:
    row, name = SHEETS[name], f"Sheet, {name}"
    case = paper(row.changes)
    checks = [*_modes(name, fracture.sif(case).tips[0], row.K_I, row.K_II, row.K_I)]
    if row.cycles is None:
        return checks
    run = fracture.run(case)
    return [
        *checks,
        close(f"{name}: life", run.cycles, row.cycles, 0.02),
        below(f"{name}: tips' distance, mm", abs(ends_of(run) - row.tips).max(), 0.3),
        below(f"{name}: fronts", len(run.steps), MOST_FRONTS),
    ]


def infinite_sheet(changes: dict[str, Any]) -> fracture.Case:
    return paper(SHEET, {"growth": None}, changes, width=800, length=800)


def _infinite(degrees: float, shear: float) -> list[Check]:
    """K is sqrt(pi a) times the remote stress on the crack's plane."""
    case = infinite_sheet({"crack.angle": degrees, "load.shear_stress": shear})
    sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    K_I, K_II = math.sqrt(math.pi * 0.01) * np.array(
        [45 * cos**2 - 2 * shear * sin * cos, 45 * sin * cos + shear * (cos**2 - sin**2)]
    )
    name = f"Infinite sheet at {degrees}°" + f", shear {shear} MPa" * bool(shear)
    return [*_modes(name, fracture.sif(case).tips[0], K_I, K_II, K_I)]


def modes_over_j(case: fracture.Case) -> float:
    """J from the three modes that users get, over the domain integral itself."""
    solver = FrontSolver(case, LEVELS[case.analysis.accuracy].density)
    model = solver.model(*starting_front(case, LEVELS[case.analysis.accuracy].coefficients))
    load, u = solver.displacement(model, State(1.0, True, case.analysis.nonlinear))
    integral = Integral(model, Extensions(model))
    fit = fit_k(integral, integral.continuum(load), u)
    K_I, K_II, K_III = fit.coefficients @ integral.extensions.basis.T
    squares = K_I**2 + K_II**2 + K_III**2 / (1 - case.plate.material.nu)
    return float(np.average(squares, weights=integral.lengths) / fit.by_energy**2)


def _patched() -> list[Check]:
    """Against the 3D code of prisms."""
    case, name = paper(SLANTED_SKIN), "Skin, slanted by 30°"
    tip, run = fracture.sif(case).tips[0], fracture.run(case)
    ratio = tip.K_II[10] / tip.K_I[10]
    return [
        close(f"{name}: K_rms", tip.K_rms, 6.842, 0.015),
        close(f"{name}: K_II / K_I at mid-thickness", ratio, 0.43, 0.04 / 0.43),
        close(f"{name}: J of the modes over J", modes_over_j(case), 1, 0.01),
        below(f"{name}: fronts for 15 mm", len(run.steps), MOST_FRONTS),
    ]


def turned(degrees: float, tension: float, shear: float = 0.0) -> dict[str, float]:
    """The loads of a tension along y and a shear, once they are turned anticlockwise."""
    sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    turn = np.array([[cos, -sin], [sin, cos]])
    (xx, xy), (_, yy) = (turn @ [[0.0, shear], [shear, tension]] @ turn.T).round(12).tolist()
    return {"load.transverse_stress": xx, "load.shear_stress": xy, "load.max_stress": yy}


_SMALL = {"load.grips": "free", "plate.thickness": 3, "crack.a": 8, "growth.stop_at": 13}
_ROUND = {"patch.shape": "ellipse", "patch.width": 50, "patch.length": 50}


def _mirrored() -> list[Check]:
    def run(side: int) -> fracture.Run:
        hole = {"x": side * 17, "y": 8, "radius": 3}
        changes = {"crack.angle": side * 25, "load.shear_stress": side * -8, "holes": [hole]}
        return fracture.run(paper(_SMALL, _ROUND, changes, {"analysis.accuracy": "draft"}))

    one, other = run(1), run(-1)
    apart = abs(ends_of(one) + ends_of(other)[::-1].conj()).max()
    return [
        close("Mirrored, patched, by a hole, at draft: life", other.cycles, one.cycles, 0.01),
        below("The same: tips' distance, mm", apart, 0.1),
    ]


def _turned_together() -> list[Check]:
    """The plate is linear and wide, so its edges do not matter."""

    def run(degrees: float) -> fracture.Run:
        changes = {"crack.angle": 30 + degrees, "patch.angle": degrees, "analysis.nonlinear": False}
        case = paper(_SMALL, _ROUND, changes, turned(degrees, 45), width=900, length=900)
        return fracture.run(case)

    first, checks = run(0), []
    for degrees in (35, -120):
        other = run(degrees)
        ends = ends_of(other) / np.exp(1j * math.radians(degrees))
        apart = abs(ends[:, None] - ends_of(first)).min(axis=1).max()
        name = f"Crack, patch and loads turned by {degrees}°"
        checks += [close(f"{name}: life", other.cycles, first.cycles, 0.01)]
        checks += [below(f"{name}: tips' distance, mm", apart, 0.1)]
    return checks


# Cases that no constant was set on.
_OTHERS = {
    "Pure shear": SHEET | {"load.max_stress": 0, "load.shear_stress": 40, "growth.stop_at": 22},
    "Slanted by 70°": SHEET | {"crack.angle": 70, "crack.a": 6, "growth.stop_at": 20},
    "A stress along the crack": SHEET
    | {"crack.angle": 10, "load.transverse_stress": 80, "growth.stop_at": 24},
    "Two cracks that pass": SHEET
    | {"crack": None, "growth.stop_at": 17}
    | {"cracks": [{"type": "centre", "a": 6, "x": 11 * s, "y": 3 * s} for s in (1, -1)]},
    "A slanted crack at a pin": pinned(2, 4, 40)
    | {"crack.angle": 40, "load.max_stress": 20}
    | {"growth": paper().growth.model_dump(exclude_defaults=True) | {"stop_at": 11}},
    "A patched, slanted crack at a hole": _SMALL
    | _ROUND
    | {"analysis.nonlinear": False}
    | {
        "crack": {"type": "hole", "radius": 3, "a": 5, "angle": 40},
        "crack.a": 5,
        "growth.stop_at": 9,
    },
}


def _stated_errors(name: str) -> list[Check]:
    """Against the same case at fine, whose own error is several times smaller."""
    case = paper(_OTHERS[name])
    fine, checks = fracture.run(case.with_values({"analysis.accuracy": "fine"})), []
    for accuracy in ("draft", "standard"):
        run = fracture.run(case.with_values({"analysis.accuracy": accuracy}))
        limit = 0.02 if accuracy == "standard" else 1.0
        checks += [
            close(
                f"{name}, {accuracy}: life", run.cycles, fine.cycles, min(run.cycles_error, limit)
            ),
            below(f"{name}, {accuracy}: path, mm", off_path(run, fine), round(run.path_error, 3)),
        ]
    return checks


def off_path(run: fracture.Run, other: fracture.Run) -> float:
    """The furthest that a run's paths lie to the side of another's, drawn on past its end."""
    distances = []
    for ours, theirs in zip(run.tips, other.tips, strict=True):
        points, path = ours.path @ [1, 1j], theirs._path
        distances.append(abs(path.at(path.station_of(points)) - points).max())
    return float(max(distances))


def _do(job: tuple[Any, ...]) -> list[Check]:
    return job[0](*job[1:])


def checks() -> Iterator[Check]:
    slants = ((15, 0), (30, 0), (45, 0), (60, 0), (-40, 0), (0, 30), (20, -25))
    jobs: list[tuple[Any, ...]] = [(_sheet, name) for name in SHEETS]
    jobs += [(_infinite, *each) for each in slants]
    jobs += [(_patched,), (_mirrored,), (_turned_together,)]
    for rows in each(_do, jobs + [(_stated_errors, name) for name in _OTHERS]):
        yield from rows
