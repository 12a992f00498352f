"""Left-handed cells: those that are only numbered the other way round, and those that fold over."""

import numpy as np
from numpy.typing import NDArray

from fea._base import Floats, Integers
from fea.mesh._core import CELL_FACES, Mesh, reference_nodes

_TYPES = {10: ("tetra10", 4), 20: ("hexahedron20", 8)}


def turned(points: Floats, cells: Integers) -> tuple[Integers, NDArray[np.bool_]]:
    """The cells, all right-handed at their centres, and which of them had to be turned."""
    cell_type, corners = _TYPES[cells.shape[1]]
    places = reference_nodes(CELL_FACES[cell_type])[1]
    about_centre = places[:corners] - places[:corners].mean(axis=0)
    left = np.linalg.det(about_centre.T @ (points[cells[:, :corners]] - points[cells[:, :1]])) < 0
    mirror = (places[:, None, [1, 0, 2]] == places).all(axis=2).argmax(axis=1)
    return np.where(left[:, None], cells[:, mirror], cells), left


def overlapping(mesh: Mesh) -> NDArray[np.bool_]:
    """Which cells lie on the same side of a face as their neighbour does."""
    faces = CELL_FACES[mesh.cell_type]
    corners = mesh.cells[:, faces[:, : faces.shape[1] // 2]].reshape(-1, faces.shape[1] // 2)
    # Read from its lowest node, a face runs one way in one cell and the other way in the next.
    order = (corners.argmin(axis=1)[:, None] + np.arange(corners.shape[1])) % corners.shape[1]
    _, which, times = np.unique(
        np.take_along_axis(corners, order, 1), axis=0, return_inverse=True, return_counts=True
    )
    return np.asarray((times[which.ravel()] > 1).reshape(len(mesh.cells), -1).any(axis=1))
