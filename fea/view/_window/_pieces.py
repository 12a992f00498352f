"""A skin as VTK data, shared by every viewport that shows it."""

from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkFiltersHybrid import vtkPolyDataSilhouette

from fea.view._base import INK, MUTED
from fea.view._scenes import Skin

_CREASE = 40  # degrees between facets at which an edge is drawn
VALUES = "field"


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
            feature_angle=_CREASE,
        )
        self.origins = np.array(self.surface["origin"])
        self.surface.set_active_scalars(None)
        lines = skin.lines
        if lines is None:
            creases = joined.extract_feature_edges(_CREASE, manifold_edges=False)
            found = creases["origin"] if creases.n_points else self.origins
            sharp = np.asarray(found)[creases.lines.reshape(-1, 3)[:, 1:]]
            lines = np.vstack([sharp, _flat_rims(skin)])
        joined.set_active_scalars(None)
        self._joined = joined
        self._outline = pv.PolyData()
        self._outline.points = skin.points.copy()
        self._outline.lines = np.insert(lines, 0, 2, axis=1).ravel()

    def actors(self, colours: pv.LookupTable, camera: Any) -> list[Any]:
        """New actors for one viewport."""
        outline = self._pen(self._outline)
        if not self.skin.opacity:
            return [outline]
        mapper: Any = pv.DataSetMapper(self.surface)
        mapper.SetLookupTable(colours)
        mapper.SetUseLookupTableScalarRange(True)
        mapper.SetInterpolateScalarsBeforeMapping(True)
        mapper.SetScalarVisibility(bool(self.skin.fields))
        mapper.SetResolveCoincidentTopologyToPolygonOffset()
        face = pv.Actor(mapper)
        face.prop.color, face.prop.opacity = self.skin.colour, self.skin.opacity
        # Strong ambient light keeps the colours close to those of the bar.
        face.prop.ambient, face.prop.diffuse = 0.62, 0.45
        face.prop.interpolation = "gouraud"
        if self.skin.part == "trick":
            return [face, outline]
        # A rounded edge has no crease, and would melt into a part of the same colour behind it.
        rim = vtkPolyDataSilhouette()
        rim.SetInputData(self._joined)
        rim.SetCamera(camera)
        rim.SetDirectionToCameraVector()
        rim.SetEnableFeatureAngle(False)
        return [face, outline, self._pen(rim)]

    def _pen(self, lines: Any) -> Any:
        actor = pv.Actor(pv.DataSetMapper(lines))
        actor.prop.color = INK if self.skin.part != "trick" else MUTED
        actor.prop.lighting = False
        actor.pickable = False
        return actor

    def show(self, frame: int, field: str | None, scale: float) -> None:
        points = self.skin.moved(frame, scale)
        self.surface.points = points[self.origins]
        self._outline.points = self._joined.points = points
        if field and field in self.skin.fields:
            self.surface.point_data.set_scalars(self.values(frame, field)[self.origins], VALUES)

    def values(self, frame: int, field: str) -> Any:
        frames = self.skin.fields[field]
        return frames[frame if len(frames) > 1 else 0]


def _flat_rims(skin: Skin) -> Any:
    """The edges of the faces across z, so that a shallow recess with rounded ends shows."""
    level = np.ptp(skin.points[skin.triangles, 2], axis=1) < 1e-6
    edges = np.sort(skin.triangles[level][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    keys = edges[:, 0].astype(np.int64) * len(skin.points) + edges[:, 1]
    _, first, count = np.unique(keys, return_index=True, return_counts=True)
    return edges[first[count == 1]]
