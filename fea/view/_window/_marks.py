"""What lies flat over a viewport: the axes, a scale of lengths, and a ring at the largest value."""

import math
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkPolyDataMapper2D

from fea._base import Floats
from fea.view._base import INK
from fea.view._scenery import AXES
from fea.view._window._lettering import write

_ARM, _RING, _LONGEST_BAR = 22, 9, 70  # pixels
_CORNER = np.array([-42, 56])  # of the axes, from the viewport's lower right
_BAR_END = np.array([-10, 8])


class Marks:
    """They follow the camera, since they are laid out anew whenever the viewport is drawn."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._lines = pv.lines_from_points(np.zeros((2, 3)))
        self._letters = [write(renderer, axis, (1, 0), (0, 0), size=12) for axis in AXES]
        self._length = write(renderer, " ", (1, 0), (-10, 12), size=12)
        self._value = write(renderer, " ", (1, 1), (-10, -20), size=13, colour="magenta")
        for letter in self._letters:
            letter.GetTextProperty().SetBackgroundOpacity(0)
        turn = np.linspace(0, 2 * np.pi, 25)
        ring = pv.lines_from_points(_RING * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn]))
        self._ring, self._pen = self._flat(ring, "magenta", 2.5), self._flat(self._lines, INK, 1.5)
        self._ring.GetPositionCoordinate().SetCoordinateSystemToWorld()
        self._pen.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        self._pen.SetPosition(1, 0)
        renderer.AddObserver("StartEvent", self._lay_out)

    def show(self, shown: bool, largest: tuple[Floats, str] | None) -> None:
        """`largest` is a place in mm, and the words for its value."""
        for actor in (*self._letters, self._length, self._pen):
            actor.SetVisibility(shown)
        for actor in (self._ring, self._value):
            actor.SetVisibility(shown and largest is not None)
        if largest:
            self._ring.GetPositionCoordinate().SetValue(*largest[0])
            self._value.input = f"○ {largest[1]}"

    def _flat(self, lines: Any, colour: str, width: float) -> Any:
        mapper, actor = vtkPolyDataMapper2D(), vtkActor2D()
        mapper.SetInputData(lines)
        actor.SetMapper(mapper)
        actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
        actor.GetProperty().SetLineWidth(width)
        self._renderer.AddViewProp(actor)
        return actor

    def _lay_out(self, renderer: Any, _event: str) -> None:
        camera = renderer.GetActiveCamera()
        seen = pv.array_from_vtkmatrix(camera.GetViewTransformMatrix())[:2, :3].T
        ends = []
        for letter, direction in zip(self._letters, seen, strict=True):
            ends += [_CORNER, _CORNER + _ARM * direction]
            away = direction / max(float(np.linalg.norm(direction)), 0.1)
            letter.GetPositionCoordinate().SetValue(*(ends[-1] + 8 * away + (4, -7)))
        per_pixel = 2 * camera.GetParallelScale() / max(renderer.GetSize()[1], 1)
        decade = 10.0 ** math.floor(math.log10(_LONGEST_BAR * per_pixel))
        length = max(
            s * decade for s in (1, 2, 5) if s == 1 or s * decade <= _LONGEST_BAR * per_pixel
        )
        self._length.input = f"{length:g} mm"
        ends += [_BAR_END, _BAR_END - (length / per_pixel, 0)]
        self._lines.copy_from(
            pv.line_segments_from_points(np.pad(np.array(ends, float), ((0, 0), (0, 1))))
        )
