"""Warnings about a law that does not suit the loading."""

from collections.abc import Iterator

import numpy as np

from fracture.case import Case
from fracture.case.features import constant_loads
from fracture.core.arrays import Floats
from fracture.growth.laws.base import Law
from fracture.growth.rainflow import Cycles
from fracture.growth.stresses import bearing_stresses, leading_stress

FAR_IN_R = 0.2
_SAME_R = 0.01
_FIX = 'Use a law that depends on R: "walker", "forman", "nasgro", or a table of several R.'


def of_case(case: Case, law: Law, levels: tuple[float, ...], cycles: Cycles) -> Iterator[str]:
    """Yield the warnings that hold whatever K turns out to be, for the cycles of a pass."""
    assert case.growth is not None
    load, name = case.load, str(case.growth.law)
    retarded = case.growth.retardation != "none"
    overloads = np.ptp(cycles.peak) > 0
    if not law.uses_ratio:
        blind = f"The {name if name == 'table' else name.title()} law of this case ignores R"
        for key in constant_loads(case):
            if key != "load.local_cure" or not load.temperature_change:
                stress = "residual" if key == "plate.residual_stress" else "cure"
                yield (
                    f"{blind}, but the {stress} stress ({key}) shifts R along the front, so the "
                    f"life may be too long. {_FIX}"
                )
        if _differ_in_ratio(cycles):
            yield f"{blind}, but the cycles of a spectrum (load.spectrum) differ in R. {_FIX}"
        if retarded and overloads:
            yield (
                f"{blind}, but Willenborg retardation acts by lowering R: it slows only the "
                f"cycles whose K_min it takes below zero. {_FIX}"
            )
    if retarded and not overloads:
        yield "growth.retardation has no effect at constant amplitude: there is no overload."
    if min(level * leading_stress(case)[1] for level in levels) < 0:
        yield (
            "The load goes into compression. K there is taken from the linear response at zero "
            "load: the plate may bend, but is assumed to be held against buckling."
        )
    if case.analysis.contact and min(levels) < 0 and law.lowest_ratio < 0:
        yield (
            "With analysis.contact the law's K never falls below zero, so its branch for R < 0 is "
            "not used. That branch holds the harm that compression does, so the life may be too "
            "long: compare it with one without contact."
        )
    if min(levels) < 0 and any(stress for _, stress in bearing_stresses(case)):
        yield (
            "The load reverses. A pin would then bear on the other half of its bore, but here its "
            "pressure only changes sign, so K at the valleys is approximate near a pin. A real pin "
            "may open the crack in both directions, which shortens the life."
        )


def _differ_in_ratio(cycles: Cycles) -> bool:
    loaded = cycles.take(cycles.peak != 0)
    return bool(len(loaded) and np.ptp(loaded.valley / loaded.peak) > _SAME_R)


def of_ratio(law: Law, fitted_ratio: float | None, R: Floats, share: Floats) -> Iterator[str]:
    """Warn if a law that ignores R does much of a point's growth far from the R of its fit."""
    source = "growth.file" if fitted_ratio is None else "growth.fitted_ratio"
    fitted = law.fitted_ratio if fitted_ratio is None else fitted_ratio
    if law.uses_ratio or fitted is None:
        return
    excess = R - max(fitted, law.lowest_ratio)
    for far, side, life in ((excess, "above", "long"), (np.negative(excess), "below", "short")):
        if (share * (far > FAR_IN_R)).sum(axis=0).max() > 0.25:
            yield (
                f"The local R is more than {FAR_IN_R:g} {side} that of the law's fit, {fitted:g} "
                f"({source}), so the life may be too {life}. {_FIX}"
            )
