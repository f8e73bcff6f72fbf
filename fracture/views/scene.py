"""A view as data, which a window, a picture and a web page all draw in the same way.

It has two panels, the whole plate above a close-up of the crack, and a frame for each
position of the slider.
"""

from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pyvista as pv
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from fracture.core.arrays import Floats
from fracture.core.figures import DIVERGING_MAP

OVERVIEW, CLOSE_UP = 0, 1

SIZE = (1400, 900)
VIEWPORTS = ((0.0, 0.53, 1.0, 1.0), (0.0, 0.11, 1.0, 0.53))
"""Of each panel: left, bottom, right and top, as shares of the picture. The legend lies below."""

VIEW_ANGLES = (12.0, 2.0)
"""In degrees. The close-up has next to no perspective, so that a straight front looks straight."""

_RAISED = (-22, 24)
"""In pixels: each panel's contents make room for the title above, or the ruler below."""

COLOUR_MAP = "turbo"
INK = "#222222"


@dataclass(frozen=True, kw_only=True)
class Piece:
    """Surfaces or lines. Without a colour, they take it from their point data "value"."""

    mesh: pv.PolyData
    panel: int
    colour: str | None = None
    opacity: float = 1.0
    shaded: bool = False
    frames: range | None = None
    """When it is visible; None for always"""


@dataclass(frozen=True)
class Label:
    """Text that is tied to a point. `align` says where: (0, 0) is its lower left corner."""

    panel: int
    point: tuple[float, ...]
    text: str
    align: tuple[float, float] = (0.5, 0.5)


@dataclass(frozen=True)
class Scale:
    """A colour bar, whose ends are its first and last ticks."""

    title: str
    ticks: tuple[float, ...]
    colour_map: str = COLOUR_MAP

    @classmethod
    def spanning(cls, title: str, low: float, high: float, *, signed: bool = False) -> "Scale":
        """A `signed` one diverges from zero, which is in its middle."""
        if signed:
            low, high = -max(-low, high), max(-low, high)
        if high - low <= 1e-6 * max(abs(low), abs(high), 1e-3):
            low, high = low - 1, high + 1
        ticks = MaxNLocator(8, steps=[1, 2, 2.5, 5, 10], symmetric=signed).tick_values(low, high)
        rounded = tuple(float(f"{tick:.10g}") + 0.0 for tick in ticks)
        return cls(title, rounded, DIVERGING_MAP if signed else COLOUR_MAP)

    @property
    def texts(self) -> list[str]:
        return [f"{tick:,.10g}" for tick in self.ticks]

    def shades(self) -> list[str]:
        """The colours from one end to the other."""
        return [to_hex(shade) for shade in colormaps[self.colour_map](np.linspace(0, 1, 64))]


@dataclass(frozen=True)
class Camera:
    position: Floats
    focus: Floats
    pixel: float
    """The size of one, in mm at the focus"""

    @classmethod
    def framing(cls, panel: int, corners: Floats, azimuth: float, elevation: float) -> "Camera":
        """Fill a panel with a box. Angles are in degrees; at zero, the camera looks along +y."""
        turn, tilt = np.radians([azimuth, elevation])
        back = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
        right = np.array([np.cos(turn), np.sin(turn), 0.0])
        focus = corners.mean(axis=0)
        across, up, near = (
            (corners - focus) @ axis for axis in (right, np.cross(back, right), back)
        )
        width, height = panel_pixels(panel)
        reach = height * np.maximum(abs(across) / (width - 260), abs(up) / (height - 76))
        slope = np.tan(np.radians(VIEW_ANGLES[panel] / 2))
        distance = (reach / slope + near).max()
        pixel = float(2 * distance * slope / height)
        focus = focus + _RAISED[panel] * pixel * np.cross(right, back)
        return cls(focus + distance * back, focus, pixel)

    @property
    def axes(self) -> Floats:
        """Unit vectors to the right of the picture, and up it."""
        back = self.position - self.focus
        right = np.cross((0, 0, 1), back)
        axes = np.array([right, np.cross(back, right)])
        return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))

    def seen(self, points: Floats) -> Floats:
        """Where points lie in the picture, in pixels from the focus, without perspective."""
        return np.asarray((points - self.focus) @ self.axes.T / self.pixel)


@dataclass(kw_only=True)
class Scene:
    title: str
    captions: list[str]
    """One for each frame"""
    cameras: tuple[Camera, Camera]
    pieces: list[Piece] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)
    """Names and their colours"""
    scale: Scale | None = None


def corners_of(low: ArrayLike, high: ArrayLike) -> Floats:
    """All eight of a box."""
    return np.array(list(product(*np.column_stack([low, high]))))


def panel_pixels(panel: int) -> tuple[float, float]:
    left, bottom, right, top = VIEWPORTS[panel]
    return (right - left) * SIZE[0], (top - bottom) * SIZE[1]
