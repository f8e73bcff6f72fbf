"""The peak loads and what holds the plate, in plan."""

from itertools import product

import numpy as np
import shapely

from fracture.case import Case
from fracture.case.panel import bores
from fracture.core.figures import BLUE, GREY
from fracture.presentation.plan.drawing import Drawing
from fracture.presentation.plan.parts import SYMMETRY

MARGIN = 42
"""The room that they need around the plate, in points."""

_GRIP, _TAIL, _HEAD = 6, 10, 24  # points from the plate's edge
_SHEAR_GAP, _SHEAR_LENGTH = 5, 18  # points
_PIN, _SHEAR = "#007a5a", "#8a4b00"


def draw_edge_loads(drawing: Drawing, case: Case) -> None:
    load, plate = case.load, case.plate
    _draw_restraints(drawing, case)
    pulled = f"{load.max_stress:g} MPa"
    if plate.radius:
        pulled = f"Hoop stress {pulled}, from pressure on the bottom face"
    if load.bending_stress:
        pulled += f", and {load.bending_stress:g} MPa of bending"
    reaction = sum(2 * bore.radius * bore.bearing_stress for bore in bores(case)) / plate.width
    ends = [(1, load.max_stress, pulled), (-1, load.max_stress, "")]
    if reaction and not plate.radius:
        stress = load.max_stress + reaction
        ends[1] = (-1, stress, f"{stress:.4g} MPa on average, with the pins' reaction")
    for side, stress, text in ends:
        _draw_stress(drawing, case, 1, side, stress)
        at = (0, side * plate.length / 2)
        drawing.text(at, text, (0, side * (_HEAD + 10)), color=BLUE)
    if load.transverse_stress:
        for side in (1, -1):
            _draw_stress(drawing, case, 0, side, load.transverse_stress)
        text = f"{load.transverse_stress:g} MPa"
        drawing.text((plate.width / 2, 0), text, (_HEAD + 10, 0), color=BLUE, rotation=90)
    if load.shear_stress:
        _draw_shear(drawing, case)


def draw_pins(drawing: Drawing, case: Case) -> None:
    """An arrow from the centre of each loaded hole, the way its pin pushes."""
    pins = [bore for bore in bores(case) if bore.bearing_stress]
    stresses = sorted({pin.bearing_stress for pin in pins})
    for pin in pins:
        span = " to ".join(dict.fromkeys(f"{each:g}" for each in (stresses[0], stresses[-1])))
        length = max(pin.radius - 3 * drawing.point, 11 * drawing.point)
        head = (pin.x, pin.y + np.sign(pin.bearing_stress) * length)
        drawing.arrow((pin.x, pin.y), head, _PIN, f"Pin's load, {span} MPa in bearing")


def _draw_stress(drawing: Drawing, case: Case, axis: int, side: int, stress: float) -> None:
    """A row of arrows on the edge whose outward normal is `side` times that axis."""
    if not stress:
        return
    half = np.array([case.plate.width, case.plate.length]) / 2
    normal, along = side * np.eye(2)[axis], np.eye(2)[1 - axis] * half
    count = 2 * max(1, round(half[1 - axis] / drawing.point / 28))
    ends = drawing.point * np.outer([_TAIL, _HEAD] if stress > 0 else [_HEAD, _TAIL], normal)
    for share in (2 * np.arange(count) + 1) / count - 1:
        tail, head = normal * half + share * along + ends
        drawing.arrow(tail, head, BLUE, "Stress at the peak load")


def _draw_shear(drawing: Drawing, case: Case) -> None:
    """Arrows along every edge. A positive stress pulls the edge at +y towards +x."""
    stress, half = case.load.shear_stress, np.array([case.plate.width, case.plate.length]) / 2
    gap = _SHEAR_GAP + _GRIP * (case.plate.support == "edges")
    for axis, side in product((0, 1), (1, -1)):
        normal, along = side * np.eye(2)[axis], np.eye(2)[1 - axis]
        reach = side * np.sign(stress) * along * _SHEAR_LENGTH / 2 * drawing.point
        count = 2 * max(1, round(half[1 - axis] / drawing.point / 56))
        for share in (2 * np.arange(count) + 1) / count - 1:
            middle = normal * (half + gap * drawing.point) + share * along * half
            drawing.arrow(middle - reach, middle + reach, _SHEAR, f"Shear stress, {stress:g} MPa")


def _draw_restraints(drawing: Drawing, case: Case) -> None:
    x, y = case.plate.width / 2, case.plate.length / 2
    for side in (1, -1):
        if case.plate.radius:
            beyond = x + 16 * drawing.point
            drawing.line([(-beyond, side * y), (beyond, side * y)], "Plane of symmetry", **SYMMETRY)
        elif case.load.grips == "clamped":
            grip = shapely.box(-x, side * y, x, side * (y + _GRIP * drawing.point))
            drawing.fill(grip, "Clamped grip", fc="white", ec=GREY, hatch="//////", linewidth=0.6)
        if case.plate.support == "edges":
            places = np.linspace(-y, y, max(3, round(2 * y / drawing.point / 14)))
            drawing.line(
                [(side * (x + 3 * drawing.point), at) for at in places],
                "Edge held against deflection",
                color=GREY,
                linestyle="",
                marker="<" if side > 0 else ">",
                markerfacecolor="white",
                markersize=5,
            )
