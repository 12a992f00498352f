"""A skin as VTK data, shared by every viewport that shows it."""

from typing import Any

import numpy as np
import pyvista as pv

from fea.view._scene import Skin
from fea.view._style import INK, MUTED

_CREASE = 40  # degrees between facets at which an edge is drawn
VALUES = "field"


class Piece:
    """`surface` has the skin's points, doubled along creases; `origins` gives their numbers."""

    def __init__(self, skin: Skin) -> None:
        self.skin = skin
        joined = pv.PolyData.from_regular_faces(skin.points, skin.triangles)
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
            lines = np.asarray(found)[creases.lines.reshape(-1, 3)[:, 1:]]
        self._outline = pv.PolyData()
        self._outline.points = skin.points
        self._outline.lines = np.insert(lines, 0, 2, axis=1).ravel()

    def actors(self, colours: pv.LookupTable) -> list[Any]:
        """New actors for one viewport."""
        outline = pv.Actor(pv.DataSetMapper(self._outline))
        outline.prop.color = INK if self.skin.part != "trick" else MUTED
        outline.prop.lighting = False
        outline.pickable = False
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
        return [face, outline]

    def show(self, frame: int, field: str | None, scale: float) -> None:
        points = self.skin.moved(frame, scale)
        self.surface.points = points[self.origins]
        self._outline.points = points
        if field in self.skin.fields:
            self.surface.point_data.set_scalars(self.values(frame, field)[self.origins], VALUES)

    def values(self, frame: int, field: str) -> Any:
        frames = self.skin.fields[field]
        return frames[frame if len(frames) > 1 else 0]
