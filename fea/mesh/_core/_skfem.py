"""Nodes, cells and facets as scikit-fem numbers them."""

from typing import Any

import numpy as np

from fea._base import Floats, Integers
from geometry import InputError

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_CORNERS = {
    4: np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], dtype=float),
    8: np.array([(x, y, z) for z in (0, 1) for x, y in _SQUARE], dtype=float),
}


def reference_nodes(faces: Integers) -> tuple[Integers, Floats]:
    """For a cell with these faces, the two corners between which each node lies, and its place."""
    corners, mid_sides = np.hsplit(faces, 2)
    ends = np.repeat(np.arange(faces.max() + 1), 2).reshape(-1, 2)
    ends[mid_sides] = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)
    return ends, _CORNERS[corners.max() + 1][ends].mean(axis=1)


def node_order(element: Any, locations: Floats) -> Integers:
    """For each of a scikit-fem element's shape functions, the nearest of our nodes."""
    return np.asarray(np.abs(locations[:, None] - element.doflocs).sum(axis=2).argmin(axis=0))


def quadratic_element(corners: int) -> Any:
    import skfem

    return skfem.ElementTetP2() if corners == 4 else skfem.ElementHexS2()


def curved_mesh(points: Floats, cells: Integers, faces: Integers) -> Any:
    """A MeshTet2 or MeshHex2. The 27 nodes of the second lie on our twenty-node cell."""
    import skfem

    corners = faces[:, : faces.shape[1] // 2].max() + 1
    element = quadratic_element(corners)
    cells = cells[:, node_order(element, reference_nodes(faces)[1])]
    used, vertices = np.unique(cells[:, :corners], return_inverse=True)
    kind = skfem.MeshTet2 if corners == 4 else skfem.MeshHex2
    straight = kind(points[used].T.copy(), vertices.reshape(-1, corners).T.copy())
    values = [element.lbasis(kind.elem.doflocs.T, index)[0] for index in range(cells.shape[1])]
    places = np.empty((3, straight.dofs.N))
    places[:, straight.dofs.element_dofs] = np.einsum("nk,cnx->xkc", values, points[cells])
    return kind(places, straight.t)


def nodes_and_cells(mesh: Any, faces_by_corners: dict[int, Integers]) -> tuple[Floats, Integers]:
    """Quadratic cells in the shape of a scikit-fem mesh's, all turned right-handed."""
    import skfem

    if not isinstance(mesh, skfem.MeshTet1 | skfem.MeshHex1):
        raise InputError(
            f"give a scikit-fem mesh of tetrahedra or hexahedra, not a {type(mesh).__name__}"
        )
    element, mapping = quadratic_element(len(mesh.t)), mesh.mapping()
    locations = reference_nodes(faces_by_corners[len(mesh.t)])[1]
    numbers = skfem.Dofs(mesh, element).element_dofs.T
    places = mapping.F(element.doflocs.T).transpose(1, 2, 0)
    left_handed = mapping.detDF(locations.mean(axis=0)[:, None]) < 0
    right, mirrored = (
        node_order(element, each).argsort() for each in (locations, locations[:, [1, 0, 2]])
    )
    points = np.zeros((numbers.max() + 1, 3))
    points[numbers] = places
    used, cells = np.unique(
        np.where(left_handed, numbers[:, mirrored], numbers[:, right]), return_inverse=True
    )
    return points[used], cells.reshape(numbers.shape)


def facet_numbers(mesh: Any, cells: Integers, faces: Integers) -> Integers:
    """(cells, faces): scikit-fem's number for each of our faces. Cells are in the same order."""
    corners = len(mesh.t)
    # Both number the corners in the same order, so ranks within a cell tell which is which.
    vertices = np.take_along_axis(np.sort(mesh.t.T), cells[:, :corners].argsort().argsort(), 1)
    ours = np.sort(vertices[:, faces[:, : faces.shape[1] // 2]])
    theirs = np.sort(mesh.facets.T[mesh.t2f.T])
    same = (ours[:, :, None] == theirs[:, None]).all(axis=3)
    return np.asarray(np.take_along_axis(mesh.t2f.T, same.argmax(axis=2), 1))
