"""A skin as VTK data, shared by every viewport that shows it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap
from vtkmodules.vtkFiltersHybrid import vtkPolyDataSilhouette

from fea.view._base import FIELDS, INK, MUTED
from fea.view._scenery import CREASE, Skin

VALUES = "field"


def colour_table(colours: Sequence[str], table: pv.LookupTable) -> None:
    blend = LinearSegmentedColormap.from_list("", colours)
    table.values = blend(np.linspace(0, 1, 256), bytes=True)


class Piece:
    """`surface` has the skin's points, doubled along creases; `origins` gives their numbers."""

    def __init__(self, skin: Skin) -> None:
        self.skin = skin
        arrays: Any = skin.points.copy(), skin.triangles
        joined = pv.PolyData.from_regular_faces(*arrays)
        joined["origin"] = np.arange(len(skin.points))
        self.surface = joined.compute_normals(
            cell_normals=False,
            split_vertices=True,
            consistent_normals=False,
            feature_angle=CREASE,
        )
        self.origins = np.array(self.surface["origin"])
        self.surface.set_active_scalars(None)
        joined.set_active_scalars(None)
        self._joined = joined
        self._lines = pv.PolyData()
        self._lines.points = skin.points.copy()
        self._outline = skin.outline()
        self._colours = pv.LookupTable()
        self._faces: list[Any] = []

    def actors(self, camera: Any) -> list[Any]:
        """New actors for one viewport."""
        lines = self._pen(self._lines)
        if not self.skin.opacity:
            return [lines]
        mapper: Any = pv.DataSetMapper(self.surface)
        mapper.SetLookupTable(self._colours)
        mapper.SetUseLookupTableScalarRange(True)
        mapper.SetInterpolateScalarsBeforeMapping(True)
        mapper.SetResolveCoincidentTopologyToPolygonOffset()
        self._faces.append(mapper)
        face = pv.Actor(mapper)
        face.prop.color, face.prop.opacity = self.skin.colour, self.skin.opacity
        # Strong ambient light keeps the colours close to those of the bar.
        face.prop.ambient, face.prop.diffuse = 0.62, 0.45
        face.prop.interpolation = "gouraud"
        if self.skin.edges is None:
            return [face, lines]
        # A rounded edge has no crease, and would melt into a part of the same colour behind it.
        rim = vtkPolyDataSilhouette()
        rim.SetInputData(self._joined)
        rim.SetCamera(camera)
        rim.SetDirectionToCameraVector()
        rim.SetEnableFeatureAngle(False)
        return [face, lines, self._pen(rim)]

    def _pen(self, lines: Any) -> Any:
        actor = pv.Actor(pv.DataSetMapper(lines))
        actor.prop.color = INK if self.skin.part != "trick" else MUTED
        actor.prop.lighting = False
        actor.pickable = False
        return actor

    def dress(self, field: str | None, limits: tuple[float, float], *, elements: bool) -> None:
        """Set the colours and the lines, which all frames share."""
        coloured = field in self.skin.fields
        if field and coloured:
            colour_table(FIELDS[field].on(self.skin.colour), self._colours)
            self._colours.scalar_range = limits
        for mapper in self._faces:
            mapper.SetScalarVisibility(coloured)
        lines = self._outline
        if elements and self.skin.edges is not None:
            lines = np.vstack([lines, self.skin.edges])
        self._lines.lines = np.insert(lines, 0, 2, axis=1).ravel()

    def show(self, frame: int, field: str | None, scale: float) -> None:
        points = self.skin.moved(frame, scale)
        self.surface.points = points[self.origins]
        self._lines.points = self._joined.points = points
        if field and field in self.skin.fields:
            values = self.skin.values(frame, field)[self.origins]
            self.surface.point_data.set_scalars(values, VALUES)
