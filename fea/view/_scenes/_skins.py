"""The outer surface of a mesh, and plain blocks, as skins."""

from collections.abc import Mapping
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats, Integers
from fea.mesh import Mesh
from fea.view._base import STEEL
from fea.view._scenery import Nodes, Skin, Solid

# Flat triangles through all the nodes of a curved facet, by its number of nodes.
_TRIANGLES = {
    6: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    8: [(0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 6), (4, 6, 7)],
}
_BLOCK_FACES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)


def skins_of(part: str, mesh: Mesh, nodes: Nodes, colours: Mapping[str, str]) -> list[Skin]:
    """A skin for each volume, in the colour that `colours` gives for its name.

    Where volumes overlap, the smaller wins. One that lies wholly inside has no triangles.
    """
    facets, unclaimed = mesh.boundary, np.ones(len(mesh.cells), dtype=bool)
    found = {}
    for name in sorted(mesh.volumes, key=lambda name: len(mesh.volumes[name])):
        members = mesh.volumes[name][unclaimed[mesh.volumes[name]]]
        unclaimed[members] = False
        inside = np.zeros(len(mesh.points), dtype=bool)
        inside[mesh.cells[members]] = True
        owned = inside[facets].all(axis=1)
        found[name], facets = (mesh.cells[members], facets[owned]), facets[~owned]
    ordered = {name: found[name] for name in mesh.volumes} | {"": (mesh.cells[unclaimed], facets)}
    return [
        _skin(part, Solid(**vars(nodes), cells=cells), outer, colours.get(name, STEEL))
        for name, (cells, outer) in ordered.items()
        if len(cells)
    ]


def triangles_of(facets: Integers) -> Integers:
    return np.asarray(facets[:, _TRIANGLES[facets.shape[1]]].reshape(-1, 3))


def _skin(part: str, solid: Solid, facets: Integers, colour: str) -> Skin:
    nodes, renumbered = np.unique(facets, return_inverse=True)
    facets = renumbered.reshape(facets.shape)
    # In two halves, an element's edge follows its true curve.
    corners, mid_sides = np.hsplit(facets, 2)
    halves = np.stack([corners, mid_sides, mid_sides, np.roll(corners, -1, axis=1)], axis=2)
    halves = np.sort(halves.reshape(-1, 2))
    _, distinct = np.unique(halves[:, 0] * len(nodes) + halves[:, 1], return_index=True)
    bent = solid.deformation
    return Skin(
        part=part,
        points=solid.points[nodes],
        triangles=triangles_of(facets),
        edges=halves[distinct],
        solid=solid,
        colour=colour,
        deformation=None if bent is None else bent[:, nodes].astype(np.float32),
        travel=solid.travel,
        fields={name: each[:, nodes].astype(np.float32) for name, each in solid.fields.items()},
    )


def corners_of(low: ArrayLike, high: ArrayLike) -> Floats:
    """The eight corners of a box."""
    return np.array(list(product(*np.column_stack([low, high]))), dtype=float)


def block(part: str, corners: Floats, colour: str, opacity: float = 1.0) -> Skin:
    """A box, from its corners in the order of `corners_of`."""
    return Skin(
        part=part, points=corners, triangles=_halved(_BLOCK_FACES), colour=colour, opacity=opacity
    )


def band(part: str, sections: Floats, colour: str) -> Skin:
    """A bar through a row of four-cornered `sections` (sections × 4 × 3)."""
    rings = np.arange(4 * len(sections)).reshape(-1, 4)
    turned = np.roll(rings, -1, axis=1)
    sides = np.stack([rings[:-1], turned[:-1], turned[1:], rings[1:]], axis=-1).reshape(-1, 4)
    triangles = _halved(np.vstack([sides, rings[0, ::-1], rings[-1]]))
    return Skin(part=part, points=sections.reshape(-1, 3), triangles=triangles, colour=colour)


def _halved(quadrilaterals: Integers) -> Integers:
    return np.asarray(quadrilaterals[:, [(0, 1, 2), (0, 2, 3)]].reshape(-1, 3))
