"""A bond that yields or comes loose, a local cure, contact, and a residual stress."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from scipy.integrate import quad, simpson

import fracture
from fracture.analysis.fields import Fields
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.windows import density_for
from fracture.crack.choice import starting_front
from verification.bond_energy import DISBONDS, TERMS, g_and_energy, j_and_energy
from verification.cases import BARE, CURED, PLANE, paper
from verification.check import Check, below, close, number
from verification.parallel import each

LINEAR = {"analysis.nonlinear": False}
CONTACT = {"analysis.contact": True}
L6 = BARE | CONTACT | {"load.max_stress": 5, "load.bending_stress": 60}
"""A bare plate that is mostly bent"""

HELD_FLAT = LINEAR | {"crack.a": 25, "load.max_stress": 200, "plate.support": "full"}
_STRIP = {"shape": "strip", "half_width": 25, "half_height": 5}
_BENT = {"load.grips": "free", "load.max_stress": 0, "load.bending_stress": 100}
WIDE = {"plate.width": 1200, "plate.length": 1200, "load.grips": "free", "load.max_stress": 0}

PROFILES = {
    "even": [[0, 100], [600, 100]],
    "falling to nothing at the tip": [[0, 100], [10, 0]],
    "a band, with a jump at its edge": [[0, 100], [3, 100], [3, 0]],
    "pressing at first, as at a cold-worked hole": [[0, -300], [2, -150], [4, 90], [25, 0]],
}

_METAL_PATCH = {"E1": 140_000, "E2": 140_000, "G12": 70_000, "nu12": 0, "nu23": 0}
DOUBLER = LINEAR | {
    "plate.thickness": 1,
    "plate.length": 400,
    "plate.material.nu": 0,
    "crack.a": 0.5,
    "load.grips": "free",
    "patch.sides": 2,
    "patch.width": 20,
    "patch.length": 200,
    "patch.thickness": 0.25,
    "patch.material": _METAL_PATCH,
    "adhesive.thickness": 0.2,
    "adhesive.material": {"G": 200, "nu": 0.0},
    "plate.width": 20,
    "growth": None,
}
"""Long, thin and as wide as the plate, so that it is a bar in shear lag."""


def yields_at(strength: float) -> dict[str, Any]:
    return {"adhesive.material.shear_yield": strength}


def _rows() -> list[Check]:
    def K(*changes: dict[str, Any], thickness: float = 2) -> float:
        return fracture.sif(paper(*changes, thickness=thickness)).K_rms

    loose = {"crack.a": 20, "load.max_stress": 100, "adhesive.disbond": _STRIP}
    found = fracture.sif(paper(loose, thickness=2))
    return [
        close("Held flat, 200 MPa, K_rms", K(HELD_FLAT), 9.463, 0.01),
        close("The same, yielding at 20 MPa", K(HELD_FLAT, yields_at(20)), 9.944, 0.02),
        close("A strip disbond, K_rms", found.K_rms, 14.76, 0.01),
        close("Its G", found.disbond_G, 0.0319, 0.08),
        close(
            "Bare, bent, with contact", K(BARE, LINEAR, CONTACT, _BENT, thickness=4), 5.394, 0.02
        ),
    ]


def weight_function_k(rows: list[list[float]], a: float) -> float:
    """K = 2 sqrt(a / pi) times the integral of stress / sqrt(a^2 - x^2), with x = a sin(angle)."""
    x, stress = np.transpose(rows)
    kinks = np.arcsin(np.minimum(x / a, 1))
    integral = quad(
        lambda angle: np.interp(a * np.sin(angle), x, stress, right=0), 0, np.pi / 2, points=kinks
    )
    return 2 * math.sqrt(a / 1000 / math.pi) * integral[0]


def _residual() -> list[Check]:
    return [
        close(
            f"Residual stress, {name}",
            fracture.sif(paper(PLANE, WIDE, {"plate.residual_stress": rows})).K_rms,
            weight_function_k(rows, 10),
            0.01,
        )
        for name, rows in PROFILES.items()
    ]


def local_and_even_k(*changes: dict[str, Any]) -> tuple[float, float]:
    """Under a blanket in a wide plate, and in an oven with the plate's alpha times (1 + nu) / 2."""
    case = paper(
        LINEAR, CURED, WIDE, {"patch.width": 50, "patch.length": 60}, *changes, thickness=2
    )
    local = case.with_values({"load.local_cure": {"radius": 50, "rise": 100}})
    even = case.with_values({"plate.material.alpha": 23e-6 * (1 + 0.32) / 2})
    return fracture.sif(local).K_rms, fracture.sif(even).K_rms


