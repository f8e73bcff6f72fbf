"""Where the checks leave their range, or pass for a reason that the user may not intend."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fracture.assessment.checks import FAIL, PASS, Check, CheckedRepair
from fracture.assessment.inputs import Inputs
from fracture.assessment.laminate import is_skewed
from fracture.assessment.peaks import AT_END, OVER_CRACK, UNITS
from fracture.assessment.states import CheckState
from fracture.case.load_cases import LIMIT
from fracture.case.panel import is_coupon
from fracture.crack.site import is_eccentric
from fracture.growth.stresses import leading_stress

_SLIGHT = 0.2
"""Compression that adds under this share of a value is slight, if twice as much would pass."""
_LET_IT_YIELD = "Give adhesive.material.shear_yield to let it yield."


def of_checks(checks: Sequence[Check], in_states: Sequence[Check]) -> Iterator[str]:
    for check in checks:
        if check.name in UNITS and check.value is None:
            yield f"{check.name} is not assessed: no window of the repair lies there."
        elif check.value is None and check.allowable:
            yield (
                f"{check.name} is not assessed, since the crack takes no known time to reach that "
                f"of the checks. It allows {check.allowable:,.0f} cycles: give "
                "assessment.service_life to set against that."
            )
        elif check.status == PASS:
            left = [f'"{c.state}"' for c in in_states if c.name == check.name and not c.allowable]
            if left:
                yield (
                    f"{check.name} passes where it has an allowable, but has none in "
                    f"{', '.join(left)}. Give the usual one too."
                )
    for check in checks:
        if check.margin is not None and check.error and abs(check.margin) < check.error:
            yield (
                f"The margin of {check.name}, {check.margin:+.1%}, is within its numerical error, "
                f"{check.error:.1%}: the status could go either way."
            )


def of_starting_crack(
    first: CheckedRepair, checks: Sequence[Check], names: list[str]
) -> Iterator[str]:
    for check in (check for check in checks if check.name in names):
        at_start = first.worst(check.name)
        if check.status == PASS and at_start.status == FAIL:
            yield (
                f"{check.name} passes with the crack of assessment.design_a, but not with the "
                f"starting crack: about {at_start.value:.3g} against {at_start.allowable:.3g}. To "
                "check that one, remove design_a."
            )


def of_repair(
    fine: CheckedRepair, coarse: CheckedRepair, inputs: Inputs, names: list[str]
) -> Iterator[str]:
    """Of the named checks with one crack."""
    yield from _of_yield(fine, inputs, names)
    if "patch_strain" in names:
        yield from _of_fibres(fine)
    given = [state for state in inputs.states if state.given]
    for state in given:
        yield from _of_yield_in(fine, state, names)
    if len(names) == len(UNITS):
        for state in given:
            yield from _of_fracture(fine, state)
            yield from _of_parking(fine, coarse, state)
            yield from _of_buckling(fine, coarse, state)


def _of_fibres(checked: CheckedRepair) -> Iterator[str]:
    """Warn if another direction passes the allowable that the patch's strain keeps to.

    That is any in which fibres lie, or under a skewed load any at all.
    """
    if checked.worst("patch_strain").status != PASS:
        return
    fibres, principal = [], []
    for state in checked.states.values():
        repair, allowable = checked.model_of(state.case), state.limit("patch_strain")
        if allowable is None:
            continue
        for angle, peak in repair.fibre_strains(state.level):
            what = f"the fibres at {angle:g} degrees to y are strained by"
            fibres.append((peak, allowable, what, state))
        if is_skewed(state.case) and (greatest := repair.principal_strain(state.level)):
            what = "the patch is sheared, and its principal strain is"
            principal.append((greatest, allowable, what, state))
    for found in filter(None, (fibres, principal)):
        peak, allowable, what, state = max(found, key=lambda each: each[0].value / each[1])
        if peak.value > allowable:
            yield (
                f"patch_strain passes, but {what} {peak.value:.3g}, against {allowable:.3g}: "
                f'at ({peak.x:.1f}, {peak.y:.1f}) mm, in the state "{state.name}". The check '
                "covers only the load's direction and the patch's length."
            )


def of_worst(checked: CheckedRepair, check: Check) -> Iterator[str]:
    """Of one check, in the state and the place where it is worst."""
    yield from _of_compression(checked, check)
    yield from _of_ripple(checked, check)


def _of_ripple(checked: CheckedRepair, check: Check) -> Iterator[str]:
    """A coupon's cells are long along the patch's end at every accuracy, so `error` misses this."""
    if check.name != "adhesive_peel" or not check.value:
        return
    case = checked.states[check.state or LIMIT].case
    if is_coupon(case) and checked.model_of(case).zones.at_end(np.array([[check.x, check.y]]))[0]:
        yield (
            "adhesive_peel is worst at the patch's end, where it ripples on a coupon's mesh. It "
            "may be up to 20 % too high, which its error does not cover. For a closer value, set "
            "patch.side_taper = 0.01: the repair is then meshed as a panel."
        )


def _of_compression(checked: CheckedRepair, check: Check) -> Iterator[str]:
    """Say what the model leaves out, if the load that is worst for a check is reversed."""
    state = checked.states[check.state or LIMIT]
    if state.level >= 0 or check.allowable is None or check.value is None:
        return
    case, value, repair = state.case, check.value, checked.model_of(state.case)
    load = f"at {state.stress:.4g} MPa" + f' (the case "{state.name}")' * bool(state.given)
    added = value - repair.value(check.name, 0.0)
    matters = added > _SLIGHT * value or value + added > check.allowable
    if matters and case.plate.radius:
        yield (
            f"A check is worst under outside pressure, {load}, where the "
            "response is taken as linear. A shell deflects further than that, and may buckle."
        )
    elif matters and is_eccentric(case):
        yield (
            f"A check is worst in compression, {load}, where the response is "
            "taken as linear. Compression bends a one-sided repair further than that, so the value "
            'is too low unless the plate is held flat (plate.support = "full").'
        )
    if case.analysis.contact or not repair.zones.at_crack(np.array([[check.x, check.y]])).item():
        return
    if repair.k_range(state.level)[0] < 0 if state.given else checked.crack.closes:
        yield (
            f"{check.name} is worst near the crack {load}, where the crack "
            "closes. The model has no contact, so the patch takes load that the crack's faces "
            "would carry, and the value may be too high. Set analysis.contact = true."
        )


def _of_yield(checked: CheckedRepair, inputs: Inputs, names: list[str]) -> Iterator[str]:
    """Warn where an elastic adhesive would yield; over the crack, or pass a lower allowable."""
    repair = checked.model_of(checked.states[LIMIT].case)
    assert repair.case.adhesive is not None
    glue, table = repair.case.adhesive.material, inputs.table
    if glue.shear_yield:
        return
    strain, key = table.adhesive_shear_yield / glue.shear_modulus, "adhesive_shear_yield"
    at_end = (checked.by_state[state.name][AT_END] for state in inputs.states if not state.given)
    passes = AT_END in names and checked.worst(AT_END).status == PASS
    if passes and max(check.value or 0.0 for check in at_end) > strain:
        yield (
            f"The adhesive at the patch's end would yield: its shear strain passes "
            f"{strain:.3g} (from assessment.{key}). The model keeps it elastic, so that strain "
            f"is too low. {_LET_IT_YIELD}"
        )
    if table.adhesive_shear_strain and table.adhesive_shear_strain < strain:
        strain, key = table.adhesive_shear_strain, "adhesive_shear_strain"
    if OVER_CRACK not in names or repair.value(OVER_CRACK, inputs.limit_level) <= strain:
        return
    if repair.value(OVER_CRACK, 1.0) > strain:
        peak = leading_stress(repair.case)[0]
        load, affected = f"limit load and at {peak}", "strength, life and interval are"
    else:
        load, affected = "limit load", "strength and interval are"
    yield (
        f"The adhesive over the crack would yield at {load}: its shear strain passes "
        f"{strain:.3g} (from assessment.{key}). The model keeps it elastic, so K and that strain "
        f"are too low, and the intact {affected} too high. {_LET_IT_YIELD}"
    )


def _of_yield_in(checked: CheckedRepair, state: CheckState, names: list[str]) -> Iterator[str]:
    """The same in a load case."""
    assert state.case.adhesive is not None
    glue, checks = state.case.adhesive.material, checked.by_state[state.name]
    strain = (state.limit("adhesive_shear_yield") or np.inf) / glue.shear_modulus
    shears = (checks[name] for name in (OVER_CRACK, AT_END) if name in names)
    if not glue.shear_yield and any(c.status == PASS and (c.value or 0) > strain for c in shears):
        yield (
            f'In the case "{state.name}" the adhesive would yield: its shear strain passes '
            f"{strain:.3g} (from adhesive_shear_yield). The model keeps it elastic, so that strain "
            "is too low. Give that case's adhesive a shear_yield to let it yield."
        )


def _of_fracture(checked: CheckedRepair, state: CheckState) -> Iterator[str]:
    toughness = state.limit("toughness")
    if toughness and (K := checked.model_of(state.case).k_range(state.level)[1]) > toughness:
        yield (
            f'In the case "{state.name}" the plate would break: with a = {checked.crack.a:.4g} mm, '
            f"K is {K:.3g} MPa sqrt(m) against a toughness of {toughness:.3g}. That is no check, "
            "since the critical crack and the interval are those of limit load on the usual day."
        )


def _of_parking(fine: CheckedRepair, coarse: CheckedRepair, state: CheckState) -> Iterator[str]:
    """Tension relieves the cure stress, so another day's worst state may have no load at all."""
    usual = fine.states[LIMIT].case.load.temperature_change
    change = state.case.load.temperature_change
    that_day = (s for s in fine.states.values() if s.case.load.temperature_change == change)
    if change == usual or any(other.level <= 0 for other in that_day):
        return
    parked = coarse.checks_in(replace(state, level=0.0))
    coarse.model_of(state.case).release()
    if failing := _newly_failing(fine, parked):
        yield (
            f'At the temperature of the case "{state.name}" and with no load, {failing}. '
            "Add a case like it with stress = 0."
        )


def _of_buckling(fine: CheckedRepair, coarse: CheckedRepair, state: CheckState) -> Iterator[str]:
    """A compressive case is solved as linear. This solves it once more, as it really bends."""
    if state.level >= 0 or not state.case.analysis.nonlinear:
        return
    start = f'In the case "{state.name}", whose checks are from the linear response,'
    peaks = coarse.model_of(state.case).bent_peaks(state.level)
    if peaks is None:
        yield (
            f"{start} the panel buckles before {state.stress:.4g} MPa. They hold only if it is "
            'kept flat: model what keeps it so, such as stringers or plate.support = "full".'
        )
        return
    linear = coarse.by_state[state.name]
    bent = {
        name: replace(check, value=check.value * peaks[name].value / coarser)
        for name, check in fine.by_state[state.name].items()
        if check.value and (coarser := linear[name].value)
    }
    if failing := _newly_failing(fine, bent):
        yield f"{start} compression bends the repair further. With that, {failing}."


def _newly_failing(checked: CheckedRepair, checks: dict[str, Check]) -> str:
    return "; ".join(
        f"{name} would fail: about {check.value:.3g} against {check.allowable:.3g}"
        for name, check in checks.items()
        if check.status == FAIL and checked.worst(name).status != FAIL
    )
