"""The strip under the viewports: the colour bar, the materials' key and the magnification."""

from typing import Any

import pyvista as pv
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor

from fea.view._base import FIELDS
from fea.view._scenery import Scene
from fea.view._window._lettering import set_font, write
from fea.view._window._pieces import colour_table

_BAR_LEFT, _BAR_WIDTH = 0.38, 0.4  # shares of the width
_LETTER, _SWATCH = 7, 28  # pixels


class Legend:
    """`width` is the window's, in pixels."""

    def __init__(self, renderer: Any, scene: Scene, width: int) -> None:
        has_fields = bool(scene.ranges[scene.focus])
        if len(scene.key) > has_fields:
            _key(renderer, scene, width * (_BAR_LEFT - 0.02 if has_fields else 0.75))
        if scene.scale is not None:
            write(renderer, f"deformation × {scene.scale:g}", (1, 0), (-12, 30))
        self._cut = write(renderer, " ", (1, 0), (-12, 8))
        self._title = write(renderer, " ", (0, 0), (12, 30))
        self._colours = pv.LookupTable()
        self._bar = bar = vtkScalarBarActor()
        bar.SetLookupTable(self._colours)
        bar.SetOrientationToHorizontal()
        bar.SetPosition(_BAR_LEFT, 0.22)
        bar.SetPosition2(_BAR_WIDTH, 0.7)
        bar.SetMaximumNumberOfColors(256)
        bar.SetNumberOfLabels(5)
        bar.SetLabelFormat("%.4g" if pv.vtk_version_info < (9, 6) else "{:.4g}")
        bar.SetUnconstrainedFontSize(True)
        set_font(bar.GetLabelTextProperty(), 13)
        renderer.AddViewProp(bar)

    def show(self, field: str | None, limits: tuple[float, float], cut: str) -> None:
        self._bar.SetVisibility(field is not None)
        self._title.input, self._cut.input = " ", cut or " "
        if field:
            colour_table(FIELDS[field].colours, self._colours)
            self._colours.scalar_range = limits
            self._title.input = f"{FIELDS[field].words}, {FIELDS[field].unit}"


def _key(renderer: Any, scene: Scene, room: float) -> None:
    """As many materials as fit into `room` pixels."""
    left = 12
    for index, (name, colour) in enumerate(scene.key.items()):
        length = _SWATCH + _LETTER * len(name)
        if index and left + length > room:
            write(renderer, f"+{len(scene.key) - index}", (0, 0), (left, 8), size=12)
            return
        write(renderer, "■", (0, 0), (left, 7), size=16, colour=colour)
        write(renderer, name, (0, 0), (left + 18, 8), size=12)
        left += length