def _local_cure() -> list[Check]:
    ellipse = {"patch.shape": "ellipse", "patch.taper": 10, "patch.offset": 4}
    return [
        close("Local cure in a wide plate", *local_and_even_k(), 0.01),
        close("The same, a tapered ellipse off the centre", *local_and_even_k(ellipse), 0.01),
    ]


def doubler_strains(overload: float, *changes: dict[str, Any]) -> tuple[float, float]:
    """The bond's shear strain at the patch's end, and Hart-Smith's.

    His is (tau_y / 2G)(1 + tau^2 / tau_y^2), where tau is the elastic peak of shear lag, here
    `overload` times tau_y. For one patch on half the plate, tau = beta P S / (1 + S).
    """
    case = paper(DOUBLER, {"load.max_stress": 200}, *changes)
    plate, patch, G, glue = case.plate.material.E * 0.5, 140_000 * 0.25, 200, 0.2
    tau = math.sqrt(G / glue * (1 / plate + 1 / patch)) * 200 * 0.5 * patch / (plate + patch)
    case = case.with_values(yields_at(tau / overload))
    solver = FrontSolver(case, density_for(case, 5 * glue, 0))  # the mesh of `assess` at draft
    model = solver.model(*starting_front(case, 5))
    along, (x, y, z) = Fields(solver, model).at(1.0).displacement[:, 1], model.mesh.points.T
    at_end = np.isclose(y, 100) & np.isclose(x, x.max())
    slip = along[at_end & np.isclose(z, 1)] - along[at_end & np.isclose(z, 1 + glue)]
    return slip.item() / glue, tau / overload / (2 * G) * (1 + overload**2)


def _doubler() -> list[Check]:
    return [
        close(f"A doubler's bond at {times:g} times its yield", *doubler_strains(times), 0.05)
        for times in (1.5, 2, 3)
    ]


def end_g(case: fracture.Case) -> float:
    """Of a long doubler: P^2 / 2 times the compliance that the patch takes off half the plate."""
    plate, patch = case.plate.material.E * 0.5, 140_000 * 0.25
    return (case.load.max_stress * 0.5) ** 2 / 2 * (1 / plate - 1 / (plate + patch))


def _loose_ends() -> list[Check]:
    law = {"C": 1e3, "m": 2.5, "rate_unit": "mm/cycle"}
    growth = paper().growth.model_dump() | {"C": 1e-20, "max_cycles": 100, "stop_at": 5}
    loose = {"at": "end", "half_height": 5, "growth": law}
    case = paper(
        DOUBLER,
        {"load.max_stress": 150, "adhesive.disbond": loose, "growth": growth},
        {"analysis.accuracy": "draft"},
    )
    rate = 1e3 * (0.9**2 * end_g(case)) ** 2.5
    run = fracture.run(case)
    return [
        close("G at a doubler's loose end", fracture.sif(case).disbond_G, end_g(case), 0.02),
        close("Its growth in 100 cycles", run.disbond_half_height - 5, 100 * rate, 0.05),
    ]


