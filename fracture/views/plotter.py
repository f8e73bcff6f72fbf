"""A scene in a PyVista plotter."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista as pv

from fracture.views.scene import INK, SIZE, VIEW_ANGLES, VIEWPORTS, Piece, Scene

_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
"""VTK's own fonts lack √ and σ."""

_LEGEND = 2
_ACROSS, _UP = ({0: a, 0.5: "center", 1: b} for a, b in (("left", "right"), ("bottom", "top")))


class Stage:
    """A plotter that holds a scene's pieces, and shows one frame at a time."""

    def __init__(self, scene: Scene, *, off_screen: bool, lettered: bool = True) -> None:
        """Without `lettered` there is no text or legend, which a web page draws for itself."""
        self.scene, self.frame = scene, len(scene.captions) - 1
        self.plotter = pv.Plotter(
            shape=(3, 1),
            window_size=list(SIZE),
            off_screen=off_screen,
            notebook=False,
            border=False,
            title="fcg3d",
            theme=pv.themes.DocumentTheme(),
            lighting="none",
        )
        self.plotter.add_light(pv.Light(light_type="headlight"))
        renderers = self.plotter.renderers
        for renderer, box in zip(renderers, (*VIEWPORTS, (0, 0, 1, VIEWPORTS[-1][1]))):
            renderer.SetViewport(*box)
        renderers[_LEGEND].InteractiveOff()
        self.actors = [self._add(piece) for piece in scene.pieces]
        self._caption = self._letter() if lettered else None
        self.turn_to(self.frame)
        self.aim()

    def aim(self) -> None:
        """Put the cameras where the scene has them."""
        for renderer, camera, angle in zip(self.plotter.renderers, self.scene.cameras, VIEW_ANGLES):
            renderer.camera_position = [camera.position, camera.focus, (0, 0, 1)]
            renderer.camera.view_angle = angle
            renderer.reset_camera_clipping_range()

    def turn_to(self, frame: float) -> None:
        self.frame = round(frame)
        for piece, actor in zip(self.scene.pieces, self.actors, strict=True):
            actor.visibility = piece.frames is None or self.frame in piece.frames
        if self._caption is not None:
            self._caption.input = self.scene.captions[self.frame]

    def add_controls(self) -> None:
        """A slider and the arrow keys choose the frame; r brings the cameras back."""
        plotter, last = self.plotter, len(self.scene.captions) - 1
        plotter.add_key_event("r", self.aim)
        if not last:
            return
        plotter.subplot(0, 0)
        slider = plotter.add_slider_widget(
            self.turn_to,
            (0, last),
            value=last,
            pointa=(0.76, 0.86),
            pointb=(0.97, 0.86),
            color="#0072b2",
            slider_width=0.04,
            tube_width=0.008,
            interaction_event="always",
        ).GetRepresentation()
        slider.ShowSliderLabelOff()
        slider.SetSliderLength(0.012)
        slider.SetEndCapLength(0.001)
        self._write(0, "Growth: drag, or press ← and →", (0.76, 0.91), 14)

        def move(by: int) -> None:
            self.turn_to(np.clip(self.frame + by, 0, last))
            slider.SetValue(self.frame)
            plotter.render()

        plotter.add_key_event("Left", lambda: move(-1))
        plotter.add_key_event("Right", lambda: move(1))

    def _add(self, piece: Piece) -> pv.Actor:
        self.plotter.subplot(piece.panel, 0)
        mesh = piece.mesh.copy(deep=False)
        mesh.clear_data()
        paint: dict[str, Any] = {"color": piece.colour}
        if piece.colour is None and (scale := self.scene.scale):
            mesh.point_data["value"] = piece.mesh["value"]
            limits = scale.ticks[0], scale.ticks[-1]
            paint = {"scalars": "value", "cmap": scale.colour_map, "clim": limits}
        actor = self.plotter.add_mesh(
            mesh,
            **paint,
            opacity=piece.opacity,
            ambient=0.8 if piece.shaded else 1.0,
            diffuse=0.2 if piece.shaded else 0.0,
            show_scalar_bar=False,
            reset_camera=False,
            line_width=1.3,
            render=False,
        )
        # Push surfaces back, so that the lines on them show.
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 2)
        return actor

    def _letter(self) -> pv.Text:
        """Write all text and the legend. Return the caption."""
        scene = self.scene
        for label in scene.labels:
            actor = pv.Label(label.text, position=label.point, size=16)
            self._style(actor, 16, label.align)
            self.plotter.renderers[label.panel].AddActor(actor)
        self._write(0, scene.title, (0.015, 0.97), 21, (0, 1), "DejaVuSans-Bold.ttf")
        for k, (name, colour) in enumerate(scene.legend.items()):
            left = 0.03 + 0.092 * k
            self._bar(left - 0.001, left + 0.016, 0.345, 0.585, [INK] * 2)
            self._bar(left, left + 0.015, 0.36, 0.57, [colour] * 2)
            self._write(_LEGEND, name, (left + 0.021, 0.46), 16, (0, 0.5))
        if scale := scene.scale:
            left, right = 0.5, 0.95
            self._bar(left, right, 0.36, 0.57, scale.shades())
            self._write(_LEGEND, scale.title, ((left + right) / 2, 0.63), 16, (0.5, 0))
            for x, text in zip(np.linspace(left, right, len(scale.ticks)), scale.texts):
                self._write(_LEGEND, text, (x, 0.31), 16, (0.5, 1))
        return self._write(0, "", (0.015, 0.89), 16, (0, 1))

    def _write(
        self,
        panel: int,
        text: str,
        where: tuple[float, float],
        size: int,
        align: tuple[float, float] = (0, 0),
        font: str = "DejaVuSans.ttf",
    ) -> pv.Text:
        actor = pv.Text(text)
        actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        actor.SetPosition(*where)
        self._style(actor, size, align, font)
        self.plotter.renderers[panel].AddActor(actor)
        return actor

    @staticmethod
    def _style(
        actor: pv.Text, size: int, align: tuple[float, float], font: str = "DejaVuSans.ttf"
    ) -> None:
        prop = actor.prop
        prop.set_font_file(str(_FONTS / font))
        prop.font_size, prop.color = size, INK
        prop.SetLineSpacing(1.3)
        prop.justification_horizontal = _ACROSS[align[0]]
        prop.justification_vertical = _UP[align[1]]

    def _bar(self, left: float, right: float, low: float, high: float, shades: list[str]) -> None:
        """A strip in the legend, running through colours from left to right."""
        from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D

        grid = pv.RectilinearGrid(np.linspace(left, right, len(shades)), np.array([low, high]))
        strip = grid.extract_surface(algorithm="dataset_surface", pass_pointid=False)
        index = np.round((strip.points[:, 0] - left) / (right - left) * (len(shades) - 1))
        strip["colour"] = np.array([pv.Color(shades[int(k)]).int_rgb for k in index], np.uint8)
        strip.set_active_scalars("colour")
        coordinates, mapper, actor = vtkCoordinate(), vtkPolyDataMapper2D(), vtkActor2D()
        coordinates.SetCoordinateSystemToNormalizedViewport()
        mapper.SetInputData(strip)
        mapper.SetTransformCoordinate(coordinates)
        actor.SetMapper(mapper)
        self.plotter.renderers[_LEGEND].AddActor(actor)
