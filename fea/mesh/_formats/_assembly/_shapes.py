"""Solid elements of any shape and order, as quadratic cells of one shape."""

from itertools import product

import numpy as np

from fea._base import Floats, Integers
from fea.mesh._core import CELL_FACES, edge_ends, reference_nodes
from fea.mesh._formats._raw import ABSENT

# A wedge or a pyramid is a hexahedron with collapsed edges. -1 takes an absent node.
_AS_HEXAHEDRON = {
    "wedge": [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, -1, 8, 9, 10, -1, 11, 12, 13, 14, 14],
    "pyramid": [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, -1, -1, -1, -1, 9, 10, 11, 12],
}
_FACES = CELL_FACES["hexahedron20"][:, :4]
_PLACES = reference_nodes(CELL_FACES["hexahedron20"])[1]


def padded(shape: str, nodes: Integers) -> Integers:
    """Rows of 20 nodes, with ABSENT where there is none."""
    rows = np.full((len(nodes), 21), ABSENT)
    rows[:, : min(nodes.shape[1], 20)] = nodes[:, :20]
    return rows[:, _AS_HEXAHEDRON.get(shape, list(range(20)))]


def raised(points: Floats, *groups: Integers) -> tuple[Floats, list[Integers]]:
    """Put a node in the middle of every edge that has none. Rows have 10 or 20 nodes."""
    size = len(points)
    keys = [_edge_keys(cells, size) for cells in groups]
    edges = np.unique(np.concatenate([each.ravel() for each in keys]))
    places = [np.searchsorted(edges, each) for each in keys]
    middles = np.full(len(edges), ABSENT)
    for cells, own in zip(groups, places, strict=True):
        np.maximum.at(middles, own, cells[:, -own.shape[1] :])
    first, second = np.divmod(edges, size)
    middles = np.where(first == second, first, middles)
    new = np.flatnonzero(middles == ABSENT)
    middles[new] = size + np.arange(len(new))
    return np.vstack([points, (points[first[new]] + points[second[new]]) / 2]), [
        np.hstack([cells[:, : -own.shape[1]], middles[own]])
        for cells, own in zip(groups, places, strict=True)
    ]


def as_tetrahedra(
    points: Floats, tetrahedra: Integers, hexahedra: Integers
) -> tuple[Floats, Integers, Integers]:
    """Cut hexahedra, collapsed or not, into tetrahedra that join those which are there.

    Each half of a face makes a tetrahedron with the cell's centre. New nodes follow the cell's
    curved shape. Returns all points, the new cells, and the hexahedron that each came from.
    """
    size, count = len(points) + len(hexahedra), len(hexahedra)
    centres = len(points) + np.arange(count)
    points = np.vstack([points, _at(points, hexahedra, np.full((1, 3), 0.5))[:, 0]])
    old = np.concatenate([_edge_keys(each, size).ravel() for each in (tetrahedra, hexahedra)])
    old_middles = np.concatenate([tetrahedra[:, 4:].ravel(), hexahedra[:, 8:].ravel()])

    # Neighbours must halve a face alike: along an edge that is there, or else the lower diagonal.
    faces = hexahedra[:, _FACES]
    diagonals = _keys(faces[..., :2], faces[..., 2:], size)
    rank = diagonals - np.isin(diagonals, old) * size**2
    faces = np.where((rank[..., 1] < rank[..., 0])[..., None], np.roll(faces, -1, axis=2), faces)
    halves = faces[..., [[0, 2, 1], [0, 3, 2]]].reshape(-1, 3)
    whole = (halves != np.roll(halves, 1, axis=1)).all(axis=1)
    parents = np.repeat(np.arange(count), 12)[whole]
    corners = np.column_stack([halves[whole], centres[parents]])

    offered = np.hstack(
        [_keys(faces[..., 0], faces[..., 2], size), _keys(hexahedra[:, :8], centres[:, None], size)]
    ).ravel()
    places = np.vstack([_PLACES[_FACES].mean(axis=1), (_PLACES[:8] + 0.5) / 2])
    fresh = ~np.isin(offered, old) & np.isin(offered, _edge_keys(corners, size))
    new, which, times = np.unique(offered[fresh], return_inverse=True, return_counts=True)
    sums = np.zeros((len(new), 3))
    np.add.at(sums, which, _at(points, hexahedra, places).reshape(-1, 3)[fresh])

    edges, first = np.unique(np.concatenate([old, new]), return_index=True)
    middles = np.concatenate([old_middles, size + np.arange(len(new))])[first]
    cells = np.hstack([corners, middles[np.searchsorted(edges, _edge_keys(corners, size))]])
    return np.vstack([points, sums / times[:, None]]), cells, parents


def _keys(first: Integers, second: Integers, size: int) -> Integers:
    return np.asarray(np.minimum(first, second) * size + np.maximum(first, second))


def _edge_keys(cells: Integers, size: int) -> Integers:
    ends = edge_ends("hexahedron20" if cells.shape[1] == 20 else "tetra10")
    return _keys(cells[:, ends[:, 0]], cells[:, ends[:, 1]], size)


def _at(points: Floats, hexahedra: Integers, places: Floats) -> Floats:
    """Cell × place × axis: where places in the unit cube lie in each twenty-node cell."""
    powers = np.array([each for each in product(range(3), repeat=3) if each.count(2) <= 1])
    at_nodes, at_places = ((each[:, None] ** powers).prod(axis=2) for each in (_PLACES, places))
    return np.asarray(at_places @ np.linalg.inv(at_nodes) @ points[hexahedra])
