"""Plan maps of the adhesive's shear and peel and of the patch's strain.

A map is plain data, so that a stored assessment can draw it without solving anything.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHEAR, PEEL, STRAIN = "shear", "peel", "strain"
CAPTION = "Each value is a mean over a window, as in the checks."


class Spot(NamedTuple):
    """Where a check is worst."""

    x: float
    y: float
    value: float
    place: str


@dataclass(frozen=True, kw_only=True)
class BondMap:
    quantity: str
    caption: str
    window: float
    """Its side in mm"""
    points: list[list[float]]
    """x, y and the value"""
    spots: list[Spot]
    area: str
    disbond: str
    cracks: str
    """These three are shapes as well-known text."""

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> BondMap:
        return cls(**{**fields, "spots": [Spot(*spot) for spot in fields["spots"]]})


def maps_figure(maps: Sequence[BondMap], title: str = "", figure: Figure | None = None) -> Figure:
    """Side by side. A given `figure` must be empty."""
    from fracture.presentation.plan.maps import draw_maps  # it loads Matplotlib

    return draw_maps(maps, title, figure)
