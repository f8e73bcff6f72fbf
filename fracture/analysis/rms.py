"""The root mean square of K along a front."""

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.fronts import Fronts
from fracture.crack.modes import Mixing, slides
from fracture.crack.scales import k_scales

_UNLOADED = 1e-3
"""A K below this is rounding error."""


def k_rms(fronts: Fronts | Shape, coefficients: Floats, K: Floats, mixing: Mixing) -> float:
    """K from the mean over the front's length of J, which takes the sign of K: (modes, size)."""
    lengths, values = fronts.swept_area(coefficients)[0], mixing.whole(K @ fronts.basis.T)
    return signed_root(float((values * abs(values)) @ lengths / lengths.sum()))


def k_rms_of_tips(fronts: Fronts, coefficients: Floats, K: Floats, mixing: Mixing) -> list[float]:
    """That of each tip's whole front, which a surface crack's two tips share."""
    fronts = fronts.cracks
    if fronts.whole is not fronts:
        return [k_rms(fronts, coefficients[: fronts.size], K[:, : fronts.size], mixing)] * 2
    return [k_rms(tip, own, its, mixing) for tip, own, its in fronts.each(coefficients, K)]


def k_changes(
    fronts: Fronts, coefficients: Floats, K: Floats, other: Floats, mixing: Mixing
) -> Floats:
    """The change of each tip's K_rms as a fraction. It has a meaning where signs of K cancel."""
    changes, sizes = [], []
    for tip, own, first, second in fronts.cracks.each(coefficients, K, other):
        lengths = tip.swept_area(own)[0]
        ours, theirs = (mixing.whole(each @ tip.basis.T) for each in (first, second))
        # Where the faces slide, the sign can change with no small K in between.
        theirs = (
            np.where(abs(theirs + ours) < abs(theirs - ours) / 3, -theirs, theirs)
            if slides(first)
            else theirs
        )
        changes.append(np.average(theirs * abs(theirs) - ours * abs(ours), weights=lengths))
        sizes.append(np.sqrt(np.average(np.maximum(ours**2, _UNLOADED**2), weights=lengths)))
    return np.asarray(changes / (2 * k_scales(np.array(sizes)) ** 2))


def signed_root(value: float) -> float:
    return float(np.sign(value) * np.sqrt(abs(value)))
