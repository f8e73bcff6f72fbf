"""Maps of the bond and the patch, from the same windows as the checks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from fracture.assessment.checks import Check, CheckedRepair
from fracture.assessment.cracks import Cracks
from fracture.assessment.inputs import averaging_length
from fracture.assessment.peaks import AT_END, OVER_CRACK, REFINEMENT, Repair
from fracture.case import Assessment, Case
from fracture.case.load_cases import LIMIT
from fracture.case.outline import outline
from fracture.case.panel import bores
from fracture.crack.layout import Layout
from fracture.growth.stresses import leading_stress
from fracture.presentation.bond_maps import PEEL, SHEAR, STRAIN, BondMap, Spot
from fracture.presentation.layers import disc
from fracture.runs.history import Step

_QUANTITIES = {OVER_CRACK: SHEAR, AT_END: SHEAR, "adhesive_peel": PEEL, "patch_strain": STRAIN}
_PLACES = {OVER_CRACK: "at the crack", AT_END: "at the end"}
_STATES = {"limit": "Limit load", "zero load": "Zero load", "valley": "Lowest valley"}


def of_checks(checked: CheckedRepair, checks: Sequence[Check]) -> dict[Check, BondMap]:
    """Each in its own state."""
    found = {}
    for check in checks:
        if check.name in _QUANTITIES and check.value is not None:
            state = checked.states[check.state or LIMIT]
            name = _STATES.get(state.name, state.name)
            caption = f"{name}: {state.stress:.4g} MPa, a = {checked.crack.a:.4g} mm"
            found[check] = _map(checked.model_of(state.case), check.name, state.level, caption)
    return found


def of_step(case: Case, step: Step) -> tuple[BondMap, ...]:
    """At the peak load."""
    length = averaging_length(case, case.assessment or Assessment())
    assert length is not None
    repair = Repair(case, Cracks.of(step), length, REFINEMENT[case.analysis.accuracy])
    caption = f"Peak load: {leading_stress(case)[1]:.4g} MPa, a = {step.a:.4g} mm"
    caption += ", linear as it buckles" * bool(repair.peaks(1.0) and repair.buckled)
    return merged([_map(repair, n, 1.0, caption) for n in _QUANTITIES if repair.peak(n, 1.0)])


def merged(maps: Sequence[BondMap]) -> tuple[BondMap, ...]:
    """Those of one quantity in one state become one, with all their spots."""
    found: dict[tuple[str, str], BondMap] = {}
    for each in maps:
        earlier = found.get(key := (each.quantity, each.caption))
        found[key] = replace(each, spots=[*earlier.spots, *each.spots]) if earlier else each
    return tuple(found.values())


def _map(repair: Repair, name: str, level: float, caption: str) -> BondMap:
    case, model, peak = repair.case, repair.model, repair.peak(name, level)
    assert peak is not None and case.patch is not None
    patch, rows = outline(case.patch).polygon, repair.spread(name, level, peak)
    for axis in model.mesh.mirrors.keys() & {0, 1}:
        rows = np.vstack([rows, rows * np.where(np.arange(3) == axis, -1, 1)])
    holes = shapely.union_all([disc(bore.x, bore.y, bore.radius) for bore in bores(case)])
    loose = shapely.union_all([zone.polygon for zone in model.disbond_zones])
    cracks = Layout(case, model.shape.paths).lines(model.shape.lengths(model.coefficients))
    value = rows[np.hypot(*(rows[:, :2] - (peak.x, peak.y)).T).argmin(), 2]
    return BondMap(
        quantity=_QUANTITIES[name],
        caption=caption,
        window=repair.length,
        points=[[round(x, 3), round(y, 3), float(f"{v:.4g}")] for x, y, v in rows.tolist()],
        spots=[Spot(peak.x, peak.y, float(value), _PLACES.get(name, ""))],
        area=_text(patch - holes),
        disbond=_text(loose & patch),
        cracks=_text(shapely.multilinestrings(cracks)),
    )


def _text(shape: shapely.Geometry) -> str:
    return str(shapely.to_wkt(shape.simplify(0.01), rounding_precision=3))
