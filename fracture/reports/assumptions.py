"""What the model takes for granted, in sentences that fit the case."""

from collections.abc import Iterator, Sequence

from fracture.case import Case
from fracture.case.elasticity import is_balanced
from fracture.case.features import shear_yields
from fracture.case.geometry import BREAKTHROUGH, TAPER_END
from fracture.case.layup import angles_of
from fracture.case.panel import bores, crack_tips, may_turn, symmetry
from fracture.core.notices import Code, code_of
from fracture.presentation.layers import disc, layers
from fracture.runs.results import Run

_GRIPS = {
    "clamped": "Its ends are clamped: they stay flat and do not rotate.",
    "free": "Its ends carry a uniform stress and are free to rotate.",
}
_SUPPORTS = {
    "none": "Between its ends, the plate has no support against deflection.",
    "edges": "The plate's long edges are held against deflection.",
    "full": "The plate's bottom face is held flat.",
}


def assumptions(cases: Sequence[Case]) -> tuple[str, ...]:
    """Those that hold for only some of the cases say so."""
    each = [list(_of(case)) for case in cases]
    return tuple(
        text if all(text in own for own in each) else f"In some runs only: {text}"
        for text in dict.fromkeys(text for own in each for text in own)
    )


def assumptions_of(runs: Sequence[Run]) -> tuple[str, ...]:
    """Those of their cases, led by a caution if an earlier model made any of the runs."""
    earlier = any(code_of(w) == Code.CORRECTED for run in runs for w in run.warnings)
    caution = "These are of today's model. A warning says how an earlier one differed."
    return (caution,) * earlier + assumptions([run.case for run in runs])


def _of(case: Case) -> Iterator[str]:
    if shear_yields(case):
        yield (
            "A bond with a shear_yield is elastic and perfectly plastic, by von Mises. It is "
            "loaded straight to the peak, and unloads from there. All else is linear elastic."
        )
    else:
        yield "All materials are linear elastic."
    yield from _of_path(case)
    yield (
        "K comes from the J-integral along the front of a 3D finite-element model, with the "
        "plane-strain modulus. Each point of the front advances along its normal."
    )
    if case.analysis.nonlinear:
        yield "Deflection changes the load path: the model is geometrically nonlinear."
    else:
        yield "The model is geometrically linear: deflection does not change the load path."
    yield from _of_plate(case)
    yield from _of_holes(case)
    if len(case.all_cracks) > 1 or case.holes:
        yield (
            "The run ends where a tip links up with another crack or a hole. No new crack starts, "
            "at a hole or elsewhere."
        )
    if not case.crack.through:
        yield f"At a depth of {100 * BREAKTHROUGH:g} % of the thickness the crack breaks through."
    yield from _of_stringers(case)
    yield from _of_repair(case)
    if (case.patch or case.stringers) and not case.load.temperature_change:
        yield "There is no residual stress from curing: load.temperature_change is 0."
    if case.load.local_cure:
        yield (
            "The patch cured on a disc that was evenly hot, with a sharp edge. The plate around it "
            "was cold and uncracked, and nothing buckled."
        )
    if case.plate.residual_stress:
        yield "The plate's residual stress is that of its table at every tip, and does not relax."
    if case.plate.residual_stress and case.patch:
        yield "The patch restrains all the opening from that stress, the starting crack's too."
    yield from _of_growth(case)


def _of_path(case: Case) -> Iterator[str]:
    crack = f"{'Each' if len(case.all_cracks) > 1 else 'The'} crack"
    if case.analysis.contact:
        yield "A crack's faces touch where they would overlap, and carry no friction."
    else:
        yield "A crack's faces do not touch, and carry no friction."
    if symmetry(case).y:
        yield f"{crack} stays in the plane y = 0, about which the case is symmetric."
        return
    yield (
        "A crack's faces may also slide. K holds the energy of all three modes, and is what meets "
        "the toughness."
    )
    if not may_turn(case):
        yield (
            f'With analysis.path = "straight", {crack.lower()} keeps its line, even where the load '
            "would turn it. The growth law sees K_I alone."
        )
        return
    if not case.crack.through:
        yield "A part-through crack stays in its plane, even where the load would turn it."
    yield (
        "A through crack turns towards the greatest hoop stress at the peak load, from the means "
        "of K_I and K_II along its front. It stays upright through the thickness: K_III does not "
        "twist it. Its length is measured along its path."
    )
    yield (
        "The growth law sees K_eq = √(K_θ² + K_III² / (1 − ν)), where K_θ is the opening K in the "
        "direction of growth. Constants from tests in mode I are taken to hold for it."
    )


