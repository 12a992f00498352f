"""The slider with its plot, the menus and the probe, under a stage."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkCellPicker

from fea.view._base import FIELDS, GRID, INK, MUTED, series_colour
from fea.view._window._lettering import plain, set_font, write
from fea.view._window._pieces import Piece
from fea.view._window._stage import Stage

_TRACK = (0.36, 0.97)  # the ends of the slider and of the plot's time axis, in shares of the width
_LINE = 20  # pixels
_STEADY_HAND = 3  # pixels that the mouse may move during a click
_HINT = "click a part to probe it"


class Controls:
    """It lives as long as the plotter, whose callbacks hold it."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._plotter = stage, stage.plotter
        scene = stage.scene
        self._items: list[tuple[Any, str, Callable[[], bool], Callable[[], None]]] = []
        self._probed: tuple[int, Piece, int] | None = None
        self._pressed = (0, 0)
        self._cursors: list[Any] = []
        self._slider: Any = None
        self._plotter.subplot(0, len(stage.ports) + 1)
        self._reading = write(stage.desk, " ", (0, 1), (12, -18), colour=MUTED)
        self._marker = pv.Actor(pv.DataSetMapper(pv.PolyData([[0.0, 0.0, 0.0]])))
        self._marker.prop.color, self._marker.prop.point_size = "magenta", 12
        self._marker.prop.render_points_as_spheres, self._marker.pickable = True, False
        fields = scene.ranges[scene.focus]
        self._menu(12, {name: FIELDS[name].words for name in fields}, "field", self._colour)
        if len(scene.foci) > 1:
            self._menu(225, {name: name for name in scene.foci}, "focus", stage.look_at)
        if len(scene.stops) > 1:
            self._add_plot()
            self._add_slider()
        self._plotter.iren.add_observer("LeftButtonPressEvent", self._press)
        self._plotter.iren.add_observer("LeftButtonReleaseEvent", self._release)
        self._follow()

    def _menu(
        self, left: int, words: Mapping[str, str], state: str, choose: Callable[[str], None]
    ) -> None:
        def add(line: int, name: str) -> None:
            actor = write(self._stage.desk, " ", (0, 1), (left, -46 - _LINE * line))
            is_on = lambda: getattr(self._stage, state) == name  # noqa: E731
            self._items.append((actor, words[name], is_on, lambda: choose(name)))

        for line, name in enumerate(words):
            add(line, name)

    def _colour(self, field: str) -> None:
        self._stage.field = field
        self._stage.refresh()

    def _add_plot(self) -> None:
        scene = self._stage.scene
        if scene.panels[0].history is None:
            return
        chart: Any = pv.Chart2D(size=(1, 0.72), loc=(0, 0.16), y_label=scene.axes[1], x_label="")
        chart.background_color, chart.border_style = (1.0, 1.0, 1.0, 0.0), ""
        for index, panel in enumerate(scene.panels):
            assert panel.history
            colour = series_colour(index)
            chart.line(*panel.history, color=colour, width=2, label=plain(panel.title))
            self._cursors.append(chart.scatter([0], [0], color=colour, size=11))
        chart.x_range = scene.stops[[0, -1]].tolist()
        chart.legend_visible = len(scene.panels) > 1
        chart.SetLayoutStrategy(2)  # the axes, not their labels, fill the rectangle
        set_font(chart.GetLegend().GetLabelProperties(), 11)
        for axis in (chart.x_axis, chart.y_axis):
            set_font(axis.GetTitleProperties(), 12)
            set_font(axis.GetLabelProperties(), 12, MUTED)
            axis.grid_pen.color = GRID
        chart.loc, chart.size = (_TRACK[0], 0.3), (_TRACK[1] - _TRACK[0], 0.56)
        self._plotter.add_chart(chart)

    def _add_slider(self) -> None:
        stage, scene = self._stage, self._stage.scene
        ends = scene.stops[[0, -1]].tolist()
        widget = self._plotter.add_slider_widget(
            None, ends, value=scene.panels[0].stops[stage.frames[0]], color=MUTED
        )
        self._slider = slider = widget.GetRepresentation()
        for point, x in zip(
            (slider.GetPoint1Coordinate(), slider.GetPoint2Coordinate()), _TRACK, strict=True
        ):
            point.SetCoordinateSystemToNormalizedViewport()
            point.SetValue(x, 0.1)
        slider.ShowSliderLabelOff()
        slider.SetEndCapLength(0)
        slider.SetSliderLength(0.01)
        slider.SetSliderWidth(0.1)
        slider.SetTubeWidth(0.03)
        slider.GetSliderProperty().SetColor(pv.Color(INK).float_rgb)
        slider.GetTubeProperty().SetColor(pv.Color(GRID).float_rgb)
        widget.SetAnimationModeToJump()
        widget.AddObserver("InteractionEvent", lambda *_: self._slide(slider.GetValue()))
        write(stage.desk, f"{scene.axes[0]}  (← →)", (_TRACK[0], 0.1), (-150, -8))
        self._plotter.add_key_event("Left", lambda: self._step(-1))
        self._plotter.add_key_event("Right", lambda: self._step(1))

    def _slide(self, stop: float) -> None:
        self._stage.go_to(stop)
        self._follow()

    def _step(self, direction: int) -> None:
        stops = self._stage.scene.stops
        index = np.abs(stops - self._slider.GetValue()).argmin() + direction
        self._slider.SetValue(stops[np.clip(index, 0, len(stops) - 1)])
        self._slide(self._slider.GetValue())
        self._plotter.render()

    def _press(self, *_: object) -> None:
        self._pressed = self._plotter.iren.get_event_position()

    def _release(self, *_: object) -> None:
        x, y = self._plotter.iren.get_event_position()
        if np.hypot(x - self._pressed[0], y - self._pressed[1]) > _STEADY_HAND:
            return
        for actor, _words, _is_on, choose in self._items:
            left, bottom = actor.GetPositionCoordinate().GetComputedDisplayValue(self._stage.desk)
            if 0 <= x - left < 200 and 0 <= y - bottom < _LINE:
                choose()
        self._probe(x, y)
        self._follow()
        self._plotter.render()

    def _probe(self, x: int, y: int) -> None:
        stage = self._stage
        for port, renderer, actors in zip(stage.ports, stage.renderers, stage.actors, strict=True):
            if not renderer.IsInViewport(x, y):
                continue
            picker = vtkCellPicker()
            picker.SetTolerance(1e-4)
            picker.Pick(x, y, 0, renderer)
            self._probed = None
            for other in stage.renderers:
                other.RemoveActor(self._marker)
            for piece, actor in actors:
                if actor is picker.GetActor():
                    self._probed = port.panel, piece, int(piece.origins[picker.GetPointId()])
                    renderer.AddActor(self._marker)

    def _follow(self) -> None:
        """Bring the menus, the plot's cursors and the probe in line with the stage."""
        stage = self._stage
        for actor, words, is_on, _ in self._items:
            actor.input = f"{'◉' if is_on() else '○'} {words}"
        for cursor, panel, frame in zip(
            self._cursors, stage.scene.panels, stage.frames, strict=False
        ):
            assert panel.history
            stop = panel.stops[frame]
            cursor.update([stop], [np.interp(stop, *panel.history)])
        self._reading.input = plain(self._read() if self._probed else _HINT)

    def _read(self) -> str:
        assert self._probed
        stage, (panel, piece, node) = self._stage, self._probed
        frame = stage.frames[panel]
        self._marker.position = piece.skin.moved(frame, stage.scene.scale or 0.0)[node]
        place = ", ".join(f"{coordinate:.2f}" for coordinate in piece.skin.points[node])
        values = [
            f"{FIELDS[name].words} {piece.values(frame, name)[node]:.4g} {FIELDS[name].unit}"
            for name in piece.skin.fields
            if name == stage.field or len(piece.skin.fields) <= 4
        ]
        return ";  ".join([f"{piece.skin.part} at ({place}) mm".strip(), *values])
