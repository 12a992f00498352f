"""A mesh as a .vtu file."""

from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh
from geometry import plain_file


def vtu_bytes(mesh: Mesh) -> bytes:
    """Each region is an array of 0 and 1. Surfaces come as cells of their own."""
    import meshio

    def key(name: str) -> str:
        # meshio writes names into the XML as they are.
        return escape(name, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()

    def mask(length: int, members: Any) -> Integers:
        return np.isin(np.arange(length), members).astype(np.uint8)

    blocks = [(mesh.cell_type, mesh.cells)]
    facet_type = "triangle6" if mesh.cell_type == "tetra10" else "quad8"
    blocks += [(facet_type, facets) for facets in mesh.surfaces.values()]
    cell_data = {
        key(name): [
            mask(len(mesh.cells), mesh.volumes.get(name, ())),
            *(np.full(len(rows), own == name, np.uint8) for own, rows in mesh.surfaces.items()),
        ]
        for name in {**mesh.volumes, **mesh.surfaces}
    }
    point_data = {key(name): mask(len(mesh.points), n) for name, n in mesh.node_sets.items()}
    with plain_file(".vtu") as copy:
        meshio.vtu.write(copy, meshio.Mesh(mesh.points, blocks, point_data, cell_data))
        return copy.read_bytes()