def _coupled() -> list[Check]:
    """Integrated again by Runge and Kutta on `sif`, with a front that stays all but straight."""
    law = {"C": 1, "m": 3, "rate_unit": "mm/cycle"}
    loose = {"adhesive.disbond": {"shape": "strip", "half_height": 2, "growth": law}}
    thin = {"patch.sides": 2, "plate.material.nu": 0, "load.max_stress": 200, "growth.stop_at": 13}
    case = paper(LINEAR, loose, thin, thickness=1)
    run, paris = fracture.run(case), case.growth

    def slopes(a: float, h: float) -> np.ndarray:
        sizes = {"crack.a": a, "adhesive.disbond.half_height": h, "growth": None}
        found = fracture.sif(case.with_values(sizes))
        speed = paris.mm_per_rate_unit * paris.C * (0.9 * found.K_rms) ** paris.m
        return np.array([(0.9**2 * found.disbond_G) ** 3, 1]) / speed

    h, cycles = 2.0, 0.0
    for a in (10.0, 11.5):
        first = slopes(a, h)
        second = slopes(a + 0.75, h + 0.75 * first[0])
        third = slopes(a + 1.5, h + 1.5 * (2 * second[0] - first[0]))
        h, cycles = [h, cycles] + simpson([first, second, third], dx=0.75, axis=0)
    return [
        close("Crack and disbond together, life", run.cycles, cycles, 0.02),
        close("The same, half_height", run.disbond_half_height, h, 0.02),
    ]


def masing_ranges(strength: float, ratio: float, *changes: dict[str, Any]) -> tuple[float, float]:
    """The mean range of K in a run, and K at that range of load with twice the strength."""
    case = paper(HELD_FLAT, {"load.ratio": ratio, "growth.stop_at": 26}, *changes, thickness=2)
    first = next(fracture.grow(case.with_values(yields_at(strength))))
    doubled = yields_at(2 * strength) | {"load.max_stress": 200 * (1 - ratio)}
    return (first.K_max - first.K_min).mean(), fracture.sif(case.with_values(doubled)).K.mean()


def _masing() -> list[Check]:
    return [close("The range of K by Masing's rule", *masing_ranges(8, 0.1), 0.005)]


def _energy(name: str) -> list[Check]:
    if name in TERMS:
        return [close(f"J against the change of energy, {name}", *j_and_energy(TERMS[name]), 0.015)]
    return [close(f"G against the change of energy, {name}", *g_and_energy(DISBONDS[name]), 0.03)]


def _bent_life(accuracy: str) -> tuple[float | None, float | None]:
    run = fracture.run(paper(L6, {"analysis.accuracy": accuracy}))
    return run.cycles, run.cycles_error


def _bent_checks(lives: dict[str, Any]) -> Iterator[Check]:
    for (first, (one, error)), (second, (other, its)) in combinations(lives.items(), 2):
        name = f"Mostly bent, with contact: {first} against {second}"
        if None in (error, its):
            yield Check(name, "no stated error", "", "", "", False)
            continue
        texts = (f"{number(life)} ±{100 * e:.1f} %" for life, e in ((one, error), (other, its)))
        off = abs(one - other) / (one * error + other * its)
        yield Check(name, *texts, f"{off:.2f} of the errors", "1", off <= 1)
    yield close("The same, standard against fine", lives["standard"][0], lives["fine"][0], 0.05)
    yield below("The same, the error stated at standard", lives["standard"][1] or math.inf, 0.05)


def _called(job: Callable[[], Any]) -> Any:
    return job()


def checks() -> Iterator[Check]:
    accuracies = ("fine", "standard", "draft")
    jobs: list[Callable[[], Any]] = [partial(_bent_life, accuracy) for accuracy in accuracies]
    jobs += [_rows, _residual, _local_cure, _doubler, _masing, _loose_ends, _coupled]
    jobs += [partial(_energy, name) for name in TERMS | DISBONDS]
    results = each(_called, jobs)
    lives = {accuracy: next(results) for accuracy in accuracies}
    for found in results:
        yield from found
    yield from _bent_checks(lives)
