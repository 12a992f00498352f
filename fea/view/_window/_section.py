"""A skin cut by a plane. The cut is made in the undeformed part, and then moves with it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyvista as pv

from fea.view._scenery import Focus, Nodes, Panel, Skin

_CELL_TYPES = {10: pv.CellType.QUADRATIC_TETRA, 20: pv.CellType.QUADRATIC_HEXAHEDRON}
_DEFORMATION = "deformation"
_OFF_NODES = 1e-5  # mm; a plane through a layer of nodes would leave holes in the cut face


def through_largest(panel: Panel, focus: Focus, frame: int, field: str | None) -> Any:
    """The middle of the element with the largest value, or else of the focus."""
    found = focus.largest(panel.skins, frame, field) if field else None
    if found is None or (solid := found[0].solid) is None:
        return (focus.points.min(axis=0) + focus.points.max(axis=0)) / 2
    middles = solid.points[solid.cells].mean(axis=1)
    return middles[np.linalg.norm(middles - found[0].points[found[1]], axis=1).argmin()]


def cut(skin: Skin, axis: int, position: float, towards: float) -> list[Skin]:
    """What is left of the skin, and the cut face. The side `towards` (±1) is taken away."""
    if skin.solid is None:
        return []
    normal = towards * np.eye(3)[axis]
    plane: Any = {"normal": normal, "origin": position * np.eye(3)[axis] - _OFF_NODES * normal}
    cells = skin.solid.cells
    solid = pv.UnstructuredGrid({_CELL_TYPES[cells.shape[1]]: cells}, skin.solid.points)
    parts = [_loaded(solid, skin.solid).slice(**plane, generate_triangles=True)]
    if len(skin.triangles):
        assert skin.edges is not None
        surface = pv.PolyData(
            skin.points,
            faces=np.insert(skin.triangles, 0, 3, axis=1).ravel(),
            lines=np.insert(skin.edges, 0, 2, axis=1).ravel(),
        )
        surface["distance"] = (skin.points - plane["origin"]) @ normal
        parts.insert(
            0,
            _loaded(surface, skin)
            .clip_scalar(scalars="distance", invert=True)
            .triangulate(pass_lines=True),
        )
    return [_as_skin(part, skin) for part in parts if part.GetNumberOfPolys()]


def _loaded(data: Any, nodes: Nodes) -> Any:
    """Every frame is a column of one array, so that VTK interpolates them all at once."""
    for name, frames in nodes.fields.items():
        data.point_data[name] = np.ascontiguousarray(frames.T, dtype=np.float32)
    if nodes.deformation is not None:
        data.point_data[_DEFORMATION] = np.hstack(list(nodes.deformation))
    return data


def _as_skin(data: Any, whole: Skin) -> Skin:
    def frames(name: str, *shape: int) -> Any:
        return np.array(data.point_data[name]).reshape(data.n_points, -1, *shape).swapaxes(0, 1)

    return replace(
        whole,
        points=np.array(data.points, dtype=float),
        triangles=np.array(data.faces).reshape(-1, 4)[:, 1:],
        edges=np.array(data.lines, dtype=int).reshape(-1, 3)[:, 1:],
        solid=None,
        deformation=None if whole.deformation is None else frames(_DEFORMATION, 3),
        fields={name: frames(name) for name in whole.fields},
    )