def _of_plate(case: Case) -> Iterator[str]:
    if case.plate.radius:
        yield (
            "The plate is part of a cylinder, with y round it; lengths and fronts are given "
            "unrolled. Its ends are planes of symmetry, so the damage and the repair repeat, in "
            "mirror image, beyond each. Its sides are not held."
        )
        follows = "follows the surface" if case.analysis.nonlinear else "keeps its direction"
        yield f"The hoop stress comes from pressure on the bottom face, which {follows}."
    else:
        yield f"The plate is flat. {_GRIPS[case.load.grips]}"
        yield _SUPPORTS[case.plate.support]
    planes = symmetry(case)
    if planes.x and len(crack_tips(case)) > 1:
        yield "x = 0 is a plane of symmetry: tips that start as mirror images stay so."
    if case.load.shear_stress:
        yield "The shear stress is uniform on all four edges, and in phase with the other loads."


def _of_holes(case: Case) -> Iterator[str]:
    holes = bores(case)
    pins = sum(bool(hole.bearing_stress) for hole in holes)
    if pins:
        yield (
            "A pin is a cosine pressure on the half of its bore towards +y, even through the "
            "thickness and in phase with the load. It has no stiffness, fit, friction or clamping."
        )
        if not case.plate.radius:
            yield "The end at −y reacts the pins, so load.max_stress is the bypass stress."
    if len(holes) > pins:
        which = "The hole" if len(holes) == 1 else "Each hole with no pin" if pins else "Each hole"
        yield f"{which} is open and carries no fastener load."
    bonded = [layer.area for layer in layers(case) if layer.material in ("Patch", "Stringer")]
    if any(disc(h.x, h.y, h.radius).intersection(area).area for h in holes for area in bonded):
        yield "A patch or a stringer spans a hole under it, and is not drilled."


def _of_stringers(case: Case) -> Iterator[str]:
    if not case.stringers:
        return
    yield "Each stringer stays whole and bonded, with no rivets. Its bond cracks with the plate."
    if case.plate.radius:
        yield "The stringers run round the cylinder as frames, and share the hoop load."
    else:
        yield "The stringers' ends are in the grips, and are loaded to the plate's strain."


def _of_repair(case: Case) -> Iterator[str]:
    if case.patch is None or case.adhesive is None:
        return
    if case.adhesive.disbond is None:
        state = "cracks with the plate" if case.adhesive.cracked else "stays whole over the crack"
        yield f"The patch stays whole and fully bonded. The adhesive {state}."
    elif case.adhesive.disbond.growth:
        yield (
            "The patch stays whole. The disbond keeps its form, and its half_height grows by the "
            "mean G along its edges. Its loose faces do not touch."
        )
    else:
        yield "The patch stays whole. The disbond has the size given; no law grows it."
    if case.patch.layup:
        yield (
            "The patch's plies keep their order from the bond outwards. Where they outnumber the "
            "rows of elements, a row is a mixture of plies."
        )
        if is_balanced(case) and any(angle % 90 for angle in angles_of(case.patch.layup)):
            yield "A ply at θ is taken as a pair at ±θ, so it is not coupled in shear or twist."
    if case.patch.taper or case.patch.side_taper:
        yield f"In the taper all plies thin alike, to {100 * TAPER_END:g} % of their thickness."


def _of_growth(case: Case) -> Iterator[str]:
    growth, metal = case.growth, case.plate.material
    assert growth is not None
    if growth.fitted_to == "coupon":
        yield "The growth law was fitted with a handbook K, so it is given K √(1 − ν²)."
    else:
        yield "The growth law is given the local 3D K, with no correction for a handbook fit."
    if case.load.spectrum:
        order = "Overloads retard growth by Willenborg's model"
        if growth.retardation == "none":
            order = "The order of its cycles has no effect"
        yield f"The spectrum repeats and is counted by rainflow. {order}."
    if not (metal.toughness or growth.Kc):
        yield "No toughness is given, so the run does not look for fast fracture."
    if not metal.yield_strength:
        yield "No yield strength is given, so the run does not look for yield of the net section."
