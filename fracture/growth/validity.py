"""Warnings for a life that lies outside the range of its theory. They need no solver."""

import math
from collections.abc import Iterable

import numpy as np

from fracture.core.arrays import Floats
from fracture.core.notices import Code, Notice
from fracture.core.units import MM_PER_M
from fracture.crack.layout import Layout
from fracture.crack.site import at_tip
from fracture.growth.rate import GrowthRate

FEW_PASSES = Notice(
    "The life is under ten passes of the spectrum. Growth is averaged over a pass, so the life is "
    "uncertain by up to one pass.",
    Code.FEW_PASSES,
)


def plasticity(layout: Layout, peaks: Iterable[tuple[Floats, Floats]]) -> list[str]:
    """The ligament rule of ASTM E647 for compact specimens.

    Each pair holds the modelled tips' lengths and their highest K. A ligament ends at the plate's
    edge, another crack or a hole.
    """
    case = layout.case
    strength = case.plate.material.yield_strength
    if strength is None:
        return []
    for lengths, K in peaks:
        needed = 4 / math.pi * MM_PER_M * (np.maximum(K, 0) / strength) ** 2
        if (share := needed / layout.ligaments(lengths)).max() > 1:
            a, site = lengths[share.argmax()], layout.modelled[share.argmax()]
            text = (
                f"From a = {a:.3g} mm{at_tip(case, site.index)} the plastic zone is large beside "
                "the remaining ligament, which is outside linear-elastic fracture mechanics."
            )
            return [Notice(text, Code.PLASTIC_ZONE)]
    return []


def few_passes(growth_rate: GrowthRate, cycles: float | None) -> list[str]:
    return [FEW_PASSES] if cycles and cycles < 10 * (growth_rate.cycles_per_pass or 0) else []
