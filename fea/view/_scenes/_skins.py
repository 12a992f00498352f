"""The outer surface of a mesh, and plain blocks, as skins."""

from collections.abc import Mapping
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats, Integers
from fea.mesh import Mesh
from fea.view._scenes._scene import Skin

# Flat triangles through all the nodes of a curved facet, by its number of nodes.
_TRIANGLES = {
    6: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    8: [(0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 6), (4, 6, 7)],
}
_BLOCK_FACES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)


def facets_by_volume(mesh: Mesh) -> dict[str, Integers]:
    """The outer facets of each volume that has any. Where volumes overlap, the smaller wins."""
    left = mesh.boundary
    found = {}
    for name in sorted(mesh.volumes, key=lambda name: len(mesh.volumes[name])):
        inside = np.zeros(len(mesh.points), dtype=bool)
        inside[mesh.cells[mesh.volumes[name]]] = True
        owned = inside[left].all(axis=1)
        found[name], left = left[owned], left[~owned]
    ordered = {name: found[name] for name in mesh.volumes} | {"": left}
    return {name: facets for name, facets in ordered.items() if len(facets)}


def triangles_of(facets: Integers) -> Integers:
    return np.asarray(facets[:, _TRIANGLES[facets.shape[1]]].reshape(-1, 3))


def skin_of(
    part: str,
    points: Floats,
    facets: Integers,
    *,
    elements: bool = False,
    deformation: Floats | None = None,
    travel: Floats | None = None,
    fields: Mapping[str, Floats] | None = None,
) -> Skin:
    """Keep the nodal values on these facets. `elements` draws their true, curved edges."""
    nodes, renumbered = np.unique(facets, return_inverse=True)
    facets = renumbered.reshape(facets.shape)
    corners, mid_sides = np.hsplit(facets, 2)
    halves = np.stack([corners, mid_sides, mid_sides, np.roll(corners, -1, axis=1)], axis=2)
    return Skin(
        part=part,
        points=points[nodes],
        triangles=triangles_of(facets),
        lines=np.unique(np.sort(halves.reshape(-1, 2)), axis=0) if elements else None,
        deformation=None if deformation is None else deformation[:, nodes].astype(np.float32),
        travel=travel,
        fields={name: each[:, nodes].astype(np.float32) for name, each in (fields or {}).items()},
    )


def corners_of(low: ArrayLike, high: ArrayLike) -> Floats:
    """The eight corners of a box."""
    return np.array(list(product(*np.column_stack([low, high]))), dtype=float)


def block(part: str, corners: Floats, colour: str, opacity: float = 1.0) -> Skin:
    """A box, from its corners in the order of `corners_of`."""
    triangles = _BLOCK_FACES[:, [(0, 1, 2), (0, 2, 3)]].reshape(-1, 3)
    return Skin(part=part, points=corners, triangles=triangles, colour=colour, opacity=opacity)
