"""A scene in a PyVista plotter, at one frame, field and focus at a time."""

from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap

from fea.view._base import FAILED, FIELDS, GRID, MUTED
from fea.view._scenes import Scene
from fea.view._window._layout import CONTROLS, HEADING, LEGEND, aim, ports, window_size
from fea.view._window._lettering import plain, set_font, write
from fea.view._window._pieces import Piece

_MOST_KEYS = 6


class Stage:
    """`controls` leaves room for them under the legend. `size` is in pixels."""

    def __init__(
        self, scene: Scene, size: tuple[int, int] | None, *, controls: bool, **plotter: Any
    ) -> None:
        self.scene, self.field, self.focus = scene, scene.field, scene.focus
        self.frames = [panel.first for panel in scene.panels]
        self.pieces = [[Piece(skin) for skin in panel.skins] for panel in scene.panels]
        width, height = size or window_size(scene, controls=controls)
        below = CONTROLS * controls / height
        above = below + LEGEND * bool(scene.field or scene.key) / height
        self.ports = ports(scene, above)
        self.plotter: Any = pv.Plotter(
            shape=(1, len(self.ports) + 2),
            window_size=[width, height],
            border=False,
            title="knitfea",
            theme=pv.themes.DocumentTheme(),
            **plotter,
        )
        *self.renderers, self.legend, self.desk = self.plotter.renderers
        for strip, bottom, top in ((self.legend, below, above), (self.desk, 0, below)):
            strip.SetViewport(0, bottom, 1, top)
            strip.SetDraw(top > bottom)
            strip.InteractiveOff()
        self._colours = pv.LookupTable()
        self._captions: list[Any] = []
        self.actors: list[list[tuple[Piece, Any]]] = []
        if len(scene.panels) > 1:
            self.plotter.link_views(list(range(len(self.ports))))
        for index in range(len(self.ports)):
            self._fill(index)
        self._fill_legend()
        self.look_at(self.focus)

    def go_to(self, stop: float) -> None:
        """Show each panel's frame that is nearest to a place on the slider."""
        self.frames = [panel.nearest(stop) for panel in self.scene.panels]
        self.refresh()

    def refresh(self) -> None:
        """Bring the shapes, colours and words in line with `frames` and `field`."""
        for pieces, frame in zip(self.pieces, self.frames, strict=True):
            for piece in pieces:
                piece.show(frame, self.field, self.scene.scale or 0.0)
        for caption, panel, frame in zip(
            self._captions, self.scene.panels, self.frames, strict=True
        ):
            caption.input = plain("shape at " * (self.field == "envelope") + panel.captions[frame])
        if self.field:
            shown = FIELDS[self.field]
            blend = LinearSegmentedColormap.from_list("", shown.colours)
            self._colours.values = blend(np.linspace(0, 1, 256), bytes=True)
            self._colours.scalar_range = self.scene.ranges[self.focus][self.field]
            self._bar_title.input = f"{shown.words}, {shown.unit}"

    def look_at(self, focus: str) -> None:
        """Aim the cameras, apart from those whose viewports have a focus of their own."""
        self.focus = focus
        self.refresh()
        width, height = self.plotter.window_size
        for index, (port, renderer) in enumerate(zip(self.ports, self.renderers, strict=True)):
            name = port.focus or focus
            foci = [panel.foci[name] for panel in self.scene.panels if name in panel.foci]
            left, bottom, right, top = port.box
            heading = HEADING * (self._headed and not port.focus)
            aim(renderer.camera, foci, (right - left) * width, (top - bottom) * height, heading)
            for piece, actor in self.actors[index]:
                actor.visibility = piece.skin.part not in foci[0].hidden
        self._keep_in_depth()

    @property
    def _headed(self) -> bool:
        return any(panel.title or any(panel.captions) for panel in self.scene.panels)

    def _keep_in_depth(self) -> None:
        """A shared camera must take in every panel's parts, however they are deformed."""
        self.plotter.iren.style.AutoAdjustCameraClippingRangeOff()
        points = np.concatenate([piece.skin.points for each in self.pieces for piece in each])
        reach = 2 * np.linalg.norm(np.ptp(points, axis=0))
        for renderer in self.renderers:
            distance = renderer.camera.GetDistance()
            renderer.camera.SetClippingRange(distance - reach, distance + reach)

    def _fill(self, index: int) -> None:
        port, renderer = self.ports[index], self.renderers[index]
        renderer.SetViewport(*port.box)
        if len(self.ports) > 1:
            renderer.add_border(color=GRID, width=1)
        pairs = [
            (p, actor)
            for p in self.pieces[port.panel]
            for actor in p.actors(self._colours, renderer.camera)
        ]
        for _, actor in pairs:
            renderer.AddActor(actor)
        self.actors.append(pairs)
        if port.panel == len(self._captions):
            panel = self.scene.panels[port.panel]
            write(renderer, panel.title, (0, 1), (10, -26), size=16, bold=True)
            drop = -45 if panel.title else -24
            self._captions.append(write(renderer, " ", (0, 1), (10, drop), colour=MUTED))
            write(renderer, panel.alert, (0, 0), (10, 6), size=13, colour=FAILED, bold=True)
        if port.focus:
            write(renderer, port.focus, (1, 1), (-10, -20), size=13, colour=MUTED)

    def _fill_legend(self) -> None:
        scene = self.scene
        for index, (name, colour) in enumerate([*scene.key.items()][:_MOST_KEYS]):
            anchor = (index / min(len(scene.key), _MOST_KEYS), 0.3)
            write(self.legend, "■", anchor, (12, 0), size=18, colour=colour)
            more = len(scene.key) - _MOST_KEYS if index == _MOST_KEYS - 1 else 0
            write(self.legend, name + f", and {more} more" * (more > 0), anchor, (34, 0))
        if scene.scale is not None:
            write(self.legend, f"deformation × {scene.scale:g}", (1, 0.3), (-12, 0))
        if not scene.field:
            return
        self._bar_title = write(self.legend, " ", (0, 0.3), (12, 0))
        self.plotter.subplot(0, len(self.ports))
        bar = self.plotter.add_scalar_bar(
            mapper=self.actors[0][0][1].mapper,
            position_x=0.32,
            position_y=0.28,
            width=0.44,
            height=0.7,
            n_labels=5,
            fmt="%.4g" if pv.vtk_version_info < (9, 6) else "{:.4g}",
            render=False,
        )
        bar.SetLookupTable(self._colours)
        bar.SetUnconstrainedFontSize(True)
        set_font(bar.GetLabelTextProperty(), 13)
